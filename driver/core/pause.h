/* SPDX-License-Identifier: GPL-2.0 */
/* IEEE 802.3 flow control, for the end that is asked to pause. */
#ifndef WIRENIC_PAUSE_H
#define WIRENIC_PAUSE_H

#include "core/end.h"

extern const u8 wirenic_pause_address[ETH_ALEN];

u64 wirenic_pause_ns(const struct wirenic *wn, unsigned int quanta);
void wirenic_pause(struct wirenic *wn, unsigned int quanta);
void wirenic_cancel_pause(struct wirenic *wn);
bool wirenic_pause_receive(struct wirenic *wn, const void *data);
void wirenic_pause_expire(struct wirenic_arbiter *arbiter);

#endif /* WIRENIC_PAUSE_H */
