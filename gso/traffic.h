/* SPDX-License-Identifier: GPL-2.0 */
/* Tells what a frame carries, so that a sweep can say which kinds of traffic its test sent. */
#ifndef GSO_TRAFFIC_H
#define GSO_TRAFFIC_H

#include "gso.h"

#ifdef __cplusplus
extern "C" {
#endif

struct gso_traffic {
	/* What a stack sends unasked: STP, and even in a tunnel ARP, IGMP, MLD and ND */
	bool housekeeping;
	bool tunnel;
	bool vlan; /* in the outermost Ethernet header */
	bool fragment; /* at any depth */
};

/* VXLAN and Geneve are recognized on @ports, and on their usual ones. */
struct gso_traffic gso_traffic_of(const uint8_t *frame, uint32_t len,
				  const struct gso_ports *ports);

#ifdef __cplusplus
}
#endif

#endif /* GSO_TRAFFIC_H */
