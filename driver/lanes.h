/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_LANES_H
#define WIRENIC_LANES_H

#include "lane.h"

struct wirenic_lanes {
	unsigned int count;
	struct wirenic_lane *lane[];
};

int wirenic_lanes_up(struct wirenic *wn);
void wirenic_lanes_down(struct wirenic *wn);
int wirenic_lanes_change(struct wirenic *wn, const struct wirenic_geometry *geometry);

#endif /* WIRENIC_LANES_H */
