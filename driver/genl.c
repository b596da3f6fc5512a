// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family, for what concerns no single link or lasts as long as a socket. */
#include <linux/module.h>

#include "capture.h"
#include "event.h"
#include "genl.h"

/* Settings for new links, so that a sweep can reach those its command creates. */
static struct {
	struct wirenic_change change;
	const struct net *net; /* with portid, its holder; NULL if there is none */
	u32 portid;
} template;
static DEFINE_MUTEX(template_lock);

/* Tells a sweep whether its command used wirenic at all. */
atomic64_t wirenic_links_created;

static bool holds_template(const struct net *net, u32 portid)
{
	return template.net == net && template.portid == portid;
}

void wirenic_template_get(struct wirenic_change *change)
{
	mutex_lock(&template_lock);
	*change = template.change;
	mutex_unlock(&template_lock);
}

static int template_set(struct sk_buff *skb, struct genl_info *info)
{
	struct nlattr *data[IFLA_WIRENIC_MAX + 1];
	struct wirenic_change change = {};
	int err;

	if (GENL_REQ_ATTR_CHECK(info, WIRENIC_A_SETTINGS))
		return -EINVAL;
	err = nla_parse_nested(data, IFLA_WIRENIC_MAX, info->attrs[WIRENIC_A_SETTINGS],
			       wirenic_link_policy, info->extack);
	err = err ?: wirenic_config_parse(&change, data, info->extack);
	if (err)
		return err;

	mutex_lock(&template_lock);
	if (template.net && !holds_template(genl_info_net(info), info->snd_portid)) {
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

static int violations_get(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply;
	void *header;

	reply = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, &wirenic_genl_family, 0,
				   WIRENIC_CMD_VIOLATIONS_GET);
	wirenic_put_violations(reply, WIRENIC_A_VIOLATIONS, WIRENIC_A_NLPAD, NULL);
	nla_put_u64_64bit(reply, WIRENIC_A_LINKS, atomic64_read(&wirenic_links_created),
			  WIRENIC_A_NLPAD);
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

static int socket_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;

	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;

	wirenic_capture_socket_closed(socket->net, socket->portid);
	mutex_lock(&template_lock);
	if (holds_template(socket->net, socket->portid))
		memset(&template, 0, sizeof(template));
	mutex_unlock(&template_lock);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = socket_event,
};

static const struct nla_policy policy[WIRENIC_A_MAX + 1] = {
	[WIRENIC_A_IFINDEX] = { .type = NLA_U32 },
	[WIRENIC_A_SETTINGS] = { .type = NLA_NESTED },
};

static const struct genl_small_ops ops[] = {
	{ .cmd = WIRENIC_CMD_CAPTURE_START, .doit = wirenic_capture_start,
	  .flags = GENL_UNS_ADMIN_PERM },
	{ .cmd = WIRENIC_CMD_CAPTURE_STOP, .doit = wirenic_capture_stop,
	  .flags = GENL_UNS_ADMIN_PERM },
	{ .cmd = WIRENIC_CMD_TEMPLATE_SET, .doit = template_set, .flags = GENL_ADMIN_PERM },
	{ .cmd = WIRENIC_CMD_VIOLATIONS_GET, .doit = violations_get, .flags = GENL_ADMIN_PERM },
};

struct genl_family wirenic_genl_family __ro_after_init = {
	.name		= WIRENIC_KIND,
	.version	= WIRENIC_GENL_VERSION,
	.maxattr	= WIRENIC_A_MAX,
	.policy		= policy,
	.netnsok	= true,
	.parallel_ops	= true,
	.module		= THIS_MODULE,
	.small_ops	= ops,
	.n_small_ops	= ARRAY_SIZE(ops),
};

int __init wirenic_genl_register(void)
{
	int err;

	err = register_netdevice_notifier(&wirenic_capture_notifier);
	if (err)
		return err;

	err = netlink_register_notifier(&socket_notifier);
	if (err)
		goto err_devices;

	err = genl_register_family(&wirenic_genl_family);
	if (err)
		goto err_sockets;
	return 0;

err_sockets:
	netlink_unregister_notifier(&socket_notifier);
err_devices:
	unregister_netdevice_notifier(&wirenic_capture_notifier);
	return err;
}

void wirenic_genl_unregister(void)
{
	genl_unregister_family(&wirenic_genl_family);
	netlink_unregister_notifier(&socket_notifier);
	unregister_netdevice_notifier(&wirenic_capture_notifier);
}
