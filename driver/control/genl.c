// SPDX-License-Identifier: GPL-2.0
/*
 * The generic netlink family. It carries the requests that do not fit rtnetlink, because they
 * concern no single link or last only as long as the socket that made them.
 */
#include <linux/module.h>

#include "check/check.h"
#include "control/control.h"
#include "control/sweep.h"
#include "core/event.h"
#include "tx/tx.h"
#include "wire/capture.h"

static struct genl_family family;

static int wirenic_genl_capture(struct sk_buff *skb, struct genl_info *info)
{
	bool start = info->genlhdr->cmd == WIRENIC_CMD_CAPTURE_START;
	struct net_device *dev;
	int err = -ENODEV;

	if (start && !netlink_net_capable(skb, CAP_NET_RAW)) {
		GENL_SET_ERR_MSG(info, "capturing needs CAP_NET_RAW");
		return -EPERM;
	}
	if (GENL_REQ_ATTR_CHECK(info, WIRENIC_A_IFINDEX))
		return -EINVAL;

	rtnl_lock();
	dev = __dev_get_by_index(genl_info_net(info), nla_get_u32(info->attrs[WIRENIC_A_IFINDEX]));
	if (!dev || !netif_is_wirenic(dev))
		GENL_SET_ERR_MSG(info, "no wirenic device has that index");
	else if (start)
		err = wirenic_capture_start(netdev_priv(dev), &family, info);
	else
		err = wirenic_capture_stop(netdev_priv(dev), info);
	rtnl_unlock();
	return err;
}

static void wirenic_describe_violations(struct sk_buff *request, struct sk_buff *reply)
{
	wirenic_put_violations(reply, WIRENIC_A_VIOLATIONS, WIRENIC_A_NLPAD, NULL);
	nla_put_u64_64bit(reply, WIRENIC_A_LINKS, atomic64_read(&wirenic_links_created),
			  WIRENIC_A_NLPAD);
}

static int wirenic_genl_reply(struct sk_buff *request, struct genl_info *info,
			      void (*describe)(struct sk_buff *request, struct sk_buff *reply))
{
	struct sk_buff *reply;
	void *header;

	reply = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, &family, 0, info->genlhdr->cmd);
	describe(request, reply);
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

static int wirenic_genl_get_violations(struct sk_buff *skb, struct genl_info *info)
{
	return wirenic_check_global_access(skb, info) ?:
	       wirenic_genl_reply(skb, info, wirenic_describe_violations);
}

static int wirenic_genl_get_as_veth(struct sk_buff *skb, struct genl_info *info)
{
	return wirenic_genl_reply(skb, info, wirenic_as_veth_describe);
}

static int wirenic_genl_check(struct sk_buff *skb, struct genl_info *info)
{
	return wirenic_check_global_access(skb, info) ?:
	       wirenic_check_request(&family, info, wirenic_start_xmit);
}

/* Ends whatever a netlink socket had started, when that socket is closed. */
static int wirenic_netlink_event(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;

	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;

	wirenic_capture_socket_closed(socket->net, socket->portid);
	wirenic_template_socket_closed(socket->net, socket->portid);
	wirenic_sweep_socket_closed(socket->net, socket->portid);
	wirenic_check_socket_closed(socket->net, socket->portid);
	wirenic_as_veth_socket_closed(socket->net, socket->portid);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = wirenic_netlink_event,
};

static const struct nla_policy policy[WIRENIC_A_MAX + 1] = {
	[WIRENIC_A_IFINDEX] = { .type = NLA_U32 },
	[WIRENIC_A_SETTINGS] = { .type = NLA_NESTED },
	[WIRENIC_A_STANDING] = { .type = NLA_FLAG },
	[WIRENIC_A_FUNCTIONS] = { .type = NLA_BINARY },
	[WIRENIC_A_PROGRAMS] = { .type = NLA_BINARY },
	[WIRENIC_A_INDEX] = { .type = NLA_U32 },
	[WIRENIC_A_KEEP_FRAMES] = { .type = NLA_FLAG },
	[WIRENIC_A_NETNS_FD] = { .type = NLA_U32 },
};

static const struct genl_small_ops ops[] = {
	{
		.cmd = WIRENIC_CMD_CAPTURE_START,
		.doit = wirenic_genl_capture,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_CAPTURE_STOP,
		.doit = wirenic_genl_capture,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_TEMPLATE_SET,
		.doit = wirenic_template_set,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_VIOLATIONS_GET,
		.doit = wirenic_genl_get_violations,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_AS_VETH_START,
		.doit = wirenic_as_veth_start,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_AS_VETH_STOP,
		.doit = wirenic_as_veth_stop,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_AS_VETH_GET,
		.doit = wirenic_genl_get_as_veth,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_CHECK_ADD,
		.doit = wirenic_genl_check,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_CHECK_START,
		.doit = wirenic_genl_check,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_CHECK_STOP,
		.doit = wirenic_genl_check,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_CHECK_GET,
		.doit = wirenic_genl_check,
		.flags = GENL_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_SWEEP_START,
		.doit = wirenic_sweep_start,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_SWEEP_ADD,
		.doit = wirenic_sweep_add,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_SWEEP_NEXT_RUN,
		.doit = wirenic_sweep_next_run,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_SWEEP_COUNTERS_GET,
		.dumpit = wirenic_sweep_dump_counters,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_SWEEP_LINKS_GET,
		.dumpit = wirenic_sweep_dump_links,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = WIRENIC_CMD_SWEEP_FRAMES_GET,
		.dumpit = wirenic_sweep_dump_frames,
		.flags = GENL_UNS_ADMIN_PERM,
	},
};

static struct genl_family family __ro_after_init = {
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

	err = wirenic_sweep_init(&family);
	if (err)
		return err;

	err = netlink_register_notifier(&socket_notifier);
	if (err)
		goto err_sweep;

	err = genl_register_family(&family);
	if (err)
		goto err_notifier;
	return 0;

err_notifier:
	netlink_unregister_notifier(&socket_notifier);
err_sweep:
	wirenic_sweep_exit();
	return err;
}

void wirenic_genl_unregister(void)
{
	genl_unregister_family(&family);
	netlink_unregister_notifier(&socket_notifier);
	wirenic_sweep_exit();
	wirenic_check_exit();
}
