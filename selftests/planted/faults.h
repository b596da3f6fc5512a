/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_PLANTED_FAULTS_H
#define WIRENIC_PLANTED_FAULTS_H

#include <linux/skbuff.h>

/* A packet with this mark is dropped before it can reach a socket. */
#define PLANTED_MARK	0x706c616e

struct planted_fault {
	const char *name;
	/* Gets an IPv4 packet at its network header, and returns netfilter's verdict. */
	unsigned int (*plant)(struct sk_buff *skb);
	unsigned int hooknum;
	bool needs_gso;
};

const struct planted_fault *planted_find(const char *name);
/* Frees the clone that a fault has left, if any. */
void planted_release(void);
void planted_flush(void);

#endif /* WIRENIC_PLANTED_FAULTS_H */
