/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_SELFTEST_H
#define WIRENIC_SELFTEST_H

#include <linux/ethtool.h>

int wirenic_selftest_count(void);
void wirenic_selftest_names(u8 *names);
void wirenic_selftest(struct net_device *dev, struct ethtool_test *test, u64 *results);

#endif /* WIRENIC_SELFTEST_H */
