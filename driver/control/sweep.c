// SPDX-License-Identifier: GPL-2.0
/*
 * A sweep belongs to one netlink socket, and ends when that closes. Its ends are those that it
 * adds, or those that are created while the socket holds the template. It sums their counters, also
 * of those that are gone, and tallies their frames. An end can be in one sweep at a time.
 */
#include <linux/module.h>

#include "control/leftovers.h"
#include "control/sweep.h"
#include "wire/tally.h"

struct wirenic_sweep {
	const struct net *net; /* with portid, identifies the socket */
	u32 portid;
	bool unprivileged;
	struct list_head added_ends;
	struct list_head new_ends; /* created under the template, in this run */
	u64 ends_by_others; /* how many of those the run did not create itself */
	u64 former_ends[WIRENIC_STATS]; /* the sums of their counters */
	struct wirenic_tally tally;
	struct wirenic_leftovers leftovers;
	struct list_head list;
};

static const struct genl_family *genl_family __ro_after_init;
static LIST_HEAD(sweeps);
/* Protects all sweeps, and which ends are in them. It nests inside RTNL. */
static DEFINE_MUTEX(sweeps_lock);

static struct wirenic_sweep *wirenic_sweep_find(const struct net *net, u32 portid)
{
	struct wirenic_sweep *sweep;

	lockdep_assert_held(&sweeps_lock);
	list_for_each_entry(sweep, &sweeps, list)
		if (net_eq(sweep->net, net) && sweep->portid == portid)
			return sweep;
	return NULL;
}

static struct wirenic_sweep *wirenic_sweep_asking(const struct sk_buff *request,
						  struct netlink_ext_ack *extack)
{
	struct wirenic_sweep *sweep;

	sweep = wirenic_sweep_find(sock_net(request->sk), NETLINK_CB(request).portid);
	if (!sweep)
		NL_SET_ERR_MSG(extack, "this socket has started no sweep");
	return sweep;
}

static struct wirenic_sweep *wirenic_sweep_of(const struct wirenic *wn)
{
	struct wirenic_tally *tally;

	tally = rcu_dereference_protected(wn->tally, lockdep_is_held(&sweeps_lock));
	return tally ? container_of(tally, struct wirenic_sweep, tally) : NULL;
}

static void wirenic_sweep_join(struct wirenic_sweep *sweep, struct wirenic *wn,
			       struct list_head *ends)
{
	list_add(&wn->swept, ends);
	rcu_assign_pointer(wn->tally, &sweep->tally);
}

static void wirenic_sweep_leave(struct wirenic_sweep *sweep, struct wirenic *wn)
{
	unsigned int i;

	RCU_INIT_POINTER(wn->tally, NULL);
	list_del(&wn->swept);
	for (i = 0; i < WIRENIC_STATS; i++)
		sweep->former_ends[i] += wirenic_stats_total(wn, i);
}

static void wirenic_sweep_release(struct wirenic_sweep *sweep, struct list_head *ends)
{
	while (!list_empty(ends))
		wirenic_sweep_leave(sweep, list_first_entry(ends, struct wirenic, swept));
}

static void wirenic_sweep_free(struct wirenic_sweep *sweep)
{
	wirenic_leftovers_restart(&sweep->leftovers, NULL);
	wirenic_tally_exit(&sweep->tally);
	kfree(sweep);
}

static void wirenic_sweep_unlink(struct wirenic_sweep *sweep)
{
	wirenic_sweep_release(sweep, &sweep->added_ends);
	wirenic_sweep_release(sweep, &sweep->new_ends);
	list_del(&sweep->list);
}

/* Every link that is registered or unregistered costs a look at each sweep, under RTNL. */
static int wirenic_sweep_check_room(const struct wirenic_sweep *new, struct genl_info *info)
{
	const struct wirenic_sweep *sweep;
	unsigned int unprivileged = 0;

	if (wirenic_sweep_find(new->net, new->portid)) {
		GENL_SET_ERR_MSG(info, "this socket has started a sweep already");
		return -EEXIST;
	}
	list_for_each_entry(sweep, &sweeps, list)
		unprivileged += sweep->unprivileged;
	if (new->unprivileged && unprivileged >= WIRENIC_MAX_UNPRIVILEGED_SWEEPS) {
		GENL_SET_ERR_MSG(info, "too many sweeps are running in user namespaces");
		return -ENOSPC;
	}
	return 0;
}

int wirenic_sweep_start(struct sk_buff *skb, struct genl_info *info)
{
	struct wirenic_sweep *sweep = kzalloc(sizeof(*sweep), GFP_KERNEL_ACCOUNT);
	int err;

	if (!sweep)
		return -ENOMEM;
	sweep->net = genl_info_net(info);
	sweep->portid = info->snd_portid;
	sweep->unprivileged = !netlink_capable(skb, CAP_NET_ADMIN);
	INIT_LIST_HEAD(&sweep->added_ends);
	INIT_LIST_HEAD(&sweep->new_ends);
	wirenic_leftovers_init(&sweep->leftovers);
	err = wirenic_tally_init(&sweep->tally, info->attrs[WIRENIC_A_KEEP_FRAMES]);

	mutex_lock(&sweeps_lock);
	err = err ?: wirenic_sweep_check_room(sweep, info);
	if (!err)
		list_add(&sweep->list, &sweeps);
	mutex_unlock(&sweeps_lock);
	if (err)
		wirenic_sweep_free(sweep);
	return err;
}

static bool wirenic_is_in_other_sweep(const struct wirenic *wn, const struct wirenic_sweep *sweep)
{
	return wn && wirenic_sweep_of(wn) && wirenic_sweep_of(wn) != sweep;
}

static int wirenic_sweep_add_end(struct sk_buff *skb, struct genl_info *info, struct net *net)
{
	struct wirenic_sweep *sweep = wirenic_sweep_asking(skb, info->extack);
	struct net_device *dev;
	struct wirenic *wn;

	if (!sweep)
		return -ENOENT;
	if (!netlink_ns_capable(skb, net->user_ns, CAP_NET_ADMIN))
		return -EPERM;
	if (sweep->tally.frames && !netlink_ns_capable(skb, net->user_ns, CAP_NET_RAW)) {
		GENL_SET_ERR_MSG(info, "keeping its frames needs CAP_NET_RAW");
		return -EPERM;
	}
	dev = __dev_get_by_index(net, nla_get_u32(info->attrs[WIRENIC_A_IFINDEX]));
	if (!dev || !netif_is_wirenic(dev)) {
		GENL_SET_ERR_MSG(info, "no wirenic device has that index");
		return -ENODEV;
	}

	/* A sweep puts back the state of the peer too. */
	wn = netdev_priv(dev);
	if (wirenic_is_in_other_sweep(wn, sweep) ||
	    wirenic_is_in_other_sweep(rtnl_dereference(wn->peer), sweep)) {
		GENL_SET_ERR_MSG(info, "another sweep is using it or its peer");
		return -EBUSY;
	}
	if (!wirenic_sweep_of(wn))
		wirenic_sweep_join(sweep, wn, &sweep->added_ends);
	return 0;
}

int wirenic_sweep_add(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *fd = info->attrs[WIRENIC_A_NETNS_FD];
	struct net *net;
	int err;

	if (GENL_REQ_ATTR_CHECK(info, WIRENIC_A_IFINDEX))
		return -EINVAL;
	net = fd ? get_net_ns_by_fd(nla_get_u32(fd)) : get_net(genl_info_net(info));
	if (IS_ERR(net))
		return PTR_ERR(net);

	rtnl_lock();
	mutex_lock(&sweeps_lock);
	err = wirenic_sweep_add_end(skb, info, net);
	mutex_unlock(&sweeps_lock);
	rtnl_unlock();
	put_net(net);
	return err;
}

/* Called for each end that is being created. */
void wirenic_sweep_adopt(struct wirenic *wn)
{
	struct wirenic_sweep *sweep;

	mutex_lock(&sweeps_lock);
	list_for_each_entry(sweep, &sweeps, list) {
		if (wirenic_template_is_held_by(sweep->net, sweep->portid)) {
			wirenic_sweep_join(sweep, wn, &sweep->new_ends);
			sweep->ends_by_others += !wirenic_current_is_in_run(&sweep->leftovers);
			break;
		}
	}
	mutex_unlock(&sweeps_lock);
}

int wirenic_sweep_next_run(struct sk_buff *skb, struct genl_info *info)
{
	struct wirenic_sweep *sweep;

	mutex_lock(&sweeps_lock);
	sweep = wirenic_sweep_asking(skb, info->extack);
	if (sweep) {
		/* Those that still exist have the last run's settings. */
		wirenic_sweep_release(sweep, &sweep->new_ends);
		sweep->ends_by_others = 0;
		wirenic_tally_forget_frames(&sweep->tally);
		wirenic_leftovers_restart(&sweep->leftovers, task_tgid(current));
	}
	mutex_unlock(&sweeps_lock);
	return sweep ? 0 : -ENOENT;
}

static u64 wirenic_sweep_total(const struct wirenic_sweep *sweep, unsigned int stat)
{
	u64 total = sweep->former_ends[stat];
	const struct wirenic *wn;

	list_for_each_entry(wn, &sweep->added_ends, swept)
		total += wirenic_stats_total(wn, stat);
	list_for_each_entry(wn, &sweep->new_ends, swept)
		total += wirenic_stats_total(wn, stat);
	return total;
}

static bool wirenic_fill_counter(struct wirenic_counter *counter, const char *name, u64 value)
{
	strscpy_pad(counter->name, name, sizeof(counter->name));
	counter->value = value;
	return true;
}

static bool wirenic_sweep_get_counter(struct wirenic_sweep *sweep, struct net *net,
				      unsigned long *cursor, void *item)
{
	const struct wirenic_counter of_run[] = {
		{ "ends_by_others", sweep->ends_by_others },
		{ "namespaces_by_others", sweep->leftovers.namespaces_by_others },
		{ "namespaces_by_run", sweep->leftovers.namespaces_by_run },
	};
	unsigned long i = *cursor;

	if (i < WIRENIC_STATS)
		return wirenic_fill_counter(item, wirenic_stats_name(i),
					    wirenic_sweep_total(sweep, i));
	i -= WIRENIC_STATS;
	if (i < WIRENIC_WIRE_COUNTERS)
		return wirenic_fill_counter(item, wirenic_wire_counter_names[i],
					    atomic64_read(&sweep->tally.counter[i]));
	i -= WIRENIC_WIRE_COUNTERS;
	return i < ARRAY_SIZE(of_run) &&
	       wirenic_fill_counter(item, of_run[i].name, of_run[i].value);
}

static bool wirenic_sweep_get_link(struct wirenic_sweep *sweep, struct net *net,
				   unsigned long *cursor, void *item)
{
	return wirenic_leftovers_next(&sweep->leftovers, net, cursor, item);
}

static bool wirenic_sweep_get_frame(struct wirenic_sweep *sweep, struct net *net,
				    unsigned long *index, void *item)
{
	return wirenic_tally_get_frame(&sweep->tally, *index, item);
}

/* Dumps a message for each item of @size bytes that @get finds at or after its cursor. */
static int wirenic_sweep_dump(struct sk_buff *skb, struct netlink_callback *cb, size_t size,
			      bool (*get)(struct wirenic_sweep *sweep, struct net *net,
					  unsigned long *cursor, void *item))
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	unsigned long *cursor = (unsigned long *)&cb->args[0];
	void *item = kzalloc(size, GFP_KERNEL), *header;
	struct wirenic_sweep *sweep;

	if (!item)
		return -ENOMEM;
	mutex_lock(&sweeps_lock);
	sweep = wirenic_sweep_asking(cb->skb, cb->extack);
	for (; sweep && get(sweep, sock_net(cb->skb->sk), cursor, item); ++*cursor) {
		header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
				     genl_family, NLM_F_MULTI, request->cmd);
		if (!header || nla_put(skb, WIRENIC_A_ITEM, size, item)) {
			genlmsg_cancel(skb, header);
			break;
		}
		genlmsg_end(skb, header);
	}
	mutex_unlock(&sweeps_lock);
	kfree(item);
	return sweep ? skb->len : -ENOENT;
}

int wirenic_sweep_dump_counters(struct sk_buff *skb, struct netlink_callback *cb)
{
	return wirenic_sweep_dump(skb, cb, sizeof(struct wirenic_counter),
				  wirenic_sweep_get_counter);
}

int wirenic_sweep_dump_links(struct sk_buff *skb, struct netlink_callback *cb)
{
	int ret;

	rtnl_lock();
	ret = wirenic_sweep_dump(skb, cb, sizeof(struct wirenic_run_link), wirenic_sweep_get_link);
	rtnl_unlock();
	return ret;
}

int wirenic_sweep_dump_frames(struct sk_buff *skb, struct netlink_callback *cb)
{
	return wirenic_sweep_dump(skb, cb, sizeof(struct wirenic_kept_frame),
				  wirenic_sweep_get_frame);
}

void wirenic_sweep_socket_closed(const struct net *net, u32 portid)
{
	struct wirenic_sweep *sweep;

	mutex_lock(&sweeps_lock);
	sweep = wirenic_sweep_find(net, portid);
	if (sweep)
		wirenic_sweep_unlink(sweep);
	mutex_unlock(&sweeps_lock);
	if (sweep) {
		synchronize_net();
		wirenic_sweep_free(sweep);
	}
}

static bool wirenic_sweep_may_see(const struct wirenic_sweep *sweep, const struct net *net)
{
	const struct user_namespace *owner = net->user_ns;

	while (owner && owner != sweep->net->user_ns)
		owner = owner->parent;
	return owner || !sweep->unprivileged;
}

static void wirenic_sweep_forget_link(struct wirenic_sweep *sweep, struct net_device *dev)
{
	wirenic_leftovers_link_gone(&sweep->leftovers, dev);
	if (netif_is_wirenic(dev) && wirenic_sweep_of(netdev_priv(dev)) == sweep)
		wirenic_sweep_leave(sweep, netdev_priv(dev));
}

/* A link that changes its namespace is announced as unregistered, and then as registered. */
static int wirenic_sweep_netdev_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	bool departs = event == NETDEV_UNREGISTER && dev->reg_state == NETREG_REGISTERED;
	static const struct net_device *moving; /* protected by RTNL */
	struct wirenic_sweep *sweep;

	if (event != NETDEV_REGISTER && event != NETDEV_UNREGISTER)
		return NOTIFY_DONE;

	mutex_lock(&sweeps_lock);
	list_for_each_entry(sweep, &sweeps, list) {
		if (departs)
			wirenic_leftovers_link_moves(&sweep->leftovers, dev);
		else if (event == NETDEV_REGISTER && dev != moving)
			wirenic_leftovers_link_made(&sweep->leftovers, dev);
		else if (event == NETDEV_UNREGISTER || !wirenic_sweep_may_see(sweep, dev_net(dev)))
			wirenic_sweep_forget_link(sweep, dev);
	}
	mutex_unlock(&sweeps_lock);
	if (departs || dev == moving)
		moving = departs ? dev : NULL;
	return NOTIFY_DONE;
}

static int wirenic_sweep_module_event(struct notifier_block *block, unsigned long state, void *mod)
{
	struct wirenic_sweep *sweep;

	mutex_lock(&sweeps_lock);
	list_for_each_entry(sweep, &sweeps, list)
		wirenic_leftovers_module_event(&sweep->leftovers, state);
	mutex_unlock(&sweeps_lock);
	return NOTIFY_DONE;
}

/* Ahead of the others, so that none of them can end the chain before it has seen an event. */
static struct notifier_block netdev_notifier = {
	.notifier_call = wirenic_sweep_netdev_event,
	.priority = INT_MAX,
};

static struct notifier_block module_notifier = {
	.notifier_call = wirenic_sweep_module_event,
};

int __init wirenic_sweep_init(const struct genl_family *family)
{
	int err;

	genl_family = family;
	err = register_netdevice_notifier(&netdev_notifier);
	if (err)
		return err;
	err = register_module_notifier(&module_notifier);
	if (err)
		unregister_netdevice_notifier(&netdev_notifier);
	return err;
}

/* A socket does not keep the module loaded. No request can come any more. */
void wirenic_sweep_exit(void)
{
	struct wirenic_sweep *sweep;

	while ((sweep = list_first_entry_or_null(&sweeps, struct wirenic_sweep, list)))
		wirenic_sweep_socket_closed(sweep->net, sweep->portid);
	unregister_module_notifier(&module_notifier);
	unregister_netdevice_notifier(&netdev_notifier);
}
