/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHECK_FUNCTIONS_H
#define WIRENIC_CHECK_FUNCTIONS_H

#include <linux/ftrace.h>
#include <linux/netlink.h>

#include "uapi/wirenic_check.h"

int wirenic_functions_add(const struct wirenic_check_function *functions, unsigned int count);
int wirenic_functions_probe(ftrace_func_t handler, struct netlink_ext_ack *extack);
void wirenic_functions_unprobe(void);
void wirenic_functions_clear(void);
const struct wirenic_check_function *wirenic_function_at(unsigned long ip);

#endif /* WIRENIC_CHECK_FUNCTIONS_H */
