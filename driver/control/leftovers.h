/* SPDX-License-Identifier: GPL-2.0 */
/* Which links a run of a sweep's command has left behind. */
#ifndef WIRENIC_LEFTOVERS_H
#define WIRENIC_LEFTOVERS_H

#include <linux/netdevice.h>
#include <linux/xarray.h>

#include "uapi/wirenic_sweep.h"

/* The links that the descendants of one process have made or moved */
struct wirenic_leftovers {
	struct pid *ancestor; /* NULL before the first run */
	const struct task_struct *loader; /* a descendant that is loading a module; only compared */
	u64 namespaces_by_run;
	u64 namespaces_by_others;
	struct xarray links; /* struct wirenic_leftover, by the address of the net_device */
};

/* The caller serializes the calls for one struct. */
void wirenic_leftovers_init(struct wirenic_leftovers *leftovers);
void wirenic_leftovers_restart(struct wirenic_leftovers *leftovers, struct pid *ancestor);
bool wirenic_current_is_in_run(const struct wirenic_leftovers *leftovers);
void wirenic_leftovers_link_made(struct wirenic_leftovers *leftovers, struct net_device *dev);
void wirenic_leftovers_link_moves(struct wirenic_leftovers *leftovers, struct net_device *dev);
void wirenic_leftovers_link_gone(struct wirenic_leftovers *leftovers, struct net_device *dev);
void wirenic_leftovers_module_event(struct wirenic_leftovers *leftovers, unsigned long state);
bool wirenic_leftovers_next(struct wirenic_leftovers *leftovers, struct net *net,
			    unsigned long *cursor, struct wirenic_run_link *link);

#endif /* WIRENIC_LEFTOVERS_H */
