/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The engine's C interface for choosing a receive queue: by ntuple rules, and by an RSS hash of the
 * fields that the user has chosen.
 */
#ifndef WIRENIC_GSO_STEER_H
#define WIRENIC_GSO_STEER_H

#include "gso.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The parts of a flow that may be absent, which is not the same as being zero. */
enum gso_flow_part {
	GSO_FLOW_TAG = 1 << 0, /* a VLAN tag */
	GSO_FLOW_TRANSPORT = 1 << 1, /* absent from all fragments, even the first */
};

/*
 * The fields of the outermost headers, as the receiver will see them in each of a packet's frames.
 * All are in network byte order, and those that are absent are zero.
 */
struct gso_flow {
	uint8_t source[16]; /* IPv4 takes the first four bytes */
	uint8_t destination[16];
	uint8_t transport[4]; /* the ports, IPsec's SPI, or else the first bytes after IP */
	uint8_t destination_mac[6];
	uint8_t source_mac[6];
	uint8_t type[2]; /* the EtherType that follows all VLAN tags */
	uint8_t tag_type[2]; /* the TPID of the outermost tag */
	uint8_t tag[2]; /* its TCI */
	uint8_t label[3]; /* the IPv6 flow label */
	uint8_t version; /* 4, 6, or 0 if there is no valid IP header */
	uint8_t protocol;
	uint8_t tos;
	uint8_t parts; /* enum gso_flow_part */
	uint8_t unused[3]; /* pads to whole 64-bit words, in which flows are compared */
};

/*
 * Fills in @flow from the packet's first @avail bytes. @action is what gso_inspect() found. Returns
 * false if the caller must try again with more bytes.
 */
bool gso_flow_read(const struct gso_request *request, enum gso_action action,
		   const uint8_t *headers, uint32_t avail, struct gso_flow *flow);

/* A flow matches if it equals @value in the bits of @mask. No other bit of @value is set. */
struct gso_rule {
	struct gso_flow value;
	struct gso_flow mask;
};

/*
 * Call this after filling in a rule. It clears the bits of the value that are outside the mask, and
 * makes the rule require each gso_flow_part that its mask looks at.
 */
void gso_rule_finish(struct gso_rule *rule);
bool gso_rule_matches(const struct gso_rule *rule, const struct gso_flow *flow);

/* The fields to hash are chosen separately for each kind. Fragments count as "other". */
enum gso_flow_kind {
	GSO_KIND_TCP4,
	GSO_KIND_UDP4,
	GSO_KIND_SCTP4,
	GSO_KIND_IPSEC4,
	GSO_KIND_OTHER4,
	GSO_KIND_TCP6,
	GSO_KIND_UDP6,
	GSO_KIND_SCTP6,
	GSO_KIND_IPSEC6,
	GSO_KIND_OTHER6,
	GSO_KIND_NOT_IP,
	GSO_KIND_COUNT,
};

/* The fields that can be hashed, in the order in which they enter the hash. */
enum gso_field {
	GSO_FIELD_SOURCE = 1 << 0,
	GSO_FIELD_DESTINATION = 1 << 1,
	GSO_FIELD_SOURCE_PORT = 1 << 2,
	GSO_FIELD_DESTINATION_PORT = 1 << 3,
	GSO_FIELD_LABEL = 1 << 4,
	GSO_FIELD_PROTOCOL = 1 << 5,
	GSO_FIELD_VLAN = 1 << 6,
	GSO_FIELD_DESTINATION_MAC = 1 << 7,
};

/* What is hashed for a source and a destination, so that both directions can hash alike. */
enum gso_symmetry {
	GSO_ASYMMETRIC,
	GSO_SYMMETRIC_XOR, /* their XOR, twice */
	GSO_SYMMETRIC_OR_XOR, /* their OR and their XOR */
};

enum gso_flow_kind gso_flow_kind_of(const struct gso_flow *flow);
/* Returns the gso_field bits that gso_inspect() hashes for @kind. */
uint32_t gso_default_fields(enum gso_flow_kind kind);
uint32_t gso_possible_fields(enum gso_flow_kind kind);
/* A symmetric hash needs both addresses or neither, both ports or neither, and no other field. */
bool gso_fields_are_symmetric(uint32_t fields);

struct gso_hash {
	uint32_t value;
	enum gso_hash_type type;
};

/* Input beyond GSO_RSS_INPUT_LEN bytes wraps around to the start of the key. */
struct gso_hash gso_flow_hash(const struct gso_rss *rss, const struct gso_flow *flow,
			      uint32_t fields, enum gso_symmetry symmetry);

#ifdef __cplusplus
}
#endif

#endif /* WIRENIC_GSO_STEER_H */
