/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_WIRE_H
#define WIRENIC_WIRE_H

#include "lane.h"

int wirenic_wire_cut(struct wirenic_lane *lane);
unsigned int wirenic_wire_run(const struct wirenic_lane *lane);

#endif /* WIRENIC_WIRE_H */
