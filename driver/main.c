// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

MODULE_DESCRIPTION("Virtual Ethernet pair that performs its offloads");
MODULE_LICENSE("GPL");
