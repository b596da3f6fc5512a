/* SPDX-License-Identifier: GPL-2.0 */
/* Refusing a request with a message, and the refusals of the settings lacks and refuses. */
#ifndef WIRENIC_REFUSE_H
#define WIRENIC_REFUSE_H

#include "core/end.h"

/*
 * A set of settings that a request or an end's state is held against, and where to report what
 * they forbid. The config is not yet the end's own while a change is being checked.
 */
struct wirenic_judge {
	struct wirenic *wn;
	const struct wirenic_config *config;
	struct netlink_ext_ack *extack; /* NULL for the operations that have none */
};

/* Returns a judge that goes by the end's current settings. */
static inline struct wirenic_judge wirenic_judge(struct wirenic *wn, struct netlink_ext_ack *extack)
{
	return (struct wirenic_judge){ wn, wirenic_config(wn), extack };
}

int wirenic_refuse(struct net_device *dev, struct netlink_ext_ack *extack, int err,
		   const char *reason);
__printf(3, 4) int wirenic_forbid(const struct wirenic_judge *judge, int err, const char *format,
				  ...);
int wirenic_check_lacks(struct wirenic *wn, enum wirenic_lacks operation,
			struct netlink_ext_ack *extack);
int wirenic_check_refuses(struct wirenic *wn, enum wirenic_refuses change,
			  struct netlink_ext_ack *extack);

#endif /* WIRENIC_REFUSE_H */
