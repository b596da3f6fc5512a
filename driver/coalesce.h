/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_COALESCE_H
#define WIRENIC_COALESCE_H

#include "lane.h"

/* From wirenic_coalesce(): the frame is now the last of a packet that may yet grow. */
#define WIRENIC_HELD	1

int wirenic_coalesce(struct wirenic_lane *lane, struct wirenic_frame *frame);
void wirenic_coalesce_run(struct wirenic_lane *lane);
int wirenic_coalesce_flush(struct wirenic_lane *lane);
void wirenic_coalesce_drop(struct wirenic_lane *lane, enum wirenic_event why);

#endif /* WIRENIC_COALESCE_H */
