// SPDX-License-Identifier: GPL-2.0
/*
 * Connects a sender's transmit rings to a receiver's lanes, and disconnects them again, as plugging
 * in a cable does. Also takes back or drops the packets that are on their way between the two. All
 * of this runs under RTNL.
 */
#include "control/control.h"
#include "lane/lane.h"
#include "tx/arbiter.h"
#include "tx/tx.h"

static void wirenic_cable_plug(struct wirenic_inboxes *inboxes)
{
	rcu_assign_pointer(inboxes->arbiter->inboxes, inboxes);
}

/* Connects both directions, if both ends are ready. */
void wirenic_cable_connect(struct wirenic *wn)
{
	struct wirenic *peer = rtnl_dereference(wn->peer);

	if (!wirenic_is_ready(wn) || (!wn->lower && (!peer || !wirenic_is_ready(peer))))
		return;
	wirenic_cable_plug(rtnl_dereference(wn->ingress));
	wirenic_cable_plug(peer ? rtnl_dereference(peer->ingress) : wn->egress);
}

/*
 * Holds the sender's arbiter, and moves each packet that waits for a lane back to its transmit
 * ring. A packet that is partly sent stays in its lane. The caller must call
 * wirenic_arbiter_release().
 */
void wirenic_cable_recall(struct wirenic_inboxes *inboxes)
{
	unsigned int i;

	wirenic_arbiter_hold(inboxes->arbiter);
	for (i = 0; i < inboxes->count; i++) {
		struct wirenic_lane *lane = wirenic_lane_at(inboxes, i);

		spin_lock_bh(&lane->queue.lock);
		wirenic_lane_put_back(lane);
		wirenic_arbiter_recall(inboxes->arbiter, &lane->inbox);
		spin_unlock_bh(&lane->queue.lock);
		cond_resched();
	}
}

/*
 * Drops the packets that have not been sent in full: those of @xsk, or all if it is NULL. The
 * caller must have stopped new ones from being posted.
 */
static void wirenic_cable_flush(struct wirenic_inboxes *inboxes, const struct wirenic_xsk *xsk)
{
	unsigned int i;

	wirenic_cable_recall(inboxes);
	for (i = 0; i < inboxes->count; i++) {
		struct wirenic_lane *lane = wirenic_lane_at(inboxes, i);
		const struct wirenic_descriptor *begun;

		spin_lock_bh(&lane->queue.lock);
		begun = lane->packet.descriptor;
		if (begun && wirenic_descriptor_is_of(begun, xsk))
			wirenic_lane_flush_packet(lane);
		spin_unlock_bh(&lane->queue.lock);
	}
	wirenic_tx_flush(inboxes->arbiter, xsk);
	wirenic_arbiter_release(inboxes->arbiter);
}

/* When this returns, the rings are empty and no lane will make another frame of their packets. */
static void wirenic_cable_unplug(struct wirenic_arbiter *arbiter)
{
	struct wirenic_inboxes *inboxes;

	inboxes = rcu_replace_pointer(arbiter->inboxes, NULL, lockdep_rtnl_is_held());
	if (inboxes)
		wirenic_cable_flush(inboxes, NULL);
}

/* Disconnects both directions of an end that is up, and drops what has not been sent in full. */
void wirenic_cable_disconnect(struct wirenic *wn)
{
	wirenic_cable_unplug(&wn->tx);
	wirenic_cable_unplug(rtnl_dereference(wn->ingress)->arbiter);
}

/* Drops the packets of @xsk before its UMEM goes away. Its sockets must have stopped sending. */
void wirenic_cable_flush_xsk(struct wirenic_arbiter *arbiter, const struct wirenic_xsk *xsk)
{
	struct wirenic_inboxes *inboxes = rtnl_dereference(arbiter->inboxes);

	if (inboxes)
		wirenic_cable_flush(inboxes, xsk);
}
