// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -N and -n: an end's ntuple rules. They are kept in an RCU list in order of location, and
 * the first rule that matches a frame decides.
 */
#include "control/steering.h"

/* The core asks for each rule in turn while it holds RTNL, so this must not walk the list. */
static struct wirenic_rule *wirenic_rule_find(struct wirenic *wn, u32 location)
{
	return xa_load(&wn->steering.rules_by_location, location);
}

static int wirenic_rule_parse_action(struct wirenic *wn, struct wirenic_rule *rule)
{
	u64 action = rule->spec.ring_cookie;

	rule->rss = wirenic_rss_context(wn, rule->context_id);
	if (!rule->rss)
		return wirenic_refuse(wn->dev, NULL, -EINVAL, "there is no such RSS context");

	rule->discards = action == RX_CLS_FLOW_DISC;
	if (rule->discards)
		return 0;
	if (action == RX_CLS_FLOW_WAKE || ethtool_get_flow_spec_ring_vf(action))
		return wirenic_refuse(wn->dev, NULL, -EOPNOTSUPP,
				      "a rule can neither wake the host nor name a VF");

	rule->use_rss = rule->spec.flow_type & FLOW_RSS;
	if (action >= wn->geometry.channels -
		      (rule->use_rss ? wirenic_rss_last_queue(rule->rss) : 0))
		return wirenic_refuse(wn->dev, NULL, -EINVAL, "the rule leads past the last queue");
	rule->queue = action;
	return 0;
}

/*
 * For RX_CLS_LOC_ANY, take the last free location, which has the lowest priority. The ethtool
 * program does the same when it chooses. Any other location is checked with the rest of the rule.
 */
static int wirenic_rule_choose_location(const struct wirenic_judge *judge, u32 *location)
{
	const struct wirenic_settings *settings = &judge->config->settings;
	const struct list_head *rules = &judge->wn->steering.rules;
	const struct wirenic_rule *rule;
	u32 vacant;

	if (*location != RX_CLS_LOC_ANY && settings->rule_lacks & WIRENIC_RULE_LOCATION)
		return wirenic_forbid(judge, -EINVAL, "rule-lacks allows no choice of location");
	if (settings->rule_lacks & WIRENIC_RULE_ANY_LOCATION)
		return 0;

	if (*location == RX_CLS_LOC_FIRST) {
		vacant = 0;
		list_for_each_entry(rule, rules, list)
			vacant += rule->spec.location == vacant;
	} else if (*location == RX_CLS_LOC_ANY || *location == RX_CLS_LOC_LAST) {
		vacant = settings->max_rules - 1;
		list_for_each_entry_reverse(rule, rules, list)
			vacant -= rule->spec.location == vacant;
	} else {
		return 0;
	}
	if (vacant >= settings->max_rules)
		return wirenic_forbid(judge, -ENOSPC, "an end has at most %u rules: max-rules",
				      settings->max_rules);
	*location = vacant;
	return 0;
}

/* Of two rules with the same match, the later could never apply. */
static int wirenic_rule_check_unique(struct wirenic *wn, const struct wirenic_rule *new)
{
	const struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->spec.location != new->spec.location &&
		    !memcmp(&rule->match, &new->match, sizeof(new->match)))
			return wirenic_refuse(wn->dev, NULL, -EEXIST,
					      "another rule matches just the same frames");
	return 0;
}

static int wirenic_rule_link(struct wirenic_steering *steering, struct wirenic_rule *new)
{
	unsigned long location = new->spec.location;
	struct wirenic_rule *old, *next;

	old = xa_store(&steering->rules_by_location, location, new, GFP_KERNEL_ACCOUNT);
	if (xa_is_err(old))
		return xa_err(old);
	if (old) {
		list_replace_rcu(&old->list, &new->list);
		kfree_rcu(old, rcu);
		return 0;
	}
	next = xa_find_after(&steering->rules_by_location, &location, ULONG_MAX, XA_PRESENT);
	list_add_tail_rcu(&new->list, next ? &next->list : &steering->rules);
	return 0;
}

static int wirenic_rule_insert(struct wirenic *wn, struct ethtool_rxnfc *info)
{
	const struct wirenic_judge judge = wirenic_judge(wn, NULL);
	struct wirenic_rule *rule;
	const char *refusal;
	int err;

	err = wirenic_check_refuses(wn, WIRENIC_REFUSES_RULES_WHILE_DOWN, NULL) ?:
	      wirenic_rules_check_enabled(&judge, wn->dev->features & NETIF_F_NTUPLE);
	if (err)
		return err;

	rule = kzalloc(sizeof(*rule), GFP_KERNEL_ACCOUNT);
	if (!rule)
		return -ENOMEM;
	INIT_LIST_HEAD(&rule->list);
	rule->spec = info->fs;
	rule->context_id = info->fs.flow_type & FLOW_RSS ? info->rss_context : 0;

	refusal = wirenic_rule_parse_match(&rule->match, &rule->spec);
	err = refusal ? wirenic_refuse(wn->dev, NULL, -EINVAL, refusal) :
			wirenic_rule_parse_action(wn, rule);
	err = err ?: wirenic_rule_choose_location(&judge, &rule->spec.location) ?:
	      wirenic_rule_check_limits(&judge, rule) ?: wirenic_rule_check_unique(wn, rule) ?:
	      wirenic_rule_link(&wn->steering, rule);
	if (err) {
		kfree(rule);
		return err;
	}

	info->fs.location = rule->spec.location;
	wirenic_steering_changed(&wn->steering);
	return 0;
}

static int wirenic_rule_delete(struct wirenic *wn, struct wirenic_rule *rule)
{
	if (!rule)
		return -ENOENT;
	xa_erase(&wn->steering.rules_by_location, rule->spec.location);
	list_del_rcu(&rule->list);
	kfree_rcu(rule, rcu);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

void wirenic_rules_flush(struct wirenic *wn)
{
	struct wirenic_rule *rule, *next;

	list_for_each_entry_safe(rule, next, &wn->steering.rules, list)
		wirenic_rule_delete(wn, rule);
}

static int wirenic_rule_get(struct wirenic *wn, struct ethtool_rxnfc *info)
{
	const struct wirenic_rule *rule = wirenic_rule_find(wn, info->fs.location);

	if (!rule)
		return -ENOENT;
	info->fs = rule->spec;
	info->rss_context = rule->context_id;
	return 0;
}

/* Counts the rules, and for ETHTOOL_GRXCLSRLALL also lists their locations. */
static int wirenic_rules_list(struct wirenic *wn, struct ethtool_rxnfc *info, u32 *locations)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	bool listing = info->cmd == ETHTOOL_GRXCLSRLALL;
	const struct wirenic_rule *rule;
	u32 count = 0;

	list_for_each_entry(rule, &wn->steering.rules, list) {
		if (listing && count == info->rule_cnt)
			return -EMSGSIZE;
		if (listing)
			locations[count] = rule->spec.location;
		count++;
	}
	info->rule_cnt = count;
	info->data = settings->max_rules;
	if (!listing && !(settings->rule_lacks & WIRENIC_RULE_ANY_LOCATION))
		info->data |= RX_CLS_LOC_SPECIAL;
	return 0;
}

/* Older kernels send requests about hash fields through the rxnfc operations. */
static struct ethtool_rxfh_fields wirenic_rxnfc_to_fields(const struct ethtool_rxnfc *info)
{
	return (struct ethtool_rxfh_fields){
		.data = info->data,
		.flow_type = info->flow_type & ~FLOW_RSS,
		.rss_context = info->flow_type & FLOW_RSS ? info->rss_context : 0,
	};
}

int wirenic_get_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info, u32 *locations)
{
	struct wirenic *wn = netdev_priv(dev);
	bool has_rules = !wirenic_lacks(wn, WIRENIC_LACKS_RULES);
	struct ethtool_rxfh_fields fields;
	int err;

	switch (info->cmd) {
	case ETHTOOL_GRXCLSRULE:
		return has_rules ? wirenic_rule_get(wn, info) : -EOPNOTSUPP;
	case ETHTOOL_GRXCLSRLCNT:
	case ETHTOOL_GRXCLSRLALL:
		return has_rules ? wirenic_rules_list(wn, info, locations) : -EOPNOTSUPP;
	case ETHTOOL_GRXRINGS:
		info->data = dev->real_num_rx_queues;
		return 0;
	case ETHTOOL_GRXFH:
		fields = wirenic_rxnfc_to_fields(info);
		err = wirenic_get_rxfh_fields(dev, &fields);
		info->data = fields.data;
		return err;
	default:
		return -EOPNOTSUPP;
	}
}

int wirenic_set_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info)
{
	struct wirenic *wn = netdev_priv(dev);
	struct ethtool_rxfh_fields fields;

	switch (info->cmd) {
	case ETHTOOL_SRXCLSRLINS:
		return wirenic_rule_insert(wn, info);
	case ETHTOOL_SRXCLSRLDEL:
		return wirenic_check_lacks(wn, WIRENIC_LACKS_RULES, NULL) ?:
		       wirenic_rule_delete(wn, wirenic_rule_find(wn, info->fs.location));
	case ETHTOOL_SRXFH:
		/* Older kernels do not copy the context's ID from user space for this command. */
		if (!__is_defined(HAVE_RXFH_PARAM) && info->flow_type & FLOW_RSS)
			return wirenic_refuse(dev, NULL, -EOPNOTSUPP,
					      "this kernel cannot set a context's hash fields");
		fields = wirenic_rxnfc_to_fields(info);
		return wirenic_set_rxfh_fields(dev, &fields, NULL);
	default:
		return -EOPNOTSUPP;
	}
}
