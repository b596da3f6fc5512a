// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the piece of a packet that holds a given offset. Unlike skb_seq_read(), a cursor follows
 * nested frag_lists, can go backwards, and keeps nothing mapped.
 */
#include "cursor.h"

/*
 * Moves to the next skb in depth-first order. Returns NULL at the end, or if it is nested too
 * deeply.
 */
static const struct sk_buff *wirenic_cursor_next_member(struct wirenic_cursor *cursor)
{
	const struct sk_buff *skb = skb_shinfo(cursor->path[cursor->depth])->frag_list;
	unsigned int depth = cursor->depth + 1;

	while (!skb) {
		/*
		 * Do not follow the top skb's next pointer, which belongs to the queue that it is
		 * on.
		 */
		if (!--depth)
			return NULL;
		skb = cursor->path[depth]->next;
	}
	if (unlikely(depth > WIRENIC_CURSOR_DEPTH))
		return NULL;

	cursor->path[depth] = skb;
	cursor->depth = depth;
	cursor->frags = 0;
	return skb;
}

static bool wirenic_cursor_next_piece(struct wirenic_cursor *cursor)
{
	const struct skb_shared_info *shinfo = skb_shinfo(cursor->path[cursor->depth]);
	unsigned int len;

	if (cursor->frags < shinfo->nr_frags) {
		const skb_frag_t *frag = &shinfo->frags[cursor->frags];

		/* Device memory has no page. */
		if (unlikely(!skb_frag_page(frag)))
			return false;
		cursor->frags++;
		cursor->data = skb_frag_address(frag);
		len = skb_frag_size(frag);
	} else {
		const struct sk_buff *member = wirenic_cursor_next_member(cursor);

		if (unlikely(!member))
			return false;
		cursor->data = member->data;
		len = skb_headlen(member);
	}
	cursor->start = cursor->end;
	cursor->end += len;
	return true;
}

/**
 * wirenic_cursor_seek - locate an offset, as m_getptr() does
 * @cursor: moves to the piece that holds @offset; going back restarts from the first
 * @offset: counted from skb->data
 * @len: receives the bytes from @offset to the end of the piece, never 0
 *
 * Return: the byte at @offset, or NULL if that is past the end, below
 * %WIRENIC_CURSOR_DEPTH levels of frag_list, or in or after device memory.
 */
const void *wirenic_cursor_seek(struct wirenic_cursor *cursor, unsigned int offset,
				unsigned int *len)
{
	if (unlikely(offset < cursor->start))
		wirenic_cursor_init(cursor, cursor->path[0]);
	while (offset >= cursor->end)
		if (unlikely(!wirenic_cursor_next_piece(cursor)))
			return NULL;

	*len = cursor->end - offset;
	return cursor->data + (offset - cursor->start);
}
EXPORT_SYMBOL_GPL(wirenic_cursor_seek);

/**
 * wirenic_cursor_copy - skb_copy_bits() that resumes where the last call ended
 * @cursor: moves to the last byte copied
 * @offset: of the first byte, counted from skb->data
 * @to: where to put the bytes
 * @len: how many
 *
 * Return: 0, or -EFAULT if wirenic_cursor_seek() fails for one of them.
 */
int wirenic_cursor_copy(struct wirenic_cursor *cursor, unsigned int offset, void *to,
			unsigned int len)
{
	while (len) {
		unsigned int run;
		const void *from = wirenic_cursor_seek(cursor, offset, &run);

		if (!from)
			return -EFAULT;
		run = min(run, len);
		memcpy(to, from, run);
		to += run;
		offset += run;
		len -= run;
	}
	return 0;
}
EXPORT_SYMBOL_GPL(wirenic_cursor_copy);
