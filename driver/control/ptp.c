// SPDX-License-Identifier: GPL-2.0
/* Exposes an end's clock, from core/clock.h, as a PTP hardware clock. */
#include <linux/ptp_clock_kernel.h>

#include "control/ptp.h"

/* A servo must be able to cancel the largest ptp-drift, and still catch up. */
#define MAX_CORRECTION_PPB	(10 * WIRENIC_MAX_PTP_DRIFT)

struct wirenic_ptp {
	struct ptp_clock_info info;
	struct ptp_clock *device;
	struct wirenic_clock *clock;
};

static struct wirenic_clock *wirenic_ptp_to_clock(struct ptp_clock_info *info)
{
	return container_of(info, struct wirenic_ptp, info)->clock;
}

static int wirenic_ptp_adjfine(struct ptp_clock_info *info, long scaled_ppm)
{
	/* The PTP core's range check can overflow, and then lets huge values through. */
	const s64 limit = ((s64)MAX_CORRECTION_PPB << 16) / 1000;

	wirenic_clock_correct(wirenic_ptp_to_clock(info), clamp_t(s64, scaled_ppm, -limit, limit));
	return 0;
}

static int wirenic_ptp_adjtime(struct ptp_clock_info *info, s64 ns)
{
	wirenic_clock_step(wirenic_ptp_to_clock(info), ns);
	return 0;
}

static int wirenic_ptp_gettimex(struct ptp_clock_info *info, struct timespec64 *time,
				struct ptp_system_timestamp *system)
{
	ktime_t raw;

	ptp_read_system_prets(system);
	raw = ktime_get_raw();
	ptp_read_system_postts(system);
	*time = ktime_to_timespec64(wirenic_clock_at(wirenic_ptp_to_clock(info), raw));
	return 0;
}

/* The clock is computed from CLOCK_MONOTONIC_RAW, so one snapshot gives both times exactly. */
static int wirenic_ptp_getcrosststamp(struct ptp_clock_info *info,
				      struct system_device_crosststamp *stamp)
{
	struct system_time_snapshot now;

#ifdef HAVE_SNAPSHOT_ID
	/* An auxiliary clock's raw time is not the one that ours is derived from. */
	if (stamp->clock_id >= MAX_CLOCKS)
		return -EOPNOTSUPP;
	ktime_get_snapshot_id(stamp->clock_id, &now);
	if (!now.valid)
		return -ENODEV;
	stamp->sys_systime = now.systime;
	stamp->sys_monoraw = now.monoraw;
#else
	ktime_get_snapshot(&now);
	stamp->sys_realtime = now.real;
	stamp->sys_monoraw = now.raw;
#endif
	stamp->device = wirenic_clock_at(wirenic_ptp_to_clock(info), stamp->sys_monoraw);
	return 0;
}

static int wirenic_ptp_settime(struct ptp_clock_info *info, const struct timespec64 *time)
{
	wirenic_clock_set(wirenic_ptp_to_clock(info), timespec64_to_ktime(*time));
	return 0;
}

/* There are no pins or periodic outputs, but older kernels call this without a check for NULL. */
static int wirenic_ptp_enable(struct ptp_clock_info *info, struct ptp_clock_request *request,
			      int on)
{
	return -EOPNOTSUPP;
}

static const struct ptp_clock_info clock_ops = {
	.owner		= THIS_MODULE,
	.name		= WIRENIC_KIND,
	.max_adj	= MAX_CORRECTION_PPB,
	.adjfine	= wirenic_ptp_adjfine,
	.adjtime	= wirenic_ptp_adjtime,
	.gettimex64	= wirenic_ptp_gettimex,
	.getcrosststamp	= wirenic_ptp_getcrosststamp,
	.settime64	= wirenic_ptp_settime,
	.enable		= wirenic_ptp_enable,
};

/*
 * PTP devices are not namespaced: each wakes the host's udev, and only the host's root can open it.
 * So an end in a user namespace gets timestamps but no device, and cannot use up the device
 * numbers.
 */
static bool wirenic_ptp_may_register(const struct wirenic *wn)
{
	return IS_ENABLED(CONFIG_PTP_1588_CLOCK) && !wirenic_is_unprivileged(wn->dev);
}

static int wirenic_ptp_register(struct wirenic *wn)
{
	struct wirenic_ptp *ptp = kzalloc(sizeof(*ptp), GFP_KERNEL_ACCOUNT);
	int err;

	if (!ptp)
		return -ENOMEM;

	ptp->info = clock_ops;
	ptp->clock = &wn->clock;
	/* Give it no parent, because the net_device's place in sysfs changes with its namespace. */
	ptp->device = ptp_clock_register(&ptp->info, NULL);
	err = PTR_ERR_OR_ZERO(ptp->device);
	if (err) {
		kfree(ptp);
		return err;
	}
	wn->ptp = ptp;
	WRITE_ONCE(wn->phc_index, ptp_clock_index(ptp->device));
	return 0;
}

void wirenic_ptp_init(struct wirenic *wn)
{
	wirenic_clock_init(&wn->clock);
	wn->phc_index = -1;
}

void wirenic_ptp_stop(struct wirenic *wn)
{
	WRITE_ONCE(wn->phc_index, -1);
	if (wn->ptp)
		ptp_clock_unregister(wn->ptp->device);
	kfree(wn->ptp);
	wn->ptp = NULL;
}

static int wirenic_ptp_start(struct wirenic *wn)
{
	wirenic_clock_correct(&wn->clock, 0);
	wirenic_clock_set(&wn->clock, ktime_get_real());
	return wirenic_ptp_may_register(wn) ? wirenic_ptp_register(wn) : 0;
}

/* Call this before @settings replace the end's current ones. On failure the clock stays off. */
int wirenic_ptp_apply(struct wirenic *wn, const struct wirenic_settings *settings)
{
	const struct wirenic_settings *old = wirenic_settings(wn);
	int err = settings->ptp && !old->ptp ? wirenic_ptp_start(wn) : 0;

	if (err)
		return err;
	if (!settings->ptp && old->ptp)
		wirenic_ptp_stop(wn);
	if (settings->ptp_drift != old->ptp_drift)
		wirenic_clock_set_drift(&wn->clock, settings->ptp_drift);
	return 0;
}
