/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_HOOKS_H
#define WIRENIC_CHECK_HOOKS_H

#include <linux/netlink.h>

int wirenic_hooks_start(struct netlink_ext_ack *extack);
void wirenic_hooks_stop(void);

#endif /* WIRENIC_CHECK_HOOKS_H */
