/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_CALLS_H
#define WIRENIC_CHECK_CALLS_H

#include "check/check.h"

int wirenic_calls_start(wirenic_xmit_t *xmit, struct netlink_ext_ack *extack);
void wirenic_calls_stop(void);

#endif /* WIRENIC_CHECK_CALLS_H */
