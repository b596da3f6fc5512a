/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_XDP_H
#define WIRENIC_XDP_H

#include "lane.h"

int wirenic_xdp_run(struct wirenic_lane *lane, struct wirenic_frame *frame);
int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags);
int wirenic_bpf(struct net_device *dev, struct netdev_bpf *bpf);
bool wirenic_xdp_allows_mtu(const struct bpf_prog *prog, unsigned int mtu);

#endif /* WIRENIC_XDP_H */
