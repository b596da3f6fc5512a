// SPDX-License-Identifier: GPL-2.0
/* Gathers the bytes that are to follow a packet's linear part, then swaps them in. */
#include <net/sock.h>

#include "cursor.h"
#include "skb/rebuild.h"

static struct sk_buff *add_member(struct wirenic_tail *tail, struct sk_buff *member)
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
	if (tail->err || !add_member(tail, alloc_skb(len, tail->gfp | __GFP_NOWARN)))
		return NULL;
	return __skb_put(tail->last, len);
}

/* Adds zeros if @data is NULL. */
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

/* A frag pins its whole page, which truesize counts once for each pass over it. */
static unsigned int frag_cost(const struct sk_buff *skb, struct page *page, unsigned int offset)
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
static bool add_frag(struct wirenic_tail *tail, struct page *page, unsigned int offset,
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
			max(frag_cost(member, page, offset), len));
	return true;
}

/* As wirenic_tail_reserve(), in a page frag. */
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
	added = add_frag(tail, page, 0, len, NULL);
	put_page(page);
	return added ? page_address(page) : NULL;
}

/* @owner, if not NULL, hears when the last user of the bytes has gone. */
void wirenic_tail_borrow(struct wirenic_tail *tail, struct page *page, unsigned int offset,
			 unsigned int len, struct ubuf_info *owner)
{
	tail->borrowed = true;
	add_frag(tail, page, offset, len, owner);
}

static void share_piece(struct wirenic_tail *tail, const struct wirenic_cursor *cursor,
			const u8 *data, unsigned int len)
{
	struct sk_buff *holder = (struct sk_buff *)cursor->path[cursor->depth];
	const struct skb_shared_info *shinfo = skb_shinfo(holder);
	unsigned int skip = data - cursor->data;

	/* Some lenders of pages cannot count a second user. */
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
		/* A clone would bring all that follows the linear part with it. */
		wirenic_tail_copy(tail, data, len);
	} else if (add_member(tail, skb_clone(holder, tail->gfp))) {
		__skb_pull(tail->last, skip);
		__skb_trim(tail->last, len);
	}
}

/* Adds @skb's bytes from @offset up to @end, by reference where an skb can hold one. */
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
		share_piece(tail, &cursor, data, min(len, end - offset));
	}
}

/* A socket gives back what it was charged, so only one that can be told may see a change. */
static void charge(struct sk_buff *skb, unsigned int truesize)
{
	if (!skb->sk || skb->destructor == sock_edemux) {
		skb->truesize = truesize;
	} else if (skb->destructor == sock_wfree && truesize > skb->truesize) {
		refcount_add(truesize - skb->truesize, &skb->sk->sk_wmem_alloc);
		skb->truesize = truesize;
	}
}

/* Returns the truesize of the members. */
static unsigned int link_members(struct wirenic_tail *tail, struct sk_buff *skb,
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

/* Moves leading frags into @skb, so that most packets need no frag_list. Returns their truesize. */
static unsigned int hoist_frags(struct wirenic_tail *tail, struct sk_buff *skb)
{
	struct skb_shared_info *to = skb_shinfo(skb), *from;
	struct sk_buff *member = tail->first;
	unsigned int truesize;

	if (!member || skb_headlen(member) || skb_zcopy(member))
		return 0;
	/* It would hand a pool's page back to the pool, for a plain page reference. */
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

	/* Cutting within the linear part of what is no clone allocates nothing. */
	err = err ?: ___pskb_trim(skb, keep);
	if (err) {
		kfree_skb_list(tail->first);
		return err;
	}
	skb_zcopy_clear(skb, false);
	skb_shinfo(skb)->flags &= ~SKBFL_SHARED_FRAG;

	truesize = SKB_TRUESIZE(skb_end_offset(skb)) + hoist_frags(tail, skb);
	charge(skb, truesize + link_members(tail, skb, &skb_shinfo(skb)->frag_list));
	return 0;
}

/* The pointer that ends the frag_list, or NULL if another packet reads that pointer too. */
static struct sk_buff **private_end(struct sk_buff *skb)
{
	struct sk_buff **link;

	if (skb_cloned(skb))
		return NULL;
	for (link = &skb_shinfo(skb)->frag_list; *link; link = &(*link)->next)
		if (skb_shared(*link))
			return NULL;
	return link;
}

int wirenic_tail_append(struct wirenic_tail *tail, struct sk_buff *skb)
{
	struct wirenic_tail whole = { .gfp = tail->gfp, .err = tail->err };
	struct sk_buff **end = private_end(skb);

	if (end && !tail->err) {
		charge(skb, skb->truesize + link_members(tail, skb, end));
		return 0;
	}

	wirenic_tail_share(&whole, skb, skb_headlen(skb), skb->len);
	whole.borrowed |= tail->borrowed;
	if (tail->first)
		add_member(&whole, tail->first);
	return wirenic_tail_replace(&whole, skb, skb_headlen(skb));
}
