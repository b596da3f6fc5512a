/* SPDX-License-Identifier: GPL-2.0 */
/* Packets as the stack hands them to a driver, written without the engine. */
#ifndef WIRENIC_KUNIT_PACKET_H
#define WIRENIC_KUNIT_PACKET_H

#include "buffer.h"

#define PACKET_MAX	(520 * 1024)
#define VXLAN_PORT	4789
#define GENEVE_PORT	6081

enum tunnel { NO_TUNNEL, VXLAN, GENEVE, GRE, GRETAP, IP_IN_IP };
enum cut { WHOLE, SEGMENTS, UFO };

/* IPv4 options or IPv6 extension headers, in the order they are written */
enum {
	EXTRA_EVERY_HOP = BIT(0),	/* Router Alert, or Hop-by-Hop Options */
	EXTRA_FIRST = BIT(1),		/* Timestamp, not for fragments, or Destination Options */
	EXTRA_ROUTE = BIT(2),		/* Record Route, or a Routing header with no segment left */
	EXTRA_REROUTE = BIT(3),		/* that Routing header names another destination */
	EXTRA_LAST = BIT(4),		/* End of Options, or Destination Options again */
	EXTRAS = BIT(5) - 1,
};

struct ip_header {
	bool v6;
	bool may_fragment;
	u8 extras;

	/* Set by packet_write() */
	unsigned int start;
	unsigned int end;
	unsigned int destination;
	unsigned int unfragmentable; /* where an IPv6 fragment header would go */
};

/* Zero is a small, plain IPv4 packet. What is not described is drawn from the seed. */
struct packet {
	u32 seed;
	unsigned int tags; /* in the frame */
	u16 inserted_tag; /* its TPID, if the device is to add one */

	enum tunnel tunnel;
	struct ip_header outer;
	unsigned int tunnel_options; /* Geneve's words, or whether GRE has a key */
	bool outer_checksum;
	bool remote_checksum;

	struct ip_header ip;
	u8 protocol;
	u8 tcp_flags; /* besides ACK */
	unsigned int tcp_options; /* words */
	unsigned int payload_len;

	enum cut cut;
	unsigned int mss; /* for SCTP, the longest segment */
	bool fixed_id;
	bool fixed_outer_id; /* these two only where the kernel has a flag for them */
	bool accurate_ecn;

	/* Set by packet_write() */
	u8 *bytes;
	unsigned int len;
	unsigned int inner_mac;
	unsigned int payload;
	unsigned int checksum;
};

static inline const struct ip_header *outermost(const struct packet *p)
{
	return p->tunnel ? &p->outer : &p->ip;
}

/* The bytes last until the next packet is written. */
void packet_write(struct packet *p);

/* Neither is kept. The first is as plain as the packet can be, for the kernel to cut. */
struct sk_buff *packet_skb(struct kunit *test, const struct packet *p);
struct sk_buff *reshape(struct kunit *test, struct sk_buff *skb, const struct wirenic_shape *shape);

#endif /* WIRENIC_KUNIT_PACKET_H */
