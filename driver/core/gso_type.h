/* SPDX-License-Identifier: GPL-2.0 */
/* An skb's gso_type, in the engine's terms. */
#ifndef WIRENIC_GSO_TYPE_H
#define WIRENIC_GSO_TYPE_H

#include "compat/compat.h"
#include "gso/gso.h"

#define UDP_TUNNEL_TYPES	(SKB_GSO_UDP_TUNNEL | SKB_GSO_UDP_TUNNEL_CSUM)
#define GRE_TYPES		(SKB_GSO_GRE | SKB_GSO_GRE_CSUM)
#define OUTER_CSUM_TYPES	(SKB_GSO_UDP_TUNNEL_CSUM | SKB_GSO_GRE_CSUM)
#define MODIFIER_TYPES		(UDP_TUNNEL_TYPES | GRE_TYPES | SKB_GSO_IPXIP4 | SKB_GSO_IPXIP6 | \
				 SKB_GSO_TUNNEL_REMCSUM | SKB_GSO_PARTIAL | SKB_GSO_DODGY | \
				 SKB_GSO_TCP_ECN | SKB_GSO_TCP_ACCECN | SKB_GSO_TCP_FIXEDID | \
				 SKB_GSO_TCP_FIXEDID_INNER)

/* Any unknown SKB_GSO_* bit gives GSO_TYPE_OTHER, which the engine never cuts. */
static inline enum gso_type wirenic_gso_type(unsigned int gso_type)
{
	switch (gso_type & ~MODIFIER_TYPES) {
	case SKB_GSO_TCPV4:
		return GSO_TYPE_TCP4;
	case SKB_GSO_TCPV6:
		return GSO_TYPE_TCP6;
	case SKB_GSO_UDP_L4:
		return GSO_TYPE_UDP;
	case SKB_GSO_UDP:
		return GSO_TYPE_UFO;
	case SKB_GSO_SCTP:
		return GSO_TYPE_SCTP;
	default:
		return GSO_TYPE_OTHER;
	}
}

#endif /* WIRENIC_GSO_TYPE_H */
