// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>

MODULE_DESCRIPTION("KUnit suites for wirenic");
MODULE_LICENSE("GPL");
