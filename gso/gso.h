/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The C interface of the engine, which does the arithmetic of wirenic's offloads: it checks a
 * packet's headers, cuts the packet into frames, and verifies and merges received frames.
 *
 * A packet is what the stack hands to a driver, and may be far longer than the MTU. A frame is what
 * crosses the wire, with its checksums finished. A sum is an uninverted Internet checksum, folded
 * to 16 bits, in the byte order that it has in memory. A frame's sum covers all that follows its
 * first 14 bytes, as CHECKSUM_COMPLETE does. A seed is the sum of the pseudo-header, which the
 * sender of a CHECKSUM_PARTIAL packet leaves in the checksum field. Offsets count from the first
 * byte of the Ethernet header.
 *
 * The engine allocates nothing, takes no lock and keeps no state of its own, so it can run in any
 * context. The caller must serialize the calls that change one object.
 */
#ifndef WIRENIC_GSO_H
#define WIRENIC_GSO_H

#if defined(__KERNEL__) && !defined(__cplusplus)
#include <linux/types.h>
#else
#include <stdbool.h>
#include <stdint.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum {
	GSO_LIMIT_HEADER = 512, /* bytes of all headers together */
	GSO_LIMIT_LAYERS = 3, /* nested IP headers */
	GSO_LIMIT_FRAMES = 4096, /* frames from one packet */
	GSO_LIMIT_PACKET = 1 << 20, /* bytes in one packet */
};

/* Checksums */

/*
 * The instruction set with which a function reads the payload. In the kernel, any but
 * GSO_ISA_PORTABLE may be used only after kernel_fpu_begin() or kernel_neon_begin().
 */
enum gso_isa { GSO_ISA_PORTABLE, GSO_ISA_NEON, GSO_ISA_AVX2, GSO_ISA_AVX512, GSO_ISA_COUNT };

bool gso_isa_supported(enum gso_isa isa);
enum gso_isa gso_isa_best(void);
const char *gso_isa_name(enum gso_isa isa);

uint32_t gso_sum(enum gso_isa isa, const void *data, uint32_t len);
/* Copies and sums in one pass. The sum is that of the copy, even if @from changes meanwhile. */
uint32_t gso_copy_sum(enum gso_isa isa, void *to, const void *from, uint32_t len);
uint32_t gso_crc32c(enum gso_isa isa, const void *data, uint32_t len);
/* The CRC-32 of Ethernet, which Fibre Channel also uses. */
uint32_t gso_crc32(const void *data, uint32_t len);

/* What the sender asks for */

enum gso_type {
	GSO_TYPE_NONE, /* not a GSO packet */
	GSO_TYPE_TCP4,
	GSO_TYPE_TCP6,
	GSO_TYPE_UDP, /* SKB_GSO_UDP_L4: each frame is a datagram of its own */
	GSO_TYPE_UFO, /* SKB_GSO_UDP: one datagram, in IP fragments */
	GSO_TYPE_SCTP, /* the caller gives the size of each frame with gso_cut_resize() */
	GSO_TYPE_OTHER, /* any other type, which is refused with GSO_UNSUPPORTED */
};

enum gso_flag {
	GSO_F_CSUM = 1 << 0, /* finish the checksum at csum_start + csum_offset */
	GSO_F_CRC32C = 1 << 1, /* with GSO_F_CSUM: the checksum is SCTP's CRC */
	GSO_F_FIXED_ID = 1 << 2, /* every segment has the same innermost IPv4 ID */
	GSO_F_TUNNEL = 1 << 3, /* the packet is encapsulated, and inner_network is valid */
	GSO_F_OUTER_CSUM = 1 << 4, /* the tunnel has a UDP checksum (seeded) or a GRE checksum */
	GSO_F_REMCSUM = 1 << 5, /* with GSO_F_OUTER_CSUM: leave the seed in the inner checksum */
	GSO_F_PARTIAL = 1 << 6, /* SKB_GSO_PARTIAL: outer checksums are final for one segment */
	GSO_F_IGNORE_DF = 1 << 7, /* the packet may be fragmented, whatever its header says */
	GSO_F_LOCAL = 1 << 8, /* sent by this host, so an IPv6 fragment may be cut again */
	GSO_F_DEFER_CSUM = 1 << 9, /* leave a seed where the next device can finish it */
	GSO_F_FIXED_OUTER_ID = 1 << 10, /* every segment has the same outermost IPv4 ID */
	GSO_F_ACCECN = 1 << 11, /* CWR is part of AccECN's counter, so every segment keeps it */
	GSO_F_NO_SEED = 1 << 12, /* with GSO_F_CSUM: compute segments' seeds from the addresses */
	GSO_F_MPLS = 1 << 13, /* not with GSO_F_TUNNEL: MPLS labels, then IP at inner_network */
	GSO_F_FCOE_CRC = 1 << 14, /* with GSO_F_CSUM: a CRC-32 from csum_start up to the field */
};

/* A packet's metadata: what an skb, or a NIC's transmit descriptor, says about it. */
struct gso_request {
	uint32_t len;
	enum gso_type type;
	uint32_t flags; /* enum gso_flag */
	uint32_t mss; /* gso_size: bytes of payload in each frame */
	uint32_t csum_start;
	uint32_t csum_offset;
	uint32_t inner_network; /* offset of the inner IP header */
	uint32_t mtu; /* the device's MTU; exceeding it is GSO_VIOLATION_OVER_MTU */
	uint32_t wire_mtu; /* the most bytes that a frame may have after its MAC header and tags */
	uint32_t fragment_id; /* the ID to use if an IPv6 fragment header has to be added */
	uint16_t vlan_proto; /* type of the VLAN tag to insert, in host order; 0 for none */
	uint16_t vlan_tci;
};

enum gso_status {
	GSO_OK,
	GSO_MALFORMED, /* the packet is truncated, or a header is invalid */
	GSO_BAD_CSUM_OFFSET, /* csum_start or csum_offset is out of range, or at the wrong header */
	GSO_BAD_TYPE, /* the headers contradict the request's type or flags */
	GSO_BAD_INNER, /* inner_network does not lead to the transport header */
	GSO_BAD_MSS, /* an MSS of 0, or for UFO of less than 8 */
	GSO_TOO_MANY_FRAMES, /* more than GSO_LIMIT_FRAMES */
	GSO_UNSUPPORTED, /* an unknown protocol or combination, or headers over the limits */
	GSO_TOO_BIG, /* the packet exceeds wire_mtu and may not be cut to fit */
};

/* How a packet becomes frames: as a single frame, as transport segments or as IP fragments. */
enum gso_action { GSO_COPY, GSO_SEGMENT, GSO_FRAGMENT };

/* Looking at a packet before it is queued */

/*
 * Ways in which a packet breaks the stack's contract with a driver. The driver's audit is this
 * check of every packet, and has an audit_* counter for each.
 */
enum gso_violation {
	GSO_VIOLATION_CSUM_OFFSET, /* as GSO_BAD_CSUM_OFFSET */
	GSO_VIOLATION_SEED, /* the checksum field does not hold the pseudo-header's sum */
	GSO_VIOLATION_TYPE, /* as GSO_BAD_TYPE */
	GSO_VIOLATION_OVER_MTU, /* the packet, or with GSO a segment, exceeds the device's MTU */
	GSO_VIOLATION_INNER_OFFSET, /* the inner offsets do not lead to the transport header */
	GSO_VIOLATION_COUNT,
};

enum { GSO_RSS_KEY_LEN = 40, GSO_RSS_INPUT_LEN = 36 };

/* A Toeplitz key, expanded so that hashing takes one table lookup for each byte of input. */
struct gso_rss {
	uint32_t byte[GSO_RSS_INPUT_LEN][256];
};

/* @key has GSO_RSS_KEY_LEN bytes. */
void gso_rss_init(struct gso_rss *rss, const uint8_t *key);

enum gso_hash_type { GSO_HASH_NONE, GSO_HASH_L3, GSO_HASH_L4 };

struct gso_inspection {
	enum gso_status status; /* what gso_cut_begin() will return */
	enum gso_action action;
	uint32_t violations; /* a bit for each gso_violation */
	uint32_t frames; /* how many it makes, with GSO_OK; for GSO_TYPE_SCTP, a lower bound */
	uint32_t hash; /* the RSS hash, which is the same for all of the packet's frames */
	enum gso_hash_type hash_type;
	uint8_t ip_version; /* of the outermost header; 0 if there is none */
	bool sctp; /* the outermost IP header carries SCTP */
	bool simple_csum; /* NETIF_F_IP_CSUM or NETIF_F_IPV6_CSUM could finish its checksum */
	bool fcoe;
};

/*
 * Fills in @result from one walk of the headers. @headers holds the packet's first @avail bytes.
 * @rss may be NULL if no hash is wanted.
 *
 * Returns false if the caller must try again with more bytes. That never happens once @avail covers
 * the whole packet or GSO_LIMIT_HEADER bytes.
 */
bool gso_inspect(const struct gso_request *request, const uint8_t *headers, uint32_t avail,
		 const struct gso_rss *rss, struct gso_inspection *result);

/* Cutting a packet into frames */

/*
 * A fast path that needs no struct gso_cut. The packet must be contiguous and have no VLAN tag to
 * insert, and gso_inspect() must have given GSO_OK and GSO_COPY for it. Writes the same frame and
 * returns the same sum as gso_cut_frame().
 */
uint32_t gso_copy_whole(const struct gso_request *request, uint8_t *frame, const uint8_t *packet,
			enum gso_isa isa);

/*
 * How the engine reads a packet that is stored in several contiguous pieces, such as an skb's
 * linear part and frags. map() returns the address of the byte at @offset, and sets @len to the
 * number of bytes from there to the end of that piece. It returns NULL if the byte cannot be read.
 */
struct gso_source {
	const void *(*map)(struct gso_source *source, uint32_t offset, uint32_t *len);
};

/* A packet that is being cut into frames. The caller may read every field but the last. */
struct gso_cut {
	uint32_t frame_len; /* of the next frame, or 0 if none is left; later ones may be longer */
	uint32_t header_len; /* of the headers that start each frame, with any inserted tag */
	enum gso_action action;
	/* Nonzero if the frames keep a seed. These are then their csum_start and csum_offset. */
	uint32_t deferred_start;
	uint32_t deferred_offset;
	bool failed; /* the source ended early, so frames since then are padded with zeros */

	uint64_t opaque[112];
};

/*
 * Checks the packet and prepares to cut it. @source must stay valid, and @cut must stay at the same
 * address, until the last frame has been written.
 */
enum gso_status gso_cut_begin(struct gso_cut *cut, const struct gso_request *request,
			      struct gso_source *source, enum gso_isa isa);
/*
 * Writes the next frame, exactly frame_len bytes, to @frame. Returns the frame's sum, which is
 * meaningless if deferred_start is set.
 */
uint32_t gso_cut_frame(struct gso_cut *cut, uint8_t *frame, enum gso_isa isa);

struct gso_frame {
	uint8_t *data;
	uint32_t len;
	uint32_t sum;
};

/* Returns how many of the next frames each fit in @room bytes. Not for GSO_TYPE_SCTP. */
uint32_t gso_cut_count(const struct gso_cut *cut, uint32_t room);
/*
 * Writes the next @count frames, each to the buffer that its data points to, and sets their len and
 * sum. This is faster than a call of gso_cut_frame() for each.
 */
void gso_cut_frames(struct gso_cut *cut, struct gso_frame *frames, uint32_t count,
		    enum gso_isa isa);
/* Moves past the next frame without writing it. */
void gso_cut_skip(struct gso_cut *cut);
/*
 * For GSO_TYPE_SCTP: makes the next frame carry @len bytes of chunks. Returns false if @len is 0 or
 * more than the packet or the wire allows, or if that would make too many frames.
 */
bool gso_cut_resize(struct gso_cut *cut, uint32_t len);

/*
 * A fast path for a receiver that would only merge the frames again. A run is a series of frames
 * that differ from the last one written only in their payload, sequence number and IP IDs.
 *
 * gso_cut_run() returns how many of the next frames form a run. gso_cut_payload() copies their
 * payload, in as many calls as suit the caller. gso_cut_pass() then advances @cut past the frames
 * whose payload was copied.
 */
uint32_t gso_cut_run(const struct gso_cut *cut);
void gso_cut_payload(struct gso_cut *cut, uint8_t *to, uint32_t len, enum gso_isa isa);
void gso_cut_pass(struct gso_cut *cut, uint32_t frames);

/* Receiving */

enum { GSO_TUNNEL_PORTS = 4 };

/* The UDP ports on which the receiver recognizes tunnels, in host order. 0 is a free entry. */
struct gso_ports {
	uint16_t vxlan[GSO_TUNNEL_PORTS];
	uint16_t geneve[GSO_TUNNEL_PORTS];
};

/* Checksums are counted from the outermost, as skb->csum_level counts them, but from 1. */
struct gso_verdict {
	uint8_t verified; /* level of the innermost checksum that was found right; 0 for none */
	bool bad; /* a checksum is wrong */
	uint8_t bad_level; /* level of the wrong one; 0 for none */
};

/*
 * Verifies a frame's checksums. @sum is the frame's sum, so the payload need not be read, except
 * for the CRCs of SCTP and FCoE. @ports may be NULL.
 */
struct gso_verdict gso_verify(const uint8_t *frame, uint32_t len, uint32_t sum,
			      const struct gso_ports *ports);
/* Likewise for the ICMP or ICMPv6 message in the outermost IP packet, which gso_verify() skips. */
struct gso_verdict gso_verify_icmp(const uint8_t *frame, uint32_t len, uint32_t sum);

struct gso_extent {
	uint32_t transport; /* where the outermost IP packet's payload starts; 0 if not IP */
	uint32_t end; /* where it ends, without any padding */
};

struct gso_extent gso_ip_payload(const uint8_t *frame, uint32_t len);
/* Returns the protocol of the outermost IP packet, or 0 if it is a fragment or there is none. */
uint8_t gso_ip_protocol(const uint8_t *frame, uint32_t len);

/* The frames that timestamp filters tell apart. L4 is PTP over UDP, and L2 over Ethernet. */
enum gso_time_class {
	GSO_TIME_OTHER,
	GSO_TIME_NTP,
	GSO_TIME_V1_SYNC,
	GSO_TIME_V1_DELAY_REQ,
	GSO_TIME_V2_L4_SYNC,
	GSO_TIME_V2_L4_DELAY_REQ,
	GSO_TIME_V2_L4_PDELAY,
	GSO_TIME_V2_L2_SYNC,
	GSO_TIME_V2_L2_DELAY_REQ,
	GSO_TIME_V2_L2_PDELAY,
};

/* Classifies a frame by its first @avail bytes. */
enum gso_time_class gso_time_class_of(const uint8_t *frame, uint32_t avail);

/*
 * Completes @request for a packet that GRO merged, from the packet's first @avail bytes. GRO's
 * metadata does not tell of a GRE checksum or of a UDP tunnel's options, and with GSO_F_NO_SEED it
 * does not locate the checksum. If the original frames cannot be restored for certain, the type
 * becomes GSO_TYPE_OTHER.
 */
void gso_describe_merged(struct gso_request *request, const uint8_t *headers, uint32_t avail,
			 const struct gso_ports *ports);

enum { GSO_TOO_BIG_LEN = GSO_LIMIT_HEADER + 48 };

/*
 * Writes to @reply the ICMP "fragmentation needed" or ICMPv6 "packet too big" frame that reports
 * @mtu to the sender of @frame. Returns its length, at most GSO_TOO_BIG_LEN, or 0 if the frame is
 * not IP or must not be answered with an ICMP error.
 */
uint32_t gso_too_big(const uint8_t *frame, uint32_t avail, uint32_t mtu, uint8_t *reply);

/* Coalescing TCP */

enum gso_merge_mode {
	GSO_MERGE_EXACT, /* as GRO: segmenting the result gives back the same frames */
	GSO_MERGE_LRO, /* also merges across changes of size, ID, ACK, window and timestamp */
};

/* The rules of GRO differ between kernels. With none of these flags, they are Linux 6.1's. */
enum gso_merge_rule {
	GSO_RULE_CWR_ALONE = 1 << 0, /* a frame with CWR does not start a merged packet */
	GSO_RULE_CWR_RUNS = 1 << 1, /* CWR is set in all of a packet's frames, or in none */
	GSO_RULE_FIXED_ID_WITHOUT_DF = 1 << 2, /* the ID may be fixed even if DF is clear */
	GSO_RULE_FIXED_OUTER_ID = 1 << 3, /* a tunnel's outer ID may be fixed */
	/*
	 * LRO does not merge a longer frame, an ID out of sequence or a changed timestamp. The
	 * kernel's NIC tests expect this.
	 */
	GSO_RULE_STRICT_LRO = 1 << 4,
};

/* The tunnel around a merged packet's TCP. It is all zeros if there is none. */
struct gso_tunnel {
	uint32_t network; /* offset of the outer IP header */
	uint32_t transport; /* offset of what follows that header */
	uint32_t payload; /* the inner Ethernet header, or without one the inner IP header */
	uint8_t protocol; /* of the outer IP header: UDP, GRE, IPv4 or IPv6 */
	bool ipv6;
	bool summed; /* the UDP or GRE header has a checksum */
	bool fixed_id; /* all frames have the same outer IPv4 ID */
};

/*
 * A packet that is being merged from frames. The engine decides which frames belong and rewrites
 * the headers, and the caller moves the payload.
 */
struct gso_merge {
	uint32_t len; /* of the merged packet so far */
	uint32_t header_len; /* up to the end of the TCP header */
	uint32_t transport; /* offset of the TCP header */
	uint32_t mss; /* the longest payload of any frame */
	uint32_t frames;
	bool ipv6; /* of the innermost IP header */
	bool fixed_id; /* all frames have the same innermost IPv4 ID */
	bool cwr; /* the first frame has CWR set */
	bool closed; /* no more frames can be added */

	enum gso_merge_mode mode;
	uint32_t network; /* offset of the innermost IP header */
	uint8_t *first; /* the first frame, whose headers become the packet's */
	uint32_t rules; /* enum gso_merge_rule */
	struct gso_tunnel tunnel;
};

/*
 * Starts a packet with @frame, whose sum is @sum. The frame must stay in place, because its headers
 * are later rewritten into the packet's. Returns false if no frame could be merged with it.
 *
 * If @ports is not NULL, the TCP may be inside one tunnel: IP in IP, or with GSO_MERGE_EXACT also
 * GRE, VXLAN or Geneve.
 */
bool gso_merge_open(struct gso_merge *merge, enum gso_merge_mode mode, uint32_t rules,
		    const struct gso_ports *ports, uint8_t *frame, uint32_t len, uint32_t sum);
/*
 * Returns the length of the payload that @frame would add, which starts at header_len, or 0 if the
 * frame cannot be merged. gso_merge_add() then records that it was added.
 */
uint32_t gso_merge_match(const struct gso_merge *merge, const uint8_t *frame, uint32_t len,
			 uint32_t sum);
void gso_merge_add(struct gso_merge *merge, const uint8_t *frame, uint32_t payload);
/*
 * The same two steps for a run from gso_cut_run(), whose frames have @payload bytes each and come
 * from a request with @flags. The first returns how many such frames can be added.
 */
uint32_t gso_merge_room(const struct gso_merge *merge, uint32_t payload, uint32_t flags);
void gso_merge_add_run(struct gso_merge *merge, uint32_t payload, uint32_t frames, uint32_t flags);
/*
 * Sets the lengths in the first frame's headers, and leaves seeds in their checksums. Call it only
 * if more than one frame was merged.
 */
void gso_merge_finish(struct gso_merge *merge);

enum { GSO_KEY_STEPS = 4 };

/*
 * Identifies a frame's flow as far as the frame shows it. Each step is a hash of more fields than
 * the one before: the addresses, then the protocol and ports, then both again inside a tunnel. A
 * fragment or a truncated frame has fewer steps.
 */
struct gso_merge_key {
	uint32_t count;
	uint32_t steps[GSO_KEY_STEPS];
};

void gso_merge_key_of(struct gso_merge_key *key, const uint8_t *frame, uint32_t len,
		      const struct gso_ports *ports);
/* Returns true if the frame may belong to the packet's flow, and so must not overtake it. */
bool gso_merge_key_covers(const struct gso_merge_key *frame, const struct gso_merge_key *packet);

#ifdef __cplusplus
}
#endif

#endif /* WIRENIC_GSO_H */
