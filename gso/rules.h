/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The engine's C interface for the rules of "wirenic check" that need a packet's headers parsed.
 *
 * They are applied wherever in the stack a packet is, so skb->data may be at any header, and the
 * outer headers may be half built. Each returns 0 if the rule holds, and otherwise an enum
 * gso_breach in its low 16 bits. The same mistake gives the same value for as long as it stays in
 * the packet, whatever sound changes are made around it.
 */
#ifndef WIRENIC_GSO_RULES_H
#define WIRENIC_GSO_RULES_H

#include "gso.h"

#ifdef __cplusplus
extern "C" {
#endif

enum gso_breach {
	GSO_UNJUDGED = 1, /* the headers are not known or not in view, so this is no finding */
	GSO_BREACH_CSUM_RANGE, /* the checksum field is not in the linear part */
	GSO_BREACH_CSUM_START, /* csum_start is at no transport header */
	GSO_BREACH_CSUM_OFFSET, /* csum_offset is not that of the header's checksum */
	GSO_BREACH_SEED, /* the upper 16 bits are the field less the right seed */
	GSO_BREACH_LEVEL, /* csum_level vouches for a checksum that nobody has verified */
	GSO_BREACH_NO_TYPE, /* gso_size without a type */
	GSO_BREACH_TYPE, /* the type is not that of the innermost headers */
	GSO_BREACH_TUNNEL, /* the packet is in a tunnel that the type does not name */
	GSO_BREACH_INNER, /* the inner network header does not lead to the transport header */
};

enum gso_tunnel_type {
	GSO_TUNNEL_IPXIP4 = 1 << 0,
	GSO_TUNNEL_IPXIP6 = 1 << 1,
	GSO_TUNNEL_GRE = 1 << 2, /* with or without a checksum, as is the next */
	GSO_TUNNEL_UDP = 1 << 3,
	GSO_TUNNEL_ESP = 1 << 4,
};

/* An skb. Offsets count from @bytes, may be anything, and are negative if they are not set. */
struct gso_skb {
	const uint8_t *bytes; /* some of the headroom, and then the packet */
	uint32_t avail; /* at @bytes */
	uint32_t data; /* skb->data */
	uint32_t linear_end;
	uint32_t end; /* of the packet */
	int32_t network;
	int32_t inner_network; /* set with skb->encapsulation */
	int32_t csum_start; /* not set if it is before @bytes */
	uint32_t csum_offset;
	uint32_t flags; /* GSO_F_CSUM for CHECKSUM_PARTIAL, GSO_F_CRC32C, _REMCSUM and _PARTIAL */
	uint32_t verified; /* csum_level + 1 under CHECKSUM_UNNECESSARY, and otherwise 0 */
	uint32_t mss;
	enum gso_type type; /* GSO_TYPE_OTHER for a frag_list of GRO's, whose seeds are not set */
	uint32_t tunnels; /* enum gso_tunnel_type: those that gso_type names */
	uint16_t protocol; /* skb->protocol, in host order */
};

/* What csum_level vouched for when it was last raised. It starts as zeros; copies inherit it. */
struct gso_claim {
	uint32_t verified;
	uint32_t len; /* of the innermost verified header and its payload */
	uint32_t first_word; /* of that header */
	uint8_t protocol; /* 0 if the header is not known */
	bool blanket; /* the level was not meant as a count, as with WireGuard and fraglist GRO */
};

/* CHECKSUM_PARTIAL's offsets point at a checksum field, which holds the right seed. */
uint32_t gso_rule_partial(const struct gso_skb *skb);
/* csum_level fits the headers that are left. This keeps @claim up to date. */
uint32_t gso_rule_level(const struct gso_skb *skb, struct gso_claim *claim);
/* The GSO type and the inner network header describe the packet. */
uint32_t gso_rule_type(const struct gso_skb *skb);

#ifdef __cplusplus
}
#endif

#endif /* WIRENIC_GSO_RULES_H */
