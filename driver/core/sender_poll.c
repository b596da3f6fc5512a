// SPDX-License-Identifier: GPL-2.0
/* Each CPU's list of pending sender polls, and the NAPI in which it runs them. */
#include "core/sender_poll.h"

struct wirenic_sender_poller __percpu *wirenic_sender_pollers __ro_after_init;

/* A NAPI needs a net_device, but the pollers serve all links, so they get a dummy. */
static struct net_device *napi_dev;

/* Keeps the poller's count of urgent polls in step. The caller holds the poller's lock. */
static void wirenic_sender_poll_set_urgent(struct wirenic_sender_poller *poller,
					   struct wirenic_sender_poll *poll,
					   const struct wirenic_ring *urgent_ring)
{
	WRITE_ONCE(poller->urgent, poller->urgent + !!urgent_ring - !!poll->urgent_ring);
	WRITE_ONCE(poll->urgent_ring, urgent_ring);
}

/*
 * Makes this CPU work on the lane of @inbox in its next receive softirq. If
 * @urgent_ring is not NULL, it is a ring that feeds @inbox and is in danger of
 * overflowing.
 */
void wirenic_sender_poll_schedule(struct wirenic_inbox *inbox,
				  const struct wirenic_ring *urgent_ring)
{
	struct wirenic_sender_poller *poller = this_cpu_ptr(wirenic_sender_pollers);
	struct wirenic_sender_poll *poll = this_cpu_ptr(inbox->sender_polls);

	wirenic_inbox_share(inbox);
	spin_lock(&poller->lock);
	if (urgent_ring)
		wirenic_sender_poll_set_urgent(poller, poll, urgent_ring);
	/*
	 * A packet that is sent from a softirq is being forwarded. Its lane goes first,
	 * because a chain of devices has to drain from the far end.
	 */
	if (urgent_ring && in_serving_softirq())
		list_move(&poll->list, &poller->polls);
	else if (list_empty(&poll->list))
		list_add_tail(&poll->list, &poller->polls);
	spin_unlock(&poller->lock);
	napi_schedule(&poller->napi);
}

/*
 * Returns this CPU's next poll, or NULL. The poll stays on the list, and is not freed
 * while BH stays disabled.
 */
struct wirenic_sender_poll *wirenic_sender_poll_first(void)
{
	struct wirenic_sender_poller *poller = this_cpu_ptr(wirenic_sender_pollers);
	struct wirenic_sender_poll *poll;

	spin_lock(&poller->lock);
	poll = list_first_entry_or_null(&poller->polls, struct wirenic_sender_poll, list);
	spin_unlock(&poller->lock);
	return poll;
}

/* Ends the poll's urgency, and moves it behind the others. */
void wirenic_sender_poll_defer(struct wirenic_sender_poll *poll)
{
	struct wirenic_sender_poller *poller = this_cpu_ptr(wirenic_sender_pollers);

	spin_lock(&poller->lock);
	wirenic_sender_poll_set_urgent(poller, poll, NULL);
	/* wirenic_sender_polls_cancel() may have removed it in the meantime. */
	if (!list_empty(&poll->list))
		list_move_tail(&poll->list, &poller->polls);
	spin_unlock(&poller->lock);
}

static void wirenic_sender_poll_unlink(struct wirenic_sender_poller *poller,
				       struct wirenic_sender_poll *poll)
{
	spin_lock(&poller->lock);
	wirenic_sender_poll_set_urgent(poller, poll, NULL);
	list_del_init(&poll->list);
	spin_unlock(&poller->lock);
}

void wirenic_sender_poll_complete(struct wirenic_sender_poll *poll)
{
	wirenic_sender_poll_unlink(this_cpu_ptr(wirenic_sender_pollers), poll);
}

int wirenic_sender_polls_alloc(struct wirenic_inbox *inbox)
{
	int cpu;

	inbox->sender_polls = alloc_percpu_gfp(struct wirenic_sender_poll, GFP_KERNEL_ACCOUNT);
	if (!inbox->sender_polls)
		return -ENOMEM;
	for_each_possible_cpu(cpu) {
		struct wirenic_sender_poll *poll = per_cpu_ptr(inbox->sender_polls, cpu);

		INIT_LIST_HEAD(&poll->list);
		poll->inbox = inbox;
	}
	return 0;
}

/*
 * Call this once no sender can reach @inbox. A sender poll that is already running may
 * go on using the inbox until an RCU grace period has passed.
 */
void wirenic_sender_polls_cancel(struct wirenic_inbox *inbox)
{
	int cpu;

	if (!READ_ONCE(inbox->shared))
		return;
	local_bh_disable();
	for_each_possible_cpu(cpu)
		wirenic_sender_poll_unlink(per_cpu_ptr(wirenic_sender_pollers, cpu),
					   per_cpu_ptr(inbox->sender_polls, cpu));
	local_bh_enable();
}

static void wirenic_sender_poller_schedule(void *unused)
{
	napi_schedule(&this_cpu_ptr(wirenic_sender_pollers)->napi);
}

/* Makes every CPU run the receive softirq once, even if it has no sender poll pending. */
void wirenic_sender_pollers_kick(void)
{
	local_bh_disable();
	on_each_cpu(wirenic_sender_poller_schedule, NULL, true);
	local_bh_enable();
}

int __init wirenic_sender_pollers_init(int (*napi_poll)(struct napi_struct *napi, int budget))
{
	int cpu;

	napi_dev = alloc_netdev_dummy(0);
	if (!napi_dev)
		return -ENOMEM;
	wirenic_sender_pollers = alloc_percpu(struct wirenic_sender_poller);
	if (!wirenic_sender_pollers) {
		free_netdev(napi_dev);
		return -ENOMEM;
	}

	for_each_possible_cpu(cpu) {
		struct wirenic_sender_poller *poller = per_cpu_ptr(wirenic_sender_pollers, cpu);

		spin_lock_init(&poller->lock);
		INIT_LIST_HEAD(&poller->polls);
		set_bit(NAPI_STATE_NO_BUSY_POLL, &poller->napi.state);
		netif_napi_add(napi_dev, &poller->napi, napi_poll);
		napi_enable(&poller->napi);
	}
	return 0;
}

void wirenic_sender_pollers_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		struct napi_struct *napi = &per_cpu_ptr(wirenic_sender_pollers, cpu)->napi;

		napi_disable(napi);
		__netif_napi_del(napi);
	}
	synchronize_net();
	free_percpu(wirenic_sender_pollers);
	free_netdev(napi_dev);
}
