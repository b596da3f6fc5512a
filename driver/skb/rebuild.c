// SPDX-License-Identifier: GPL-2.0
/*
 * Gathers the bytes that are to follow a packet's linear part in a struct wirenic_tail, and then
 * attaches them to the packet.
 */
#include <net/sock.h>

#include "cursor.h"
#include "skb/rebuild.h"

static struct sk_buff *wirenic_tail_add_member(struct wirenic_tail *tail, struct sk_buff *member)
{
	if (!member) {
		tail->err = -ENOMEM;
		return NULL;
	}
	if (tail->last)
		tail->last->next = member;
	else
		tail->first = member;
	tail->last = member;
	return member;
}

/* Adds @len contiguous bytes for the caller to fill. */
void *wirenic_tail_reserve(struct wirenic_tail *tail, unsigned int len)
{
	if (tail->err || !wirenic_tail_add_member(tail, alloc_skb(len, tail->gfp | __GFP_NOWARN)))
		return NULL;
	return __skb_put(tail->last, len);
}

/* Adds a copy of @data, or zeros if it is NULL. */
void wirenic_tail_copy(struct wirenic_tail *tail, const void *data, unsigned int len)
{
	unsigned int done, run;

	for (done = 0; done < len; done += run) {
		void *to;

		run = min_t(unsigned int, len - done, SKB_WITH_OVERHEAD(PAGE_SIZE));
		to = wirenic_tail_reserve(tail, run);
		if (!to)
			return;
		if (data)
			memcpy(to, data + done, run);
		else
			memset(to, 0, run);
	}
}

/*
 * Returns what a new frag adds to truesize. A frag pins its whole page, so the page is counted in
 * full, unless the previous frag lies earlier in the same page and has counted it.
 */
static unsigned int wirenic_frag_truesize(const struct sk_buff *skb, struct page *page,
					  unsigned int offset)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);

	if (shinfo->nr_frags) {
		const skb_frag_t *last = &shinfo->frags[shinfo->nr_frags - 1];

		if (skb_frag_page(last) == page &&
		    skb_frag_off(last) + skb_frag_size(last) <= offset)
			return 0;
	}
	return page_size(compound_head(page));
}

/* Takes a reference to @page, and to @owner if there is one. */
static bool wirenic_tail_add_frag(struct wirenic_tail *tail, struct page *page, unsigned int offset,
				  unsigned int len, struct ubuf_info *owner)
{
	struct sk_buff *member = tail->last;

	if (tail->err)
		return false;
	if (!member || member->cloned || skb_zcopy(member) != owner ||
	    skb_shinfo(member)->nr_frags == MAX_SKB_FRAGS) {
		if (!wirenic_tail_reserve(tail, 0))
			return false;
		member = tail->last;
		skb_zcopy_set(member, owner, NULL);
	}
	get_page(page);
	skb_add_rx_frag(member, skb_shinfo(member)->nr_frags, page, offset, len,
			max(wirenic_frag_truesize(member, page, offset), len));
	return true;
}

/* As wirenic_tail_reserve(), but the bytes are a frag in a new page of @order. */
void *wirenic_tail_reserve_pages(struct wirenic_tail *tail, unsigned int order, unsigned int len)
{
	struct page *page;
	bool added;

	if (tail->err)
		return NULL;
	page = alloc_pages(tail->gfp | __GFP_COMP | __GFP_NOWARN, order);
	if (!page) {
		tail->err = -ENOMEM;
		return NULL;
	}
	added = wirenic_tail_add_frag(tail, page, 0, len, NULL);
	put_page(page);
	return added ? page_address(page) : NULL;
}

/*
 * Adds part of @page by reference. @owner, if not NULL, is completed when the bytes have no user
 * left.
 */
void wirenic_tail_borrow(struct wirenic_tail *tail, struct page *page, unsigned int offset,
			 unsigned int len, struct ubuf_info *owner)
{
	tail->borrowed = true;
	wirenic_tail_add_frag(tail, page, offset, len, owner);
}

static void wirenic_tail_share_piece(struct wirenic_tail *tail, const struct wirenic_cursor *cursor,
				     const u8 *data, unsigned int len)
{
	struct sk_buff *holder = (struct sk_buff *)cursor->path[cursor->depth];
	const struct skb_shared_info *shinfo = skb_shinfo(holder);
	unsigned int skip = data - cursor->data;

	/* Without SKBFL_DONT_ORPHAN, the owner of zero-copy pages cannot track a second user. */
	if (skb_zcopy(holder) && !(shinfo->flags & SKBFL_DONT_ORPHAN)) {
		wirenic_tail_copy(tail, data, len);
	} else if (cursor->frags) {
		const skb_frag_t *frag = &shinfo->frags[cursor->frags - 1];

		wirenic_tail_borrow(tail, skb_frag_page(frag), skb_frag_off(frag) + skip, len,
				    skb_zcopy(holder));
		if (!tail->err && (skb_has_shared_frag(holder) ||
				   skb_has_shared_frag(cursor->path[0])))
			skb_shinfo(tail->last)->flags |= SKBFL_SHARED_FRAG;
	} else if (shinfo->nr_frags || shinfo->frag_list) {
		/*
		 * A clone would bring this skb's frags and frag_list along, so copy its linear
		 * part.
		 */
		wirenic_tail_copy(tail, data, len);
	} else if (wirenic_tail_add_member(tail, skb_clone(holder, tail->gfp))) {
		__skb_pull(tail->last, skip);
		__skb_trim(tail->last, len);
	}
}

/* Adds @skb's bytes from @offset up to @end, by reference where possible and otherwise by copy. */
void wirenic_tail_share(struct wirenic_tail *tail, struct sk_buff *skb, unsigned int offset,
			unsigned int end)
{
	struct wirenic_cursor cursor;
	unsigned int len;

	wirenic_cursor_init(&cursor, skb);
	for (; offset < end && !tail->err; offset += len) {
		const void *data = wirenic_cursor_seek(&cursor, offset, &len);

		if (!data) {
			tail->err = -EFAULT;
			return;
		}
		wirenic_tail_share_piece(tail, &cursor, data, min(len, end - offset));
	}
}

/*
 * An skb's destructor uncharges its truesize from the socket. So truesize may change only if no
 * socket was charged, or if the charge can be raised to match.
 */
static void wirenic_set_truesize(struct sk_buff *skb, unsigned int truesize)
{
	if (!skb->sk || skb->destructor == sock_edemux) {
		skb->truesize = truesize;
	} else if (skb->destructor == sock_wfree && truesize > skb->truesize) {
		refcount_add(truesize - skb->truesize, &skb->sk->sk_wmem_alloc);
		skb->truesize = truesize;
	}
}

/* Hangs the tail on @link, and adds it to @skb's length. Returns the truesize of its members. */
static unsigned int wirenic_tail_link(struct wirenic_tail *tail, struct sk_buff *skb,
				      struct sk_buff **link)
{
	unsigned int truesize = 0;
	struct sk_buff *member;

	*link = tail->first;
	for (member = tail->first; member; member = member->next) {
		skb->len += member->len;
		skb->data_len += member->len;
		skb_shinfo(skb)->flags |= skb_shinfo(member)->flags & SKBFL_SHARED_FRAG;
		truesize += member->truesize;
	}
	return truesize;
}

/*
 * If the tail's first member holds only frags, moves them into @skb itself, so that most packets
 * need no frag_list. Returns their truesize.
 */
static unsigned int wirenic_tail_move_frags(struct wirenic_tail *tail, struct sk_buff *skb)
{
	struct skb_shared_info *to = skb_shinfo(skb), *from;
	struct sk_buff *member = tail->first;
	unsigned int truesize;

	if (!member || skb_headlen(member) || skb_zcopy(member))
		return 0;
	/*
	 * We hold only a plain reference to a borrowed page. An skb with pp_recycle would release
	 * it as if that were a page_pool reference.
	 */
	if (skb->pp_recycle && tail->borrowed)
		return 0;

	from = skb_shinfo(member);
	memcpy(to->frags, from->frags, from->nr_frags * sizeof(*from->frags));
	swap(to->nr_frags, from->nr_frags);
	to->flags |= from->flags & SKBFL_SHARED_FRAG;
	skb->pfmemalloc |= member->pfmemalloc;
	skb->len += member->len;
	skb->data_len += member->len;
	truesize = member->truesize - SKB_TRUESIZE(skb_end_offset(member));

	tail->first = member->next;
	skb_mark_not_on_list(member);
	consume_skb(member);
	return truesize;
}

/* Leaves @skb with the first @keep bytes of its linear part, followed by the tail. */
int wirenic_tail_replace(struct wirenic_tail *tail, struct sk_buff *skb, unsigned int keep)
{
	int err = tail->err ?: skb_unclone(skb, tail->gfp);
	unsigned int truesize;

	/* The skb is no longer a clone, so trimming within its linear part allocates nothing. */
	err = err ?: ___pskb_trim(skb, keep);
	if (err) {
		kfree_skb_list(tail->first);
		return err;
	}
	skb_zcopy_clear(skb, false);
	skb_shinfo(skb)->flags &= ~SKBFL_SHARED_FRAG;

	truesize = SKB_TRUESIZE(skb_end_offset(skb)) + wirenic_tail_move_frags(tail, skb);
	wirenic_set_truesize(skb,
			     truesize + wirenic_tail_link(tail, skb, &skb_shinfo(skb)->frag_list));
	return 0;
}

/* Returns the pointer that ends the frag_list, or NULL if another packet shares that pointer. */
static struct sk_buff **wirenic_unshared_list_end(struct sk_buff *skb)
{
	struct sk_buff **link;

	if (skb_cloned(skb))
		return NULL;
	for (link = &skb_shinfo(skb)->frag_list; *link; link = &(*link)->next)
		if (skb_shared(*link))
			return NULL;
	return link;
}

/* Adds the tail after @skb's last byte. If the frag_list is shared, it has to be rebuilt. */
int wirenic_tail_append(struct wirenic_tail *tail, struct sk_buff *skb)
{
	struct wirenic_tail whole = { .gfp = tail->gfp, .err = tail->err };
	struct sk_buff **end = wirenic_unshared_list_end(skb);

	if (end && !tail->err) {
		wirenic_set_truesize(skb, skb->truesize + wirenic_tail_link(tail, skb, end));
		return 0;
	}

	wirenic_tail_share(&whole, skb, skb_headlen(skb), skb->len);
	whole.borrowed |= tail->borrowed;
	if (tail->first)
		wirenic_tail_add_member(&whole, tail->first);
	return wirenic_tail_replace(&whole, skb, skb_headlen(skb));
}
