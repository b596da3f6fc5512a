// SPDX-License-Identifier: GPL-2.0
/*
 * Acting on received PAUSE frames. A paused end's packets wait in its transmit rings
 * until a timer starts the arbiter again.
 */
#include <linux/etherdevice.h>

#include "core/pause.h"

#define BITS_PER_QUANTUM	512

const u8 wirenic_pause_address[ETH_ALEN] __aligned(2) = { 0x01, 0x80, 0xc2, 0x00, 0x00, 0x01 };

/* Converts @quanta to nanoseconds, at the link speed that ethtool shows. */
u64 wirenic_pause_ns(const struct wirenic *wn, unsigned int quanta)
{
	u32 megabits = READ_ONCE(wn->speed);

	if (!megabits || megabits == (u32)SPEED_UNKNOWN)
		megabits = SPEED_10000;
	return div_u64((u64)quanta * BITS_PER_QUANTUM * NSEC_PER_USEC, megabits);
}

/* Pauses @wn for @quanta from now, in place of any current pause. BH must be disabled. */
void wirenic_pause(struct wirenic *wn, unsigned int quanta)
{
	struct wirenic_arbiter *arbiter = &wn->tx;

	spin_lock(&arbiter->pause_lock);
	if (quanta || arbiter->paused) {
		WRITE_ONCE(arbiter->paused, true);
		arbiter->pause_end = ktime_add_ns(ktime_get(), wirenic_pause_ns(wn, quanta));
		hrtimer_start(&arbiter->pause_timer, arbiter->pause_end, HRTIMER_MODE_ABS_SOFT);
	}
	spin_unlock(&arbiter->pause_lock);
}

/* Returns true if @wn has acted on the PAUSE frame at @data, which its stack must then not see. */
bool wirenic_pause_receive(struct wirenic *wn, const void *data)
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

/* Called by the timer. If another PAUSE frame has extended the pause, the timer will fire again. */
void wirenic_pause_expire(struct wirenic_arbiter *arbiter)
{
	spin_lock(&arbiter->pause_lock);
	if (!ktime_before(ktime_get(), arbiter->pause_end))
		WRITE_ONCE(arbiter->paused, false);
	spin_unlock(&arbiter->pause_lock);
}

/* Lets the end transmit again at once, if a PAUSE frame had stopped it. */
void wirenic_cancel_pause(struct wirenic *wn)
{
	local_bh_disable();
	wirenic_pause(wn, 0);
	local_bh_enable();
}
