/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_BENCH_PACKET_H
#define WIRENIC_BENCH_PACKET_H

#include <linux/skbuff.h>

struct sk_buff *bench_packet(const char *kind, unsigned int mss, unsigned int segments);

#endif /* WIRENIC_BENCH_PACKET_H */
