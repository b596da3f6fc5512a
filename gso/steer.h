/* SPDX-License-Identifier: GPL-2.0 */
/* The engine's C interface for steering by rules, and by a hash of chosen fields. */
#ifndef WIRENIC_GSO_STEER_H
#define WIRENIC_GSO_STEER_H

#include "gso.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What a flow may lack */
enum gso_flow_part {
	GSO_FLOW_TAG = 1 << 0,
	GSO_FLOW_TRANSPORT = 1 << 1, /* a fragment has none, not even the first */
};

/*
 * The outermost headers, as each of a packet's frames shows them to the receiver.
 * All is in network byte order, and what is absent is zero.
 */
struct gso_flow {
	uint8_t source[16]; /* IPv4 takes the first four bytes */
	uint8_t destination[16];
	uint8_t transport[4]; /* the ports, IPsec's SPI, or else the first bytes after IP */
	uint8_t destination_mac[6];
	uint8_t source_mac[6];
	uint8_t type[2]; /* after all tags */
	uint8_t tag_type[2]; /* of the outermost tag */
	uint8_t tag[2];
	uint8_t label[3];
	uint8_t version; /* 4, 6, or 0 without a sound IP header */
	uint8_t protocol;
	uint8_t tos;
	uint8_t parts; /* enum gso_flow_part */
	uint8_t unused[3];
};

/* As gso_inspect(), which has found @action. Returns false if it needs more than @avail bytes. */
bool gso_flow_read(const struct gso_request *request, enum gso_action action,
		   const uint8_t *headers, uint32_t avail, struct gso_flow *flow);

/* A flow matches if it equals @value in the bits of @mask. No other bit of @value is set. */
struct gso_rule {
	struct gso_flow value;
	struct gso_flow mask;
};

/* Makes a rule of any value and mask. One that looks at a part then also demands it. */
void gso_rule_finish(struct gso_rule *rule);
bool gso_rule_matches(const struct gso_rule *rule, const struct gso_flow *flow);

/* Each has its own choice of fields. Fragments are "other". */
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

/* In the order in which they are hashed */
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

/* What is hashed in place of a source and a destination */
enum gso_symmetry {
	GSO_ASYMMETRIC,
	GSO_SYMMETRIC_XOR, /* their XOR, twice */
	GSO_SYMMETRIC_OR_XOR, /* their OR and their XOR */
};

enum gso_flow_kind gso_flow_kind_of(const struct gso_flow *flow);
/* Those that gso_inspect() hashes */
uint32_t gso_default_fields(enum gso_flow_kind kind);
uint32_t gso_possible_fields(enum gso_flow_kind kind);
/* Whether a reply has the same ones, swapped: both addresses or none, both ports or none. */
bool gso_fields_are_symmetric(uint32_t fields);

struct gso_hash {
	uint32_t value;
	enum gso_hash_type type;
};

/* An input of more than GSO_RSS_INPUT_LEN bytes starts on the key again. */
struct gso_hash gso_flow_hash(const struct gso_rss *rss, const struct gso_flow *flow,
			      uint32_t fields, enum gso_symmetry symmetry);

#ifdef __cplusplus
}
#endif

#endif /* WIRENIC_GSO_STEER_H */
