/* SPDX-License-Identifier: GPL-2.0 */
/* Capturing the frames on an end's wire, for "wirenic capture". */
#ifndef WIRENIC_CAPTURE_H
#define WIRENIC_CAPTURE_H

#include <net/genetlink.h>

#include "core/end.h"

void wirenic_capture_frame(struct wirenic *wn, const u8 *data, unsigned int len, bool outgoing);
int wirenic_capture_start(struct wirenic *wn, const struct genl_family *family,
			  struct genl_info *info);
int wirenic_capture_stop(struct wirenic *wn, struct genl_info *info);
void wirenic_capture_socket_closed(const struct net *net, u32 portid);
void wirenic_capture_end_gone(struct wirenic *wn);

#endif /* WIRENIC_CAPTURE_H */
