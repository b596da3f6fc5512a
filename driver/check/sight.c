// SPDX-License-Identifier: GPL-2.0
/*
 * Reading an skb that may be broken. The kernel's own helpers will not do: they trust its lengths,
 * and they are probed.
 */
#include <linux/uaccess.h>
#include <net/checksum.h>

#include "check/sight.h"

/* A frag_list may be a circle. No sound packet comes near either limit. */
#define MAX_MEMBERS	16384
#define MAX_NESTING	8

/* It copies a packet's first bytes @to a sight, or else compares them with those @expected. */
struct wirenic_reader {
	u8 *to;
	const u8 *expected;
	u32 room;	/* for bytes after skb->data */
	u32 offset;	/* of the next piece */
	u32 members;
	bool differs;
	bool sums;
	__wsum sum;
};

static bool wirenic_is_mapped(const void *start, u32 len)
{
	u8 byte;

	return !get_kernel_nofault(byte, (const u8 *)start) &&
	       (offset_in_page(start) + len <= PAGE_SIZE ||
		!get_kernel_nofault(byte, (const u8 *)start + len - 1));
}

static bool wirenic_wants_bytes(const struct wirenic_reader *reader)
{
	return reader->sums || reader->offset < reader->room;
}

/* Most of the check's time goes here, and the kernel's memcmp() takes twice as long. */
static bool wirenic_bytes_differ(const void *a, const void *b, u32 len)
{
	const u64 *x = a, *y = b;
	u64 bits = 0;

	for (; len >= 4 * sizeof(u64); len -= 4 * sizeof(u64), x += 4, y += 4)
		bits |= (x[0] ^ y[0]) | (x[1] ^ y[1]) | (x[2] ^ y[2]) | (x[3] ^ y[3]);
	return bits || (len && memcmp(x, y, len));
}

static void wirenic_keep(struct wirenic_reader *reader, int offset, const void *data, u32 len)
{
	if (reader->to)
		memcpy(reader->to + offset, data, len);
	else
		reader->differs |= wirenic_bytes_differ(reader->expected + offset, data, len);
}

static void wirenic_read_piece(struct wirenic_reader *reader, const void *data, u32 len)
{
	if (reader->offset < reader->room)
		wirenic_keep(reader, reader->offset, data, min(len, reader->room - reader->offset));
	if (reader->sums)
		reader->sum = csum_block_add(reader->sum, csum_partial(data, len, 0),
					     reader->offset);
	reader->offset += len;
}

static u32 wirenic_read_frag(struct wirenic_reader *reader, const skb_frag_t *frag)
{
	u32 len = skb_frag_size(frag);
	const void *data;

	if (len && wirenic_wants_bytes(reader)) {
		data = skb_frag_address_safe(frag);
		if (data) {
			if (!wirenic_is_mapped(data, len))
				return WIRENIC_BAD_PIECE;
			wirenic_read_piece(reader, data, len);
			return 0;
		}
		/* The CPU cannot read device memory. */
		reader->room = min(reader->room, reader->offset);
		reader->sums = false;
	}
	reader->offset += len;
	return 0;
}

static bool wirenic_member_is_mapped(const struct sk_buff *member)
{
	return wirenic_is_mapped(member, sizeof(*member)) &&
	       wirenic_is_mapped(member->head, member->end + sizeof(struct skb_shared_info));
}

/* Returns 0, or an enum wirenic_bad_length. */
static u32 wirenic_read_skb(struct wirenic_reader *reader, const struct sk_buff *skb, int nesting)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);
	const struct sk_buff *member;
	u32 i, start, bad = 0;

	if (skb->data < skb->head || skb->data > skb_tail_pointer(skb) || skb->tail > skb->end)
		return WIRENIC_BAD_POINTERS;
	if (skb_headlen(skb) != skb_tail_pointer(skb) - skb->data)
		return WIRENIC_BAD_HEADLEN;
	if (shinfo->nr_frags > MAX_SKB_FRAGS || nesting > MAX_NESTING)
		return WIRENIC_BAD_PIECE;

	wirenic_read_piece(reader, skb->data, skb_headlen(skb));
	start = reader->offset;
	for (i = 0; i < shinfo->nr_frags && !bad; i++)
		bad = wirenic_read_frag(reader, &shinfo->frags[i]);
	for (member = shinfo->frag_list; member && !bad; member = member->next) {
		if (++reader->members > MAX_MEMBERS || !wirenic_member_is_mapped(member))
			return WIRENIC_BAD_PIECE;
		bad = wirenic_read_skb(reader, member, nesting + 1);
	}
	return bad ?: reader->offset - start == skb->data_len ? 0 : WIRENIC_BAD_DATA_LEN;
}

static s32 wirenic_header_offset(const struct sk_buff *skb, bool is_set, u16 header)
{
	return is_set ? header - (s32)skb_headroom(skb) : WIRENIC_UNSET_OFFSET;
}

static void wirenic_read_fields(struct wirenic_skb_state *state, const struct sk_buff *skb)
{
	*state = (struct wirenic_skb_state){
		.len = skb->len,
		.data_len = skb->data_len,
		.headroom = skb_headroom(skb),
		.mac_header = wirenic_header_offset(skb, skb_mac_header_was_set(skb),
						    skb->mac_header),
		.network_header = wirenic_header_offset(skb, true, skb->network_header),
		.transport_header = wirenic_header_offset(skb, skb_transport_header_was_set(skb),
							  skb->transport_header),
		.inner_network_header = wirenic_header_offset(skb, skb->encapsulation,
							      skb->inner_network_header),
		.gso_type = skb_shinfo(skb)->gso_type,
		.gso_size = skb_shinfo(skb)->gso_size,
		.protocol = skb->protocol,
		.ip_summed = skb->ip_summed,
		.csum_level = skb->csum_level,
		.nr_frags = skb_shinfo(skb)->nr_frags,
		.shared = skb_header_cloned(skb),
		.csum_not_inet = skb_csum_is_sctp((struct sk_buff *)skb),
		.remcsum_offload = skb->remcsum_offload,
	};
	if (skb->ip_summed == CHECKSUM_COMPLETE) {
		state->csum = (__force u16)~csum_fold(skb->csum);
	} else if (skb->ip_summed == CHECKSUM_PARTIAL) {
		state->csum_start = wirenic_header_offset(skb, true, skb->csum_start);
		state->csum_offset = skb->csum_offset;
	}
}

/* The payload matters only under CHECKSUM_COMPLETE, or while a clone shares it. */
static bool wirenic_needs_sum(const struct wirenic_skb_state *state)
{
	return state->ip_summed == CHECKSUM_COMPLETE || state->shared;
}

void wirenic_look(struct wirenic_sight *sight, const struct sk_buff *skb)
{
	struct wirenic_reader reader = { .to = sight->bytes + WIRENIC_SIGHT_BEHIND };

	wirenic_read_fields(&sight->state, skb);
	reader.sums = wirenic_needs_sum(&sight->state);
	reader.room = reader.sums ? WIRENIC_SIGHT_FRAME : WIRENIC_SIGHT_HEADERS;
	sight->head = skb->head;
	sight->bad_length = wirenic_read_skb(&reader, skb, 0);
	sight->summed = reader.sums && !sight->bad_length;
	if (sight->summed)
		sight->state.sum = (__force u16)~csum_fold(reader.sum);

	sight->start = sight->bad_length ? 0 : -min_t(int, skb_headroom(skb), WIRENIC_SIGHT_BEHIND);
	sight->end = sight->bad_length ? 0 : min(reader.room, skb->len);
	wirenic_keep(&reader, sight->start, skb->data + sight->start, -sight->start);
}

/* It mostly is. Its sum stands in for the bytes after the headers. */
bool wirenic_is_as_seen(const struct sk_buff *skb, const struct wirenic_sight *sight)
{
	struct wirenic_reader reader = { .expected = wirenic_sight_at(sight, 0),
					 .room = min(sight->end, WIRENIC_SIGHT_HEADERS),
					 .sums = sight->summed };
	struct wirenic_skb_state state;

	wirenic_read_fields(&state, skb);
	state.sum = sight->state.sum;
	if (skb->head != sight->head ||
	    wirenic_bytes_differ(&state, &sight->state, sizeof(state)) ||
	    wirenic_read_skb(&reader, skb, 0) != sight->bad_length)
		return false;
	wirenic_keep(&reader, sight->start, skb->data + sight->start, -sight->start);
	return !reader.differs &&
	       (!sight->summed || state.sum == (__force u16)~csum_fold(reader.sum));
}

void wirenic_sight_copy(struct wirenic_sight *to, const struct wirenic_sight *from)
{
	unsafe_memcpy(to, from, wirenic_sight_at(from, from->end) - (const u8 *)from,
		      /* All members, but for the unused end of the last. */);
}

static int wirenic_first_difference(const u8 *a, const u8 *b, int offset, int end)
{
	while (offset + (int)sizeof(u64) <= end && !memcmp(a + offset, b + offset, sizeof(u64)))
		offset += sizeof(u64);
	while (offset < end && a[offset] == b[offset])
		offset++;
	return offset;
}

/*
 * Compares the bytes that were part of the packet @before, from its MAC header on, and are still in
 * sight. Fills in @excerpt, and returns the offset of the first that differs, or INT_MAX.
 */
int wirenic_sights_compare(const struct wirenic_sight *before, const struct wirenic_sight *after,
			   struct wirenic_excerpt *excerpt)
{
	int moved = wirenic_sight_moved(before, after), mac = before->state.mac_header;
	int start = mac != WIRENIC_UNSET_OFFSET ? clamp(mac, before->start, 0) : 0;
	int end = min(before->end - moved, after->end), first;
	const u8 *old = wirenic_sight_at(before, 0), *new = wirenic_sight_at(after, 0);

	memset(excerpt, 0, sizeof(*excerpt));
	start = max(start - moved, after->start);
	if (start >= end)
		return INT_MAX;

	first = before == after ? end : wirenic_first_difference(old + moved, new, start, end);
	/* A few bytes in front help the reader to find the place. */
	excerpt->offset = first < end ? max(round_down(first, 8), start) : start;
	excerpt->len = min_t(int, end - excerpt->offset, WIRENIC_CHECK_EXCERPT);
	memcpy(excerpt->before, old + excerpt->offset + moved, excerpt->len);
	memcpy(excerpt->after, new + excerpt->offset, excerpt->len);
	return first < end ? first : INT_MAX;
}
