# SPDX-License-Identifier: GPL-2.0

obj-m := wirenic.o
obj-$(WIRENIC_KUNIT) += kunit/

wirenic-y := $(patsubst $(src)/%.c,%.o,$(wildcard $(src)/driver/*.c))

subdir-ccflags-y := -I$(src) -I$(src)/driver
