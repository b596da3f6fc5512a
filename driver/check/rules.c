// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of an skb. Sound code breaks them all the time, as when it writes a header and then
 * mends the sum. So each rule gives a number, its error, and each change that gives it a new error
 * is kept as an edit. An error that comes back cancels the edits made since. At a checkpoint the
 * error must be 0, and if it is not, the edits that are left are those to blame.
 */
#include <linux/netdevice.h>
#include <linux/tcp.h>
#include <linux/udp.h>
#include <net/checksum.h>

#include "check/findings.h"
#include "check/rules.h"
#include "core/gso_type.h"

#define PARSED_RULES	(BIT(WIRENIC_RULE_CSUM_PARTIAL) | BIT(WIRENIC_RULE_CSUM_LEVEL) | \
			 BIT(WIRENIC_RULE_GSO_TYPE))

/* Some skb has gone on with a stale sum. */
static bool has_forgiven;

/* Returns the index after the edit that gave @rule this @error, or 0. */
static unsigned int wirenic_find_edit(const struct wirenic_trail *trail, enum wirenic_rule rule,
				      u32 error)
{
	unsigned int i = trail->history.edit_count;

	while (i && (trail->edits[i - 1].rule != rule || trail->edits[i - 1].error != error))
		i--;
	return i;
}

static void wirenic_forget_edits(struct wirenic_trail *trail, enum wirenic_rule rule,
				 unsigned int first)
{
	struct wirenic_history *history = &trail->history;
	unsigned int i, kept = first;

	for (i = first; i < history->edit_count; i++)
		if (trail->edits[i].rule != rule && kept++ != i)
			trail->edits[kept - 1] = trail->edits[i];
	history->edit_count = kept;
	history->overflowed &= ~BIT(rule);
}

static bool wirenic_has_room_for_edit(const struct wirenic_trail *trail, enum wirenic_rule rule)
{
	unsigned int i, count = 0;

	for (i = 0; i < trail->history.edit_count; i++)
		count += trail->edits[i].rule == rule;
	return count < WIRENIC_CHECK_STEPS && i < WIRENIC_TRAIL_EDITS &&
	       !(trail->history.overflowed & BIT(rule));
}

static void wirenic_describe_place(struct wirenic_place *place, const struct wirenic_trail *trail,
				   const struct wirenic_stretch *stretch)
{
	const struct wirenic_stack *call = stretch->stack;

	place->from = trail->history.inspected;
	place->to = stretch->end;
	place->exact = stretch->exact;
	place->prog_id = stretch->exact ? stretch->prog_id : 0;
	for (place->depth = 0; call && place->depth < WIRENIC_CHECK_DEPTH; call = call->outer)
		place->stack[place->depth++] = call->entry;
}

/* trail->sight is still the skb as it was before. */
static void wirenic_set_error(struct wirenic_trail *trail, enum wirenic_rule rule, u32 error,
			      const struct wirenic_sight *now,
			      const struct wirenic_stretch *stretch)
{
	struct wirenic_history *history = &trail->history;
	struct wirenic_edit *edit;
	unsigned int earlier;

	if (error == history->errors[rule])
		return;
	history->errors[rule] = error;

	earlier = wirenic_find_edit(trail, rule, error);
	if (!error || earlier) {
		wirenic_forget_edits(trail, rule, earlier);
	} else if (!wirenic_has_room_for_edit(trail, rule)) {
		history->overflowed |= BIT(rule);
	} else {
		edit = &trail->edits[history->edit_count++];
		edit->rule = rule;
		edit->error = error;
		wirenic_describe_place(&edit->place, trail, stretch);
		edit->before = trail->sight.state;
		edit->after = now->state;
		wirenic_sights_compare(&trail->sight, now, &edit->bytes);
	}
}

/* Returns @a less @b, in one's complement with a single zero. */
static u16 wirenic_sum_difference(__wsum a, u32 b)
{
	u16 difference = (__force u16)~csum_fold(csum_sub(a, (__force __wsum)b));

	return difference == U16_MAX ? 0 : difference;
}

/* Returns by how much skb->csum is wrong, if it is meant to start at the even offset @start. */
static u16 wirenic_sum_error(const struct wirenic_sight *sight, int start)
{
	__wsum sum = (__force __wsum)sight->state.sum;

	if (start < 0)
		sum = csum_partial(wirenic_sight_at(sight, start), -start, sum);
	else if (start > 0)
		sum = csum_sub(sum, csum_partial(wirenic_sight_at(sight, 0), start, 0));
	return wirenic_sum_difference(sum, sight->state.csum);
}

static bool wirenic_may_start_sum(const struct wirenic_sight *sight, int start)
{
	return !(start & 1) && start >= sight->start && start <= sight->end;
}

static u16 wirenic_new_sum_error(const struct wirenic_trail *trail,
				 const struct wirenic_sight *sight, int start)
{
	return wirenic_sum_difference((__force __wsum)wirenic_sum_error(sight, start),
				      trail->history.forgiven_sum);
}

static bool wirenic_has_complete_sum(const struct wirenic_sight *sight)
{
	return sight->state.ip_summed == CHECKSUM_COMPLETE && sight->summed;
}

/*
 * The stack often moves skb->data for a while and leaves skb->csum alone, as tc does to show a
 * program the MAC header. That must not take the blame for what the program then does. So where the
 * sum starts is a rule of its own, and the sum is stale only if no likely start explains it.
 */
static void wirenic_apply_sum_rules(struct wirenic_trail *trail, const struct wirenic_sight *now,
				    const struct wirenic_stretch *stretch)
{
	const struct wirenic_sight *before = &trail->sight;
	int old_start = trail->history.errors[WIRENIC_RULE_CSUM_PULL];
	int same_byte = old_start - wirenic_sight_moved(before, now);
	const int starts[] = { 0, same_byte, old_start, now->state.network_header };
	int i, start = 0;
	u16 error = 0;

	if (!wirenic_has_complete_sum(now)) {
		trail->history.forgiven_sum = 0;
		goto set;
	}

	for (i = 0; i < ARRAY_SIZE(starts); i++) {
		start = starts[i];
		if (!wirenic_may_start_sum(now, start))
			continue;
		error = wirenic_new_sum_error(trail, now, start);
		if (!error || wirenic_find_edit(trail, WIRENIC_RULE_CSUM_COMPLETE, error))
			goto set;
	}
	/* A change that kept the sum exactly as wrong as it was is a sound one. */
	if (wirenic_has_complete_sum(before) &&
	    wirenic_sum_error(before, 0) == wirenic_sum_error(now, 0))
		return;

	start = wirenic_may_start_sum(now, same_byte) ? same_byte : 0;
	error = wirenic_new_sum_error(trail, now, start);
set:
	wirenic_set_error(trail, WIRENIC_RULE_CSUM_COMPLETE, error, now, stretch);
	wirenic_set_error(trail, WIRENIC_RULE_CSUM_PULL, start, now, stretch);
}

static u32 wirenic_offset_error(const struct wirenic_skb_state *state)
{
	s32 len = state->len;

	if (state->mac_header > len)
		return WIRENIC_BAD_MAC_HEADER;
	if (state->network_header > len)
		return WIRENIC_BAD_NETWORK_HEADER;
	if (state->transport_header > len)
		return WIRENIC_BAD_TRANSPORT_HEADER;
	return state->inner_network_header > len ? WIRENIC_BAD_INNER_NETWORK_HEADER : 0;
}

static u32 wirenic_tunnels(u32 gso_type)
{
	return (gso_type & SKB_GSO_IPXIP4 ? GSO_TUNNEL_IPXIP4 : 0) |
	       (gso_type & SKB_GSO_IPXIP6 ? GSO_TUNNEL_IPXIP6 : 0) |
	       (gso_type & GRE_TYPES ? GSO_TUNNEL_GRE : 0) |
	       (gso_type & UDP_TUNNEL_TYPES ? GSO_TUNNEL_UDP : 0) |
	       (gso_type & SKB_GSO_ESP ? GSO_TUNNEL_ESP : 0);
}

static void wirenic_apply_parsed_rules(struct wirenic_trail *trail, const struct wirenic_sight *now,
				       const struct wirenic_stretch *stretch)
{
	const struct wirenic_skb_state *state = &now->state;
	bool partial = state->ip_summed == CHECKSUM_PARTIAL;
	const struct gso_skb skb = {
		.bytes = wirenic_sight_at(now, now->start),
		.avail = now->end - now->start,
		.data = -now->start,
		.linear_end = state->len - state->data_len - now->start,
		.end = state->len - now->start,
		.network = state->network_header - now->start,
		.inner_network = state->inner_network_header - now->start,
		.csum_start = partial ? state->csum_start - now->start : -1,
		.csum_offset = state->csum_offset,
		.flags = (partial ? GSO_F_CSUM : 0) | (state->csum_not_inet ? GSO_F_CRC32C : 0) |
			 (state->remcsum_offload || state->gso_type & SKB_GSO_TUNNEL_REMCSUM ?
			  GSO_F_REMCSUM : 0) |
			 (state->gso_type & SKB_GSO_PARTIAL ? GSO_F_PARTIAL : 0),
		.verified = state->ip_summed == CHECKSUM_UNNECESSARY ? state->csum_level + 1 : 0,
		.mss = trail->history.is_lro ? 0 : state->gso_size,
		.type = state->gso_type & ~MODIFIER_TYPES ? wirenic_gso_type(state->gso_type) :
							    GSO_TYPE_NONE,
		.tunnels = wirenic_tunnels(state->gso_type),
		.protocol = ntohs(state->protocol),
	};

	wirenic_set_error(trail, WIRENIC_RULE_CSUM_PARTIAL, gso_rule_partial(&skb), now, stretch);
	wirenic_set_error(trail, WIRENIC_RULE_CSUM_LEVEL,
			  gso_rule_level(&skb, &trail->history.claim), now, stretch);
	wirenic_set_error(trail, WIRENIC_RULE_GSO_TYPE, gso_rule_type(&skb), now, stretch);
}

static u32 wirenic_gso_growth(struct wirenic_history *history, u16 gso_size)
{
	if (!history->least_gso_size || gso_size < history->least_gso_size)
		history->least_gso_size = gso_size;
	return gso_size - history->least_gso_size;
}

static void wirenic_apply_rules(struct wirenic_trail *trail, const struct wirenic_sight *now,
				const struct wirenic_stretch *stretch)
{
	wirenic_set_error(trail, WIRENIC_RULE_LENGTHS, now->bad_length, now, stretch);
	if (now->bad_length)
		return;

	wirenic_apply_sum_rules(trail, now, stretch);
	wirenic_apply_parsed_rules(trail, now, stretch);
	wirenic_set_error(trail, WIRENIC_RULE_HEADER_OFFSETS, wirenic_offset_error(&now->state),
			  now, stretch);
	wirenic_set_error(trail, WIRENIC_RULE_GSO_SIZE,
			  wirenic_gso_growth(&trail->history, now->state.gso_size), now, stretch);
}

static bool wirenic_wrote_to_shared(const struct wirenic_trail *trail,
				    const struct wirenic_sight *now)
{
	const struct wirenic_sight *before = &trail->sight;
	struct wirenic_excerpt excerpt;
	int first;

	if (!before->state.shared || !now->state.shared || before->head != now->head ||
	    !before->summed || !now->summed)
		return false;

	first = wirenic_sights_compare(before, now, &excerpt);
	/* After sendfile() or MSG_ZEROCOPY, the application may write to the pages. */
	if (skb_shinfo(trail->skb)->flags & SKBFL_ZEROCOPY_FRAG)
		return first < (int)(now->state.len - now->state.data_len);
	return first != INT_MAX || (before->state.len == now->state.len &&
				    !wirenic_sight_moved(before, now) &&
				    before->state.sum != now->state.sum);
}

/* Reports the edits of @rule and forgets them. Any error stays, so as to be reported only once. */
static void wirenic_convict(struct wirenic_trail *trail, enum wirenic_rule rule, u32 roles)
{
	const struct wirenic_history *history = &trail->history;

	if (!history->errors[rule] || (!wirenic_find_edit(trail, rule, history->errors[rule]) &&
				       !(history->overflowed & BIT(rule))))
		return;
	wirenic_finding_add(trail, rule, roles);
	wirenic_forget_edits(trail, rule, 0);
}

/* Takes skb->csum to be right from @start on, so that only a further fault is found. */
static void wirenic_forgive_sum(struct wirenic_trail *trail, int start)
{
	if (!wirenic_has_complete_sum(&trail->sight))
		return;
	if (!wirenic_may_start_sum(&trail->sight, start))
		start = 0;
	trail->history.forgiven_sum = wirenic_sum_error(&trail->sight, start);
	if (trail->history.forgiven_sum)
		WRITE_ONCE(has_forgiven, true);
	wirenic_set_error(trail, WIRENIC_RULE_CSUM_COMPLETE, 0, NULL, NULL);
	if (!start)
		wirenic_set_error(trail, WIRENIC_RULE_CSUM_PULL, 0, NULL, NULL);
}

/* Fragments bring their stale sums along, which are not the fault of the code that joins them. */
void wirenic_reassembled(struct wirenic_trail *trail)
{
	if (READ_ONCE(has_forgiven))
		wirenic_forgive_sum(trail, trail->history.errors[WIRENIC_RULE_CSUM_PULL]);
}

void wirenic_rules_reset(void)
{
	has_forgiven = false;
}

void wirenic_inspect_first(struct wirenic_trail *trail, struct wirenic_stretch *stretch)
{
	const struct wirenic_skb_state *state = &trail->sight.state;

	trail->history.is_lro = trail->history.received && state->gso_size && !state->gso_type;
	/* With rx-fault the NIC lies, and that is no fault of the stack's. */
	wirenic_forgive_sum(trail, 0);
	wirenic_apply_rules(trail, &trail->sight, stretch);
	trail->history.inspected = stretch->end;
}

void wirenic_inspect(struct wirenic_trail *trail, struct wirenic_stretch *stretch)
{
	struct wirenic_sight *now = stretch->scratch;
	bool wrote_to_shared = false;

	if (!wirenic_is_as_seen(trail->skb, &trail->sight)) {
		wirenic_look(now, trail->skb);
		/* While an skb is out of sight, it is another clone's holder that may write. */
		wrote_to_shared = stretch->exact && wirenic_wrote_to_shared(trail, now);
		if (wrote_to_shared)
			wirenic_set_error(trail, WIRENIC_RULE_SHARED_WRITE, 1, now, stretch);
		wirenic_apply_rules(trail, now, stretch);
		wirenic_sight_copy(&trail->sight, now);
	}
	trail->history.inspected = stretch->end;

	/* Such a write cannot be undone, so it needs no checkpoint. */
	if (wrote_to_shared && trail->history.received) {
		if (!stretch->wrote_to_shared)
			wirenic_convict(trail, WIRENIC_RULE_SHARED_WRITE, 0);
		stretch->wrote_to_shared = true;
		wirenic_set_error(trail, WIRENIC_RULE_SHARED_WRITE, 0, now, stretch);
	}
}

static void wirenic_judge_sum(struct wirenic_trail *trail, u32 roles)
{
	struct wirenic_history *history = &trail->history;
	int start = roles & WIRENIC_ROLE_INPUT ? 0 : history->errors[WIRENIC_RULE_CSUM_PULL];
	bool stale = history->errors[WIRENIC_RULE_CSUM_COMPLETE];

	if (!stale && start == history->errors[WIRENIC_RULE_CSUM_PULL])
		return;
	wirenic_convict(trail, stale ? WIRENIC_RULE_CSUM_COMPLETE : WIRENIC_RULE_CSUM_PULL, roles);
	wirenic_forgive_sum(trail, start);
}

static bool wirenic_segments_exceed(const struct wirenic_sight *sight, unsigned int mtu)
{
	const struct wirenic_skb_state *state = &sight->state;
	int transport = state->csum_start, header = sizeof(struct udphdr);

	if (state->ip_summed != CHECKSUM_PARTIAL || transport < 0 ||
	    transport + (int)sizeof(struct tcphdr) > sight->end)
		return false;
	if (state->gso_type & (SKB_GSO_TCPV4 | SKB_GSO_TCPV6))
		header = __tcp_hdrlen((const void *)wirenic_sight_at(sight, transport));
	return transport - state->network_header + header + state->gso_size > mtu;
}

/* @roles are those of the function. @for_wirenic says that the skb is being sent to one. */
void wirenic_checkpoint(struct wirenic_trail *trail, u32 roles, bool for_wirenic)
{
	const u32 *errors = trail->history.errors;
	unsigned long parsed_rules = PARSED_RULES;
	unsigned int rule;

	if (!trail->history.received && !for_wirenic)
		return;

	wirenic_convict(trail, WIRENIC_RULE_SHARED_WRITE, roles);
	wirenic_convict(trail, WIRENIC_RULE_LENGTHS, roles);
	if (errors[WIRENIC_RULE_LENGTHS])
		return;
	wirenic_judge_sum(trail, roles);
	if (!(roles & WIRENIC_ROLE_PARSED))
		return;

	wirenic_convict(trail, WIRENIC_RULE_HEADER_OFFSETS, roles);
	/* On the way out, nobody relies on csum_level. */
	if (!(roles & WIRENIC_ROLE_INPUT))
		parsed_rules &= ~BIT(WIRENIC_RULE_CSUM_LEVEL);
	for_each_set_bit(rule, &parsed_rules, WIRENIC_RULE_COUNT)
		if (errors[rule] != GSO_UNJUDGED)
			wirenic_convict(trail, rule, roles);
	if (for_wirenic && errors[WIRENIC_RULE_GSO_SIZE] &&
	    wirenic_segments_exceed(&trail->sight, READ_ONCE(trail->skb->dev->mtu)))
		wirenic_convict(trail, WIRENIC_RULE_GSO_SIZE, roles);
}
