// SPDX-License-Identifier: GPL-2.0
/*
 * A sweep removes the links and namespaces that a run made and left, and nothing else. User space
 * cannot tell who made a link. But a link is registered in the context of the task that asked for
 * it, and so is the loopback device of a new namespace. The sweep adopts its orphans, so a task
 * belongs to the run exactly if it descends from the sweep.
 *
 * Where memory is short a link goes unrecorded, which errs on the side of removing nothing.
 */
#include <linux/module.h>
#include <linux/net_namespace.h>
#include <linux/sched/task.h>
#include <net/rtnetlink.h>

#include "control/leftovers.h"

/* The walk is made under RTNL, and any user can build a long chain of processes. */
#define MAX_GENERATIONS	256

struct wirenic_leftover {
	struct net_device *dev; /* needs no reference: it is forgotten when it is unregistered */
	unsigned int moved_from;
	char former_name[IFNAMSIZ];
};

bool wirenic_current_is_in_run(const struct wirenic_leftovers *leftovers)
{
	struct task_struct *task = current;
	bool found = false;
	unsigned int i;

	if (!leftovers->ancestor)
		return false;
	rcu_read_lock();
	for (i = 0; i < MAX_GENERATIONS && !found && !is_idle_task(task); i++) {
		task = rcu_dereference(task->real_parent);
		found = task_tgid(task) == leftovers->ancestor;
	}
	rcu_read_unlock();
	return found;
}

static void wirenic_leftovers_add(struct wirenic_leftovers *leftovers, struct net_device *dev,
				  unsigned int moved_from)
{
	struct wirenic_leftover *leftover;

	leftover = kzalloc(sizeof(*leftover), GFP_KERNEL_ACCOUNT);
	if (!leftover)
		return;
	leftover->dev = dev;
	leftover->moved_from = moved_from;
	strscpy(leftover->former_name, dev->name, IFNAMSIZ);
	/* A link that is known already keeps its origin. */
	if (xa_insert(&leftovers->links, (unsigned long)dev, leftover, GFP_KERNEL))
		kfree(leftover);
}

void wirenic_leftovers_init(struct wirenic_leftovers *leftovers)
{
	xa_init_flags(&leftovers->links, XA_FLAGS_ACCOUNT);
}

/* Forgets all links, and follows the descendants of @ancestor from now on, or nobody's if NULL. */
void wirenic_leftovers_restart(struct wirenic_leftovers *leftovers, struct pid *ancestor)
{
	struct wirenic_leftover *leftover;
	unsigned long index;

	xa_for_each(&leftovers->links, index, leftover)
		kfree(leftover);
	xa_destroy(&leftovers->links);
	put_pid(leftovers->ancestor);
	leftovers->ancestor = get_pid(ancestor);
	leftovers->namespaces_by_run = 0;
	leftovers->namespaces_by_others = 0;
}

void wirenic_leftovers_link_made(struct wirenic_leftovers *leftovers, struct net_device *dev)
{
	bool by_run = wirenic_current_is_in_run(leftovers);

	if (dev->flags & IFF_LOOPBACK) {
		leftovers->namespaces_by_run += by_run;
		leftovers->namespaces_by_others += !by_run;
	}
	/* What a module makes as it loads, such as bond0, would not come back for the next run. */
	if (by_run && current != leftovers->loader)
		wirenic_leftovers_add(leftovers, dev, 0);
}

/* Called before @dev leaves its namespace. */
void wirenic_leftovers_link_moves(struct wirenic_leftovers *leftovers, struct net_device *dev)
{
	if (wirenic_current_is_in_run(leftovers))
		wirenic_leftovers_add(leftovers, dev, dev_net(dev)->ns.inum);
}

void wirenic_leftovers_link_gone(struct wirenic_leftovers *leftovers, struct net_device *dev)
{
	kfree(xa_erase(&leftovers->links, (unsigned long)dev));
}

void wirenic_leftovers_module_event(struct wirenic_leftovers *leftovers, unsigned long state)
{
	if (state == MODULE_STATE_COMING && wirenic_current_is_in_run(leftovers))
		leftovers->loader = current;
	else if (current == leftovers->loader)
		leftovers->loader = NULL;
}

/*
 * A namespace has its loopback device before it is complete. If its setup then failed, nothing
 * would take back its ID, so it gets none until it is listed.
 */
static int wirenic_nsid_if_alive(struct net *net, struct net *peer)
{
	bool is_listed = false;
	struct net *listed;

	rcu_read_lock();
	for_each_net_rcu(listed)
		is_listed |= net_eq(listed, peer);
	rcu_read_unlock();
	if (!is_listed || !check_net(peer))
		return NETNSA_NSID_NOT_ASSIGNED;
	return peernet2id_alloc(net, peer, GFP_KERNEL);
}

/*
 * Describes the first link at or after @cursor to a reader in @net, and moves @cursor to that link.
 * Returns false if there is none.
 */
bool wirenic_leftovers_next(struct wirenic_leftovers *leftovers, struct net *net,
			    unsigned long *cursor, struct wirenic_run_link *link)
{
	const struct wirenic_leftover *leftover;
	const struct rtnl_link_ops *ops;
	struct net_device *dev;

	ASSERT_RTNL();
	leftover = xa_find(&leftovers->links, cursor, ULONG_MAX, XA_PRESENT);
	if (!leftover)
		return false;

	dev = leftover->dev;
	ops = dev->rtnl_link_ops;
	*link = (struct wirenic_run_link){
		.ifindex = dev->ifindex,
		.flags = dev->flags,
		.netns = dev_net(dev)->ns.inum,
		.link_netns = (ops && ops->get_link_net ? ops->get_link_net(dev) :
							  dev_net(dev))->ns.inum,
		.moved_from = leftover->moved_from,
		.nsid = net_eq(dev_net(dev), net) ? 0 : wirenic_nsid_if_alive(net, dev_net(dev)),
	};
	strscpy(link->name, dev->name, sizeof(link->name));
	strscpy(link->former_name, leftover->former_name, sizeof(link->former_name));
	return true;
}
