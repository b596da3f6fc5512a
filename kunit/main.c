// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/vmalloc.h>

#include "buffer.h"

const u8 *noise;

static int __init wirenic_kunit_init(void)
{
	u8 *bytes = vmalloc(NOISE_LEN);
	struct rnd_state random;

	if (!bytes)
		return -ENOMEM;
	seed_random(&random, 0);
	prandom_bytes_state(&random, bytes, NOISE_LEN);
	noise = bytes;
	return 0;
}

static void __exit wirenic_kunit_exit(void)
{
	vfree(noise);
}

module_init(wirenic_kunit_init);
module_exit(wirenic_kunit_exit);
MODULE_DESCRIPTION("KUnit suites for wirenic");
MODULE_LICENSE("GPL");
