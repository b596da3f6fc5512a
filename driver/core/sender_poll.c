// SPDX-License-Identifier: GPL-2.0
/* Each CPU's list of debts, and the NAPI in which it pays them. */
#include "core/sender_poll.h"

struct wirenic_sender_poller __percpu *wirenic_sender_pollers __ro_after_init;

/* A NAPI needs a device, and these serve every link. */
static struct net_device *napi_dev;

static void set_crowded(struct wirenic_sender_poller *debtor, struct wirenic_sender_poll *debt,
			const struct wirenic_ring *crowded)
{
	WRITE_ONCE(debtor->urgent, debtor->urgent + !!crowded - !!debt->crowded);
	WRITE_ONCE(debt->crowded, crowded);
}

/* It is urgent if there is a @crowded ring, which leads to @inbox and could overflow. */
void wirenic_sender_poll_schedule(struct wirenic_inbox *inbox, const struct wirenic_ring *crowded)
{
	struct wirenic_sender_poller *debtor = this_cpu_ptr(wirenic_sender_pollers);
	struct wirenic_sender_poll *debt = this_cpu_ptr(inbox->sender_polls);

	wirenic_inbox_share(inbox);
	spin_lock(&debtor->lock);
	if (crowded)
		set_crowded(debtor, debt, crowded);
	/* What a softirq sends is forwarded, and a path has to drain from its far end. */
	if (crowded && in_serving_softirq())
		list_move(&debt->list, &debtor->polls);
	else if (list_empty(&debt->list))
		list_add_tail(&debt->list, &debtor->polls);
	spin_unlock(&debtor->lock);
	napi_schedule(&debtor->napi);
}

/* NULL if there is none. It stays on the list, and in memory for as long as BH is off. */
struct wirenic_sender_poll *wirenic_sender_poll_first(void)
{
	struct wirenic_sender_poller *debtor = this_cpu_ptr(wirenic_sender_pollers);
	struct wirenic_sender_poll *debt;

	spin_lock(&debtor->lock);
	debt = list_first_entry_or_null(&debtor->polls, struct wirenic_sender_poll, list);
	spin_unlock(&debtor->lock);
	return debt;
}

/* It is no longer urgent, and the others come first. */
void wirenic_sender_poll_defer(struct wirenic_sender_poll *debt)
{
	struct wirenic_sender_poller *debtor = this_cpu_ptr(wirenic_sender_pollers);

	spin_lock(&debtor->lock);
	set_crowded(debtor, debt, NULL);
	/* It may have been forgiven meanwhile. */
	if (!list_empty(&debt->list))
		list_move_tail(&debt->list, &debtor->polls);
	spin_unlock(&debtor->lock);
}

static void clear(struct wirenic_sender_poller *debtor, struct wirenic_sender_poll *debt)
{
	spin_lock(&debtor->lock);
	set_crowded(debtor, debt, NULL);
	list_del_init(&debt->list);
	spin_unlock(&debtor->lock);
}

void wirenic_sender_poll_complete(struct wirenic_sender_poll *debt)
{
	clear(this_cpu_ptr(wirenic_sender_pollers), debt);
}

int wirenic_sender_polls_alloc(struct wirenic_inbox *inbox)
{
	int cpu;

	inbox->sender_polls = alloc_percpu_gfp(struct wirenic_sender_poll, GFP_KERNEL_ACCOUNT);
	if (!inbox->sender_polls)
		return -ENOMEM;
	for_each_possible_cpu(cpu) {
		struct wirenic_sender_poll *debt = per_cpu_ptr(inbox->sender_polls, cpu);

		INIT_LIST_HEAD(&debt->list);
		debt->inbox = inbox;
	}
	return 0;
}

/* Once no sender can reach @inbox. A CPU that is paying may use it until a grace period ends. */
void wirenic_sender_polls_cancel(struct wirenic_inbox *inbox)
{
	int cpu;

	if (!READ_ONCE(inbox->shared))
		return;
	local_bh_disable();
	for_each_possible_cpu(cpu)
		clear(per_cpu_ptr(wirenic_sender_pollers, cpu),
		      per_cpu_ptr(inbox->sender_polls, cpu));
	local_bh_enable();
}

static void schedule_debtor(void *unused)
{
	napi_schedule(&this_cpu_ptr(wirenic_sender_pollers)->napi);
}

/* Makes every CPU run the receive softirq once, whether or not it owes anything. */
void wirenic_sender_pollers_kick(void)
{
	local_bh_disable();
	on_each_cpu(schedule_debtor, NULL, true);
	local_bh_enable();
}

int __init wirenic_sender_pollers_init(int (*poll)(struct napi_struct *napi, int budget))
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
		struct wirenic_sender_poller *debtor = per_cpu_ptr(wirenic_sender_pollers, cpu);

		spin_lock_init(&debtor->lock);
		INIT_LIST_HEAD(&debtor->polls);
		set_bit(NAPI_STATE_NO_BUSY_POLL, &debtor->napi.state);
		netif_napi_add(napi_dev, &debtor->napi, poll);
		napi_enable(&debtor->napi);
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
