// SPDX-License-Identifier: GPL-2.0
/* The limits that the rule-* settings put on ntuple rules, to imitate the tables of real NICs. */
#include "control/control.h"
#include "control/steering.h"

static const u32 type_bits[] = {
	[ETHER_FLOW]		= WIRENIC_RULE_ETHER,
	[IPV4_USER_FLOW]	= WIRENIC_RULE_IP4,
	[TCP_V4_FLOW]		= WIRENIC_RULE_TCP4,
	[UDP_V4_FLOW]		= WIRENIC_RULE_UDP4,
	[SCTP_V4_FLOW]		= WIRENIC_RULE_SCTP4,
	[AH_V4_FLOW]		= WIRENIC_RULE_IPSEC4,
	[ESP_V4_FLOW]		= WIRENIC_RULE_IPSEC4,
	[IPV6_USER_FLOW]	= WIRENIC_RULE_IP6,
	[TCP_V6_FLOW]		= WIRENIC_RULE_TCP6,
	[UDP_V6_FLOW]		= WIRENIC_RULE_UDP6,
	[SCTP_V6_FLOW]		= WIRENIC_RULE_SCTP6,
	[AH_V6_FLOW]		= WIRENIC_RULE_IPSEC6,
	[ESP_V6_FLOW]		= WIRENIC_RULE_IPSEC6,
};

static bool wirenic_mask_is_partial(const u8 *mask, size_t len)
{
	return memchr_inv(mask, 0, len) && memchr_inv(mask, U8_MAX, len);
}

static bool wirenic_rule_has_partial_mask(const struct wirenic_rule *rule)
{
	const struct gso_flow *mask = &rule->match.mask;
	size_t address_len = rule->match.value.version == 4 ? sizeof(struct in_addr) :
							      sizeof(struct in6_addr);

	return wirenic_mask_is_partial(mask->source, address_len) ||
	       wirenic_mask_is_partial(mask->destination, address_len) ||
	       wirenic_mask_is_partial(mask->transport, sizeof(__be16)) ||
	       wirenic_mask_is_partial(mask->transport + sizeof(__be16), sizeof(__be16));
}

/*
 * Returns true if a rule that has to share @new's mask has another. The rules before @new agree
 * among themselves, so the nearest decides. One that is not yet on the list counts as its last.
 */
static bool wirenic_rule_needs_second_mask(const struct wirenic *wn, u32 lacks,
					   const struct wirenic_rule *new)
{
	const struct list_head *rules = &wn->steering.rules;
	bool across_types = lacks & WIRENIC_RULE_MASKS_PER_TYPE;
	u32 type = wirenic_rule_type(&new->spec);
	const struct wirenic_rule *rule;

	if (!across_types && !(lacks & WIRENIC_RULE_MASKS_PER_RULE))
		return false;

	rule = list_empty(&new->list) ? list_last_entry(rules, struct wirenic_rule, list) :
					list_prev_entry(new, list);
	list_for_each_entry_from_reverse(rule, rules, list)
		if (rule->spec.location != new->spec.location &&
		    (across_types || wirenic_rule_type(&rule->spec) == type))
			return memcmp(&rule->match.mask, &new->match.mask, sizeof(new->match.mask));
	return false;
}

static int wirenic_rule_check_location(const struct wirenic_judge *judge,
				       const struct wirenic_rule *rule)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	int err = settings->rule_location_errno == WIRENIC_RULE_LOCATION_EINVAL ? -EINVAL : -ENOSPC;

	if (rule->spec.location < settings->max_rules)
		return 0;
	return wirenic_forbid(judge, err, "a rule's location is 0 to %u: max-rules",
			      settings->max_rules - 1);
}

static int wirenic_rule_check_content(const struct wirenic_judge *judge,
				      const struct wirenic_rule *rule)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	int err = settings->rule_errno == WIRENIC_RULE_EINVAL ? -EINVAL : -EOPNOTSUPP;
	u32 lacks = settings->rule_lacks;

	if (lacks & type_bits[wirenic_rule_type(&rule->spec)])
		return wirenic_forbid(judge, err, "rule-lacks allows no rule of this flow type");
	if (rule->discards && settings->rule_drop)
		return wirenic_forbid(judge, settings->rule_drop == WIRENIC_RULE_DROP_EINVAL ?
					     -EINVAL : -EOPNOTSUPP,
				      "rule-drop allows no rule that drops");
	if (lacks & WIRENIC_RULE_TOS && rule->match.mask.tos)
		return wirenic_forbid(judge, -EOPNOTSUPP, "rule-lacks allows no match on tos");
	if (lacks & WIRENIC_RULE_PARTIAL_MASKS && wirenic_rule_has_partial_mask(rule))
		return wirenic_forbid(judge, -EOPNOTSUPP, "rule-lacks allows no partial mask");
	if (wirenic_rule_needs_second_mask(judge->wn, lacks, rule))
		return wirenic_forbid(judge, err, "rule-lacks allows the rules only one mask");
	return 0;
}

/* Checks a rule that wirenic itself could have, and whose location is settled. */
int wirenic_rule_check_limits(const struct wirenic_judge *judge, const struct wirenic_rule *rule)
{
	return wirenic_rule_check_location(judge, rule) ?: wirenic_rule_check_content(judge, rule);
}

/* Checks that the end can take a rule now. */
int wirenic_rules_check_enabled(const struct wirenic_judge *judge, bool ntuple)
{
	const struct wirenic_settings *settings = &judge->config->settings;

	if (settings->lacks & WIRENIC_LACKS_RULES)
		return wirenic_forbid(judge, -EOPNOTSUPP, "this NIC lacks rules");
	if (!ntuple && settings->rule_while_off != WIRENIC_RULE_OFF_ALLOWED)
		return wirenic_forbid(judge, settings->rule_while_off == WIRENIC_RULE_OFF_EPERM ?
					     -EPERM : -EOPNOTSUPP,
				      "rules need ntuple on");
	return 0;
}

int wirenic_rules_check_state(const struct wirenic_judge *judge)
{
	bool any_location = judge->config->settings.max_rules == WIRENIC_DEFAULT_MAX_RULES;
	const struct wirenic_rule *rule;
	int err;

	list_for_each_entry(rule, &judge->wn->steering.rules, list) {
		err = wirenic_rules_check_enabled(judge, true) ?:
		      (any_location ? 0 : wirenic_rule_check_location(judge, rule)) ?:
		      wirenic_rule_check_content(judge, rule);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}
