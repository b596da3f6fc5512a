/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_CHAIN_H
#define WIRENIC_CHAIN_H

#include <linux/skbuff.h>

unsigned int wirenic_chain_count(const struct sk_buff *skb);
int wirenic_chain_collapse(struct sk_buff *skb, unsigned int max_pieces, gfp_t gfp);

#endif /* WIRENIC_CHAIN_H */
