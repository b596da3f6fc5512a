// SPDX-License-Identifier: GPL-2.0
/* The operations of mbuf(9) and STREAMS that Linux lacks, or lacks for a frag_list. */
#include "chain.h"
#include "cursor.h"

/**
 * wirenic_chain_count - count the pieces that follow the linear part
 * @skb: the packet
 *
 * Return: the page frags and members' linear parts that hold at least one byte,
 * as far as a cursor can read.
 */
unsigned int wirenic_chain_count(const struct sk_buff *skb)
{
	unsigned int offset, len, count = 0;
	struct wirenic_cursor cursor;

	wirenic_cursor_init(&cursor, skb);
	for (offset = skb_headlen(skb); wirenic_cursor_seek(&cursor, offset, &len); offset += len)
		count++;
	return count;
}
EXPORT_SYMBOL_GPL(wirenic_chain_count);

/**
 * wirenic_chain_collapse - copy a long chain into fewer pieces, as m_collapse() does
 * @skb: the packet, which may be a clone
 * @max_pieces: the most that may follow the linear part, from 1
 * @gfp: allocation flags
 *
 * Return: 0, or a negative error with the packet as it was.
 */
int wirenic_chain_collapse(struct sk_buff *skb, unsigned int max_pieces, gfp_t gfp)
{
	unsigned int head = skb_headlen(skb), end = skb->len, offset, order, size, i, n = 0;
	struct page *pages[MAX_SKB_FRAGS];
	struct wirenic_cursor cursor;
	int err;

	if (wirenic_chain_count(skb) <= max_pieces)
		return 0;
	if (!max_pieces || skb_shared(skb) || skb_shinfo(skb)->gso_size == GSO_BY_FRAGS)
		return -EINVAL;

	max_pieces = min_t(unsigned int, max_pieces, MAX_SKB_FRAGS);
	order = get_order(DIV_ROUND_UP(skb->data_len, max_pieces));
	size = PAGE_SIZE << order;
	wirenic_cursor_init(&cursor, skb);
	for (offset = head; offset < end; offset += size) {
		err = -ENOMEM;
		pages[n] = alloc_pages(gfp | __GFP_COMP | __GFP_NOWARN, order);
		if (!pages[n])
			goto free;
		err = wirenic_cursor_copy(&cursor, offset, page_address(pages[n++]),
					  min(size, end - offset));
		if (err)
			goto free;
	}
	err = skb_unclone(skb, gfp);
	if (err)
		goto free;

	skb_zcopy_downgrade_managed(skb);
	___pskb_trim(skb, head);
	for (i = 0; i < n; i++)
		skb_add_rx_frag(skb, i, pages[i], 0, min(size, end - skb->len), skb->sk ? 0 : size);
	return 0;

free:
	while (n)
		put_page(pages[--n]);
	return err;
}
EXPORT_SYMBOL_GPL(wirenic_chain_collapse);
