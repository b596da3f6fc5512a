// SPDX-License-Identifier: GPL-2.0
/*
 * The template holds settings that every new link starts with, in any namespace. "wirenic sweep"
 * sets it to apply a profile to the links that the command under test creates. It belongs to one
 * netlink socket, and is cleared when that socket closes.
 */
#include "control/control.h"

/* Protected by template_lock. */
static struct {
	struct wirenic_change change;
	const struct net *net; /* with portid, identifies the socket; NULL without a template */
	u32 portid;
} template;
static DEFINE_MUTEX(template_lock);

/* "wirenic sweep" reads this to learn whether its command created any wirenic link. */
atomic64_t wirenic_links_created;

static bool wirenic_holds_template(const struct net *net, u32 portid)
{
	return template.net == net && template.portid == portid;
}

bool wirenic_template_is_held_by(const struct net *net, u32 portid)
{
	bool held;

	mutex_lock(&template_lock);
	held = wirenic_holds_template(net, portid);
	mutex_unlock(&template_lock);
	return held;
}

/* Overwrites @change with the template, if there is one. */
void wirenic_template_get(struct wirenic_change *change)
{
	mutex_lock(&template_lock);
	if (template.net)
		*change = template.change;
	mutex_unlock(&template_lock);
}

int wirenic_template_parse(struct wirenic_change *change, struct genl_info *info)
{
	struct nlattr *data[IFLA_WIRENIC_MAX + 1];
	int err;

	if (GENL_REQ_ATTR_CHECK(info, WIRENIC_A_SETTINGS))
		return -EINVAL;
	err = nla_parse_nested(data, IFLA_WIRENIC_MAX, info->attrs[WIRENIC_A_SETTINGS],
			       wirenic_link_policy, info->extack);
	return err ?: wirenic_config_parse(change, data, info->extack);
}

int wirenic_template_set(struct sk_buff *skb, struct genl_info *info)
{
	struct wirenic_change change = {};
	int err;

	err = wirenic_check_global_access(skb, info) ?: wirenic_template_parse(&change, info);
	if (err)
		return err;

	mutex_lock(&template_lock);
	if (template.net && !wirenic_holds_template(genl_info_net(info), info->snd_portid)) {
		GENL_SET_ERR_MSG(info, "another program holds the template for new links");
		err = -EBUSY;
	} else {
		template.change = change;
		template.net = genl_info_net(info);
		template.portid = info->snd_portid;
	}
	mutex_unlock(&template_lock);
	return err;
}

void wirenic_template_socket_closed(const struct net *net, u32 portid)
{
	mutex_lock(&template_lock);
	if (wirenic_holds_template(net, portid))
		memset(&template, 0, sizeof(template));
	mutex_unlock(&template_lock);
}
