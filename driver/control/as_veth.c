// SPDX-License-Identifier: GPL-2.0
/*
 * Registers wirenic as the link kind "veth", so that a program which asks for a veth gets a
 * wirenic. This lasts while the netlink socket that asked for it, the holder, is open. A standing
 * request, like the module parameter as_veth, lasts until it is cancelled.
 *
 * A kind can have only one driver, so user space has to unload veth's module first, and that
 * deletes veth's links. To keep that from destroying anything, a socket can become the holder only
 * if there are no such links, and none can be created while there is a holder.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>

#include "control/control.h"

/* How many of veth's links a reply names, so that user space can say which are in the way. */
#define MAX_LISTED_LINKS	8U

static struct rtnl_link_ops *veth_ops __ro_after_init;

/* Protected by RTNL. The net and portid are also read without it. */
static struct {
	const struct net *net; /* with portid, identifies the socket; NULL if there is no holder */
	u32 portid;
	struct pid *pid; /* the reference is kept until the next holder replaces it */
	struct wirenic_change change; /* the settings that new links start with */
} holder;

/* Whether there is a standing request, and its settings. Protected by RTNL. */
static bool as_veth;
module_param(as_veth, bool, 0444);
MODULE_PARM_DESC(as_veth, "Answer requests for veth too, whose module must not be loaded");
static struct wirenic_change standing_change;

/*
 * Serializes requests, and protects the two flags below. It is taken before RTNL, because
 * registering a kind takes RTNL.
 */
static DEFINE_MUTEX(as_veth_lock);
static bool registered; /* we own the kind "veth" */
static bool displaced_veth; /* veth's module was in the way, and is to be loaded again */

static bool wirenic_is_served_veth(const struct net_device *dev)
{
	return dev->rtnl_link_ops == veth_ops;
}

static bool wirenic_is_real_veth(const struct net_device *dev)
{
	return dev->rtnl_link_ops && !wirenic_is_served_veth(dev) &&
	       !strcmp(dev->rtnl_link_ops->kind, WIRENIC_VETH_KIND);
}

/* Refuses new links of the real veth, which would be deleted when its module is unloaded. */
static int wirenic_as_veth_netdev_event(struct notifier_block *block, unsigned long event,
					void *info)
{
	const struct net_device *dev = netdev_notifier_info_to_dev(info);

	if (event == NETDEV_POST_INIT && holder.net && wirenic_is_real_veth(dev))
		return notifier_from_errno(-EBUSY);
	return NOTIFY_DONE;
}

static struct notifier_block device_notifier = {
	.notifier_call = wirenic_as_veth_netdev_event,
};

static void wirenic_list_veth_link(struct wirenic_veth_link *link, const struct net_device *dev)
{
	link->netns = dev_net(dev)->ns.inum;
	strscpy_pad(link->name, dev->name, sizeof(link->name));
}

/*
 * Counts the matching links in all namespaces. The first few also go into @list, unless it is NULL.
 */
static unsigned int wirenic_count_links(bool (*matches)(const struct net_device *dev),
					struct wirenic_veth_link *list)
{
	unsigned int count = 0;
	struct net_device *dev;
	struct net *net;

	ASSERT_RTNL();
	down_read(&net_rwsem);
	for_each_net(net)
		for_each_netdev(net, dev)
			if (matches(dev) && count++ < MAX_LISTED_LINKS && list)
				wirenic_list_veth_link(list++, dev);
	up_read(&net_rwsem);
	return count;
}

const struct wirenic_change *wirenic_as_veth_settings(void)
{
	ASSERT_RTNL();
	return holder.net ? &holder.change : &standing_change;
}

static bool wirenic_is_veth_holder(const struct net *net, u32 portid)
{
	return holder.net == net && holder.portid == portid;
}

static int wirenic_register_veth_kind(void)
{
	int err = registered ? 0 : rtnl_link_register(veth_ops);

	registered = !err;
	return err;
}

/* The core deletes the links that were created as veths. Other wirenic links stay. */
static void wirenic_unregister_veth_kind(void)
{
	if (registered)
		rtnl_link_unregister(veth_ops);
	registered = false;
}

static bool wirenic_release_unused_veth_kind(void)
{
	bool wanted;

	rtnl_lock();
	wanted = holder.net || as_veth;
	rtnl_unlock();
	if (!wanted)
		wirenic_unregister_veth_kind();
	return !wanted;
}

/*
 * If no request is left, gives up the kind and has veth's module loaded again. This must not wait
 * for the module: a caller may hold generic netlink's lock, and what modprobe runs may need that
 * lock.
 */
static void wirenic_restore_veth(void)
{
	mutex_lock(&as_veth_lock);
	if (wirenic_release_unused_veth_kind() && displaced_veth) {
		displaced_veth = false;
		request_module_nowait(WIRENIC_VETH_KIND);
	}
	mutex_unlock(&as_veth_lock);
}

static void wirenic_restore_veth_work(struct work_struct *work)
{
	wirenic_restore_veth();
}

static DECLARE_WORK(restore_veth_work, wirenic_restore_veth_work);

/*
 * This runs in the netlink notifier, under a lock that every closing netlink socket needs. Deleting
 * the links is slow, so that is left to a worker.
 */
void wirenic_as_veth_socket_closed(const struct net *net, u32 portid)
{
	/* Most sockets are not the holder, and closing them must not wait for RTNL. */
	if (READ_ONCE(holder.net) != net || READ_ONCE(holder.portid) != portid)
		return;

	rtnl_lock();
	if (wirenic_is_veth_holder(net, portid))
		WRITE_ONCE(holder.net, NULL);
	rtnl_unlock();
	queue_work(system_long_wq, &restore_veth_work);
}

static int wirenic_check_veth_holder(struct genl_info *info)
{
	if (!holder.net || wirenic_is_veth_holder(genl_info_net(info), info->snd_portid))
		return 0;
	GENL_SET_ERR_MSG(info, "another program has wirenic answer for veth");
	return -EBUSY;
}

static int wirenic_become_veth_holder(struct genl_info *info, const struct wirenic_change *change)
{
	int err;

	rtnl_lock();
	err = wirenic_check_veth_holder(info);
	if (!err && wirenic_count_links(wirenic_is_real_veth, NULL)) {
		GENL_SET_ERR_MSG(info, "veth links exist, and unloading veth would delete them");
		err = -ENOTEMPTY;
	}
	if (!err) {
		WRITE_ONCE(holder.net, genl_info_net(info));
		WRITE_ONCE(holder.portid, info->snd_portid);
		put_pid(holder.pid);
		holder.pid = get_pid(task_tgid(current));
		holder.change = *change;
	}
	rtnl_unlock();
	return err;
}

static void wirenic_as_veth_make_standing(void)
{
	rtnl_lock();
	as_veth = true;
	standing_change = holder.change;
	WRITE_ONCE(holder.net, NULL);
	rtnl_unlock();
}

static int wirenic_as_veth_take_over(struct genl_info *info, const struct wirenic_change *change)
{
	int err;

	/* If the last holder's worker has not run yet, its links still exist. Delete them now. */
	wirenic_release_unused_veth_kind();
	err = wirenic_become_veth_holder(info, change) ?: wirenic_register_veth_kind();
	if (err == -EEXIST) {
		displaced_veth = true;
		GENL_SET_ERR_MSG(info, "unload veth's module, and ask again");
		return -EAGAIN;
	}
	if (!err && info->attrs[WIRENIC_A_STANDING])
		wirenic_as_veth_make_standing();
	return err;
}

int wirenic_as_veth_start(struct sk_buff *skb, struct genl_info *info)
{
	struct wirenic_change change = {};
	int err;

	err = wirenic_check_global_access(skb, info) ?: wirenic_template_parse(&change, info);
	if (err)
		return err;
	if (IS_BUILTIN(CONFIG_VETH)) {
		GENL_SET_ERR_MSG(info, "veth is built into this kernel");
		return -EOPNOTSUPP;
	}

	mutex_lock(&as_veth_lock);
	err = wirenic_as_veth_take_over(info, &change);
	mutex_unlock(&as_veth_lock);
	return err;
}

int wirenic_as_veth_stop(struct sk_buff *skb, struct genl_info *info)
{
	int err = wirenic_check_global_access(skb, info);

	if (err)
		return err;

	mutex_lock(&as_veth_lock);
	rtnl_lock();
	err = wirenic_check_veth_holder(info);
	if (!err)
		WRITE_ONCE(holder.net, NULL);
	if (!err && info->attrs[WIRENIC_A_STANDING])
		as_veth = false;
	rtnl_unlock();
	mutex_unlock(&as_veth_lock);

	wirenic_restore_veth();
	return err;
}

/* @reply has room for all of these attributes, so errors are not checked. */
void wirenic_as_veth_describe(struct sk_buff *request, struct sk_buff *reply)
{
	struct wirenic_veth_link list[MAX_LISTED_LINKS];
	unsigned int count;

	mutex_lock(&as_veth_lock);
	if (displaced_veth)
		nla_put_flag(reply, WIRENIC_A_DISPLACED);
	mutex_unlock(&as_veth_lock);

	rtnl_lock();
	if (as_veth)
		nla_put_flag(reply, WIRENIC_A_STANDING);
	if (holder.net)
		nla_put_u32(reply, WIRENIC_A_HOLDER, pid_vnr(holder.pid));
	nla_put_u32(reply, WIRENIC_A_SERVED_LINKS,
		    wirenic_count_links(wirenic_is_served_veth, NULL));
	count = wirenic_count_links(wirenic_is_real_veth, list);
	rtnl_unlock();

	nla_put_u32(reply, WIRENIC_A_VETH_LINKS, count);
	/* A container must not learn the names of links in other namespaces. */
	if (!netlink_capable(request, CAP_SYS_MODULE))
		count = 0;
	nla_put(reply, WIRENIC_A_VETH_LIST, min(count, MAX_LISTED_LINKS) * sizeof(*list), list);
}

int __init wirenic_as_veth_init(struct rtnl_link_ops *ops)
{
	int err;

	veth_ops = ops;
	err = register_netdevice_notifier(&device_notifier);
	if (err || !as_veth)
		return err;

	err = wirenic_register_veth_kind();
	if (!err)
		return 0;
	unregister_netdevice_notifier(&device_notifier);
	if (err != -EEXIST)
		return err;

	pr_err("as_veth: %s\n", IS_BUILTIN(CONFIG_VETH) ?
	       "veth is built into this kernel; use one with CONFIG_VETH=m" :
	       "veth's module is loaded; unload it first, or run 'wirenic as-veth --on'");
	/* modprobe would take EEXIST to mean that wirenic is already loaded. */
	return -EBUSY;
}

/* Call this after wirenic_genl_unregister(), so that nothing can queue the worker again. */
void wirenic_as_veth_exit(void)
{
	flush_work(&restore_veth_work);
	unregister_netdevice_notifier(&device_notifier);
	wirenic_unregister_veth_kind();
	put_pid(holder.pid);
	if (displaced_veth)
		request_module_nowait(WIRENIC_VETH_KIND);
}
