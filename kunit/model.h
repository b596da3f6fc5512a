/* SPDX-License-Identifier: GPL-2.0 */
/* A few packets that share what they can, each beside a flat copy of what it must hold. */
#ifndef WIRENIC_KUNIT_MODEL_H
#define WIRENIC_KUNIT_MODEL_H

#include "buffer.h"

#define MODEL_SLOTS	3
#define MODEL_LEN	300

struct slot {
	struct sk_buff *skb;
	unsigned int len;
	u8 bytes[MODEL_LEN];
};

struct model {
	struct rnd_state random;
	struct slot slots[MODEL_SLOTS];
	/* Set before each operation: a packet, another slot, and a range of the packet */
	struct slot *it, *other;
	unsigned int offset, len;
	/* External storage that has not been released */
	int attached;
};

/* run() returns 0, -ENOMEM with every packet as it was, or -EDOM for a wrong result. */
struct operation {
	const char *name;
	int (*run)(struct model *m);
	bool allocates;
};

#define OPERATION_COUNT	29
/* The first needs no packet, and puts one in the other slot. */
extern const struct operation operations[OPERATION_COUNT];

#endif /* WIRENIC_KUNIT_MODEL_H */
