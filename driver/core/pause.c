// SPDX-License-Identifier: GPL-2.0
/* A paused end's packets wait in its peer's lanes, which is to say in its own transmit rings. */
#include <linux/etherdevice.h>

#include "core/inbox.h"
#include "core/pause.h"

#define BITS_PER_QUANTUM	512

const u8 wirenic_pause_address[ETH_ALEN] __aligned(2) = { 0x01, 0x80, 0xc2, 0x00, 0x00, 0x01 };

/* At the speed that ethtool shows */
u64 wirenic_pause_ns(const struct wirenic *wn, unsigned int quanta)
{
	u32 megabits = READ_ONCE(wn->speed);

	if (!megabits || megabits == (u32)SPEED_UNKNOWN)
		megabits = SPEED_10000;
	return div_u64((u64)quanta * BITS_PER_QUANTUM * NSEC_PER_USEC, megabits);
}

/* Replaces any pause that @wn is in. With BH off. */
void wirenic_pause(struct wirenic *wn, unsigned int quanta)
{
	ktime_t end = quanta ? ktime_add_ns(ktime_get(), wirenic_pause_ns(wn, quanta)) : 0;
	const struct wirenic *peer = wirenic_dereference(wn->peer);
	const struct wirenic_inboxes *inboxes;
	unsigned int i;

	if (atomic64_xchg(&wn->flow_control.paused_until, end) <= end || !peer)
		return;

	/* Their timers are set for later. */
	inboxes = wirenic_dereference(peer->ingress);
	for (i = 0; inboxes && i < inboxes->count; i++)
		napi_schedule(inboxes->inbox[i]->napi);
}

/* Returns true if @wn has acted on a PAUSE frame, which is then not for its stack. */
bool wirenic_pause_obey(struct wirenic *wn, const void *data)
{
	struct wirenic_pause_frame frame __aligned(2);

	if (!READ_ONCE(wn->flow_control.rx))
		return false;
	memcpy(&frame, data, sizeof(frame));
	if (!ether_addr_equal(frame.eth.h_dest, wirenic_pause_address) &&
	    !ether_addr_equal(frame.eth.h_dest, wn->dev->dev_addr))
		return false;
	wirenic_pause(wn, ntohs(frame.quanta));
	return true;
}

/* When @wn may send again; 0 if it may now. */
ktime_t wirenic_pause_end(struct wirenic *wn)
{
	ktime_t end = atomic64_read(&wn->flow_control.paused_until);

	if (ktime_after(end, ktime_get()))
		return end;
	atomic64_cmpxchg(&wn->flow_control.paused_until, end, 0);
	return 0;
}
