// SPDX-License-Identifier: GPL-2.0
/* ethtool -N and -n: the table of rules. */
#include "control/steering.h"

static struct wirenic_rule *rule_at(struct wirenic *wn, u32 location)
{
	struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->spec.location == location)
			return rule;
	return NULL;
}

static int parse_action(struct wirenic *wn, struct wirenic_rule *rule)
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

/* Left to us, a rule yields to all others, as it does where ethtool chooses. */
static int choose_location(struct wirenic *wn, u32 *location)
{
	DECLARE_BITMAP(vacant, WIRENIC_MAX_RULES);
	const struct wirenic_rule *rule;

	if (*location < WIRENIC_MAX_RULES)
		return 0;
	if (*location != RX_CLS_LOC_ANY && *location != RX_CLS_LOC_FIRST &&
	    *location != RX_CLS_LOC_LAST)
		return wirenic_refuse(wn->dev, NULL, -EINVAL, "a rule's location is 0 to 255");

	bitmap_fill(vacant, WIRENIC_MAX_RULES);
	list_for_each_entry(rule, &wn->steering.rules, list)
		__clear_bit(rule->spec.location, vacant);
	if (bitmap_empty(vacant, WIRENIC_MAX_RULES))
		return wirenic_refuse(wn->dev, NULL, -ENOSPC, "an end has at most 256 rules");
	*location = *location == RX_CLS_LOC_FIRST ? find_first_bit(vacant, WIRENIC_MAX_RULES) :
						    find_last_bit(vacant, WIRENIC_MAX_RULES);
	return 0;
}

/* One of the two could never apply. */
static int check_unique(struct wirenic *wn, const struct wirenic_rule *new)
{
	const struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->spec.location != new->spec.location &&
		    !memcmp(&rule->match, &new->match, sizeof(new->match)))
			return wirenic_refuse(wn->dev, NULL, -EEXIST,
					      "another rule matches just the same frames");
	return 0;
}

static void link_rule(struct wirenic *wn, struct wirenic_rule *new)
{
	struct wirenic_rule *old = rule_at(wn, new->spec.location), *next;

	if (old) {
		list_replace_rcu(&old->list, &new->list);
		kfree_rcu(old, rcu);
		return;
	}
	list_for_each_entry(next, &wn->steering.rules, list) {
		if (next->spec.location > new->spec.location) {
			list_add_tail_rcu(&new->list, &next->list);
			return;
		}
	}
	list_add_tail_rcu(&new->list, &wn->steering.rules);
}

static int insert_rule(struct wirenic *wn, struct ethtool_rxnfc *info)
{
	struct wirenic_rule *rule;
	const char *refusal;
	int err;

	if (!(wn->dev->features & NETIF_F_NTUPLE))
		return wirenic_refuse(wn->dev, NULL, -EOPNOTSUPP, "rules need ntuple on");

	rule = kzalloc(sizeof(*rule), GFP_KERNEL_ACCOUNT);
	if (!rule)
		return -ENOMEM;
	rule->spec = info->fs;
	rule->context_id = info->fs.flow_type & FLOW_RSS ? info->rss_context : 0;

	refusal = wirenic_rule_match(&rule->match, &rule->spec);
	err = refusal ? wirenic_refuse(wn->dev, NULL, -EINVAL, refusal) : parse_action(wn, rule);
	err = err ?: choose_location(wn, &rule->spec.location) ?: check_unique(wn, rule);
	if (err) {
		kfree(rule);
		return err;
	}

	info->fs.location = rule->spec.location;
	link_rule(wn, rule);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

static int delete_rule(struct wirenic *wn, struct wirenic_rule *rule)
{
	if (!rule)
		return -ENOENT;
	list_del_rcu(&rule->list);
	kfree_rcu(rule, rcu);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

void wirenic_rules_flush(struct wirenic *wn)
{
	struct wirenic_rule *rule, *next;

	list_for_each_entry_safe(rule, next, &wn->steering.rules, list)
		delete_rule(wn, rule);
}

static int get_rule(struct wirenic *wn, struct ethtool_rxnfc *info)
{
	const struct wirenic_rule *rule = rule_at(wn, info->fs.location);

	if (!rule)
		return -ENOENT;
	info->fs = rule->spec;
	info->rss_context = rule->context_id;
	return 0;
}

/* Counts them, and lists them too unless only that is asked. */
static int list_rules(struct wirenic *wn, struct ethtool_rxnfc *info, u32 *locations)
{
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
	info->data = WIRENIC_MAX_RULES | (listing ? 0 : RX_CLS_LOC_SPECIAL);
	return 0;
}

/* Hash fields and the number of queues have callbacks of their own in newer kernels. */
static struct ethtool_rxfh_fields fields_of(const struct ethtool_rxnfc *info)
{
	return (struct ethtool_rxfh_fields){
		.data = info->data,
		.flow_type = info->flow_type & ~FLOW_RSS,
		.rss_context = info->flow_type & FLOW_RSS ? info->rss_context : 0,
	};
}

int wirenic_get_rxnfc(struct net_device *dev, struct ethtool_rxnfc *info, u32 *locations)
{
	struct ethtool_rxfh_fields fields;
	int err;

	switch (info->cmd) {
	case ETHTOOL_GRXCLSRULE:
		return get_rule(netdev_priv(dev), info);
	case ETHTOOL_GRXCLSRLCNT:
	case ETHTOOL_GRXCLSRLALL:
		return list_rules(netdev_priv(dev), info, locations);
	case ETHTOOL_GRXRINGS:
		info->data = dev->real_num_rx_queues;
		return 0;
	case ETHTOOL_GRXFH:
		fields = fields_of(info);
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
		return insert_rule(wn, info);
	case ETHTOOL_SRXCLSRLDEL:
		return delete_rule(wn, rule_at(wn, info->fs.location));
	case ETHTOOL_SRXFH:
		/* An old core does not copy the context's ID from the user. */
		if (!__is_defined(HAVE_RXFH_PARAM) && info->flow_type & FLOW_RSS)
			return wirenic_refuse(dev, NULL, -EOPNOTSUPP,
					      "this kernel cannot set a context's hash fields");
		fields = fields_of(info);
		return wirenic_set_rxfh_fields(dev, &fields, NULL);
	default:
		return -EOPNOTSUPP;
	}
}
