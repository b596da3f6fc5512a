// SPDX-License-Identifier: GPL-2.0
/*
 * The operations of BSD's mbuf(9) and of STREAMS that Linux lacks, or lacks for an skb with a
 * frag_list. chain.h has the rules that they all follow.
 */
#include <linux/skbuff.h>
#include <net/checksum.h>

#include "chain.h"
#include "compat/compat.h"
#include "cursor.h"
#include "skb/rebuild.h"

/* The kernel's helpers take offsets as int. */
#define MAX_LEN	((unsigned int)INT_MAX)

static bool wirenic_range_fits(unsigned int offset, unsigned int len, unsigned int size)
{
	return offset <= size && len <= size - offset;
}

static int wirenic_chain_check_read(const struct sk_buff *skb, unsigned int offset,
				    unsigned int len)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);

	if (!wirenic_range_fits(offset, len, skb->len))
		return -ERANGE;
	/* Refuse frags in device memory, which cannot be read. skb_checksum() would warn. */
	return shinfo->nr_frags && !skb_frag_page(&shinfo->frags[0]) ? -EFAULT : 0;
}

static int wirenic_chain_check_change(const struct sk_buff *skb, unsigned int offset,
				      unsigned int len)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);

	if (skb_shared(skb))
		return -EBUSY;
	if (shinfo->gso_size == GSO_BY_FRAGS || shinfo->gso_type & SKB_GSO_FRAGLIST)
		return -EINVAL;
	return wirenic_chain_check_read(skb, offset, len);
}

static int wirenic_chain_check_growth(const struct sk_buff *skb, unsigned int offset,
				      unsigned int len)
{
	return wirenic_range_fits(offset, len, MAX_LEN) ? wirenic_chain_check_change(skb, 0, 0) :
							  -ERANGE;
}

static bool wirenic_chain_has_csum(const struct sk_buff *skb)
{
	return skb->ip_summed == CHECKSUM_COMPLETE;
}

/*
 * Returns the sum of a range of a CHECKSUM_COMPLETE packet. If the range is most of the packet, it
 * is quicker to subtract the rest from skb->csum.
 */
static __wsum wirenic_chain_range_csum(const struct sk_buff *skb, unsigned int offset,
				       unsigned int end)
{
	__wsum sum;

	if (end - offset < skb->len / 2)
		return skb_checksum(skb, offset, end - offset, 0);
	sum = csum_block_sub(skb->csum, skb_checksum(skb, end, skb->len - end, 0), end);
	sum = csum_sub(sum, skb_checksum(skb, 0, offset, 0));
	return csum_block_add(0, sum, offset);
}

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
 * wirenic_chain_apply - call a function on each piece of a range, as m_apply() does
 * @skb: the packet
 * @offset: of the range
 * @len: its length
 * @fn: gets each piece in order, never an empty one, and returns 0 to go on
 * @arg: for @fn
 *
 * Return: 0, the first other value that @fn returned, or an error.
 */
int wirenic_chain_apply(const struct sk_buff *skb, unsigned int offset, unsigned int len,
			wirenic_chain_fn *fn, void *arg)
{
	int err = wirenic_chain_check_read(skb, offset, len);
	struct wirenic_cursor cursor;
	unsigned int run;

	wirenic_cursor_init(&cursor, skb);
	for (; len && !err; offset += run, len -= run) {
		const void *data = wirenic_cursor_seek(&cursor, offset, &run);

		if (!data)
			return -EFAULT;
		run = min(run, len);
		err = fn(arg, data, run);
	}
	return err;
}
EXPORT_SYMBOL_GPL(wirenic_chain_apply);

static struct sk_buff *wirenic_chain_extract(struct sk_buff *skb, unsigned int offset,
					     unsigned int end, gfp_t gfp)
{
	struct sk_buff *range = alloc_skb(NET_SKB_PAD, gfp);
	struct wirenic_tail tail = { .gfp = gfp };
	int err;

	if (!range)
		return ERR_PTR(-ENOMEM);
	skb_reserve(range, NET_SKB_PAD);
	wirenic_tail_share(&tail, skb, offset, end);
	err = wirenic_tail_replace(&tail, range, 0);
	if (err) {
		kfree_skb(range);
		return ERR_PTR(err);
	}
	if (wirenic_chain_has_csum(skb)) {
		range->ip_summed = CHECKSUM_COMPLETE;
		range->csum = wirenic_chain_range_csum(skb, offset, end);
	}
	return range;
}

/**
 * wirenic_chain_share - make a packet of a range without copying it, as m_copym() does
 * @skb: the packet
 * @offset: of the range
 * @len: its length
 * @gfp: allocation flags
 *
 * Page frags and wholly linear skbs are shared. A linear part that has more
 * behind it is copied, as the data inside an mbuf is.
 *
 * Return: an skb with an empty linear part and no metadata, CHECKSUM_COMPLETE if
 * @skb is and otherwise CHECKSUM_NONE; or an ERR_PTR().
 */
struct sk_buff *wirenic_chain_share(struct sk_buff *skb, unsigned int offset, unsigned int len,
				    gfp_t gfp)
{
	int err = wirenic_chain_check_read(skb, offset, len);
	struct sk_buff *range = err ? ERR_PTR(err) :
				      wirenic_chain_extract(skb, offset, offset + len, gfp);

	if (!IS_ERR(range))
		skb_shinfo(range)->flags |= SKBFL_SHARED_FRAG;
	return range;
}
EXPORT_SYMBOL_GPL(wirenic_chain_share);

/**
 * wirenic_chain_pulldown - make a range contiguous, as m_pulldown() does
 * @skb: the packet
 * @offset: of the range
 * @len: its length, from 1
 * @gfp: allocation flags. A range that starts in the linear part goes through
 *	pskb_may_pull(), which uses GFP_ATOMIC.
 *
 * Unlike with pskb_may_pull(), the bytes before the range are not pulled.
 *
 * Return: the range, for reading only, or an ERR_PTR().
 */
const void *wirenic_chain_pulldown(struct sk_buff *skb, unsigned int offset, unsigned int len,
				   gfp_t gfp)
{
	int err = len ? wirenic_chain_check_change(skb, offset, len) : -ERANGE;
	struct wirenic_tail tail = { .gfp = gfp };
	struct wirenic_cursor cursor;
	const void *piece;
	unsigned int run;
	void *range;

	if (err)
		return ERR_PTR(err);
	if (offset < skb_headlen(skb))
		return pskb_may_pull(skb, offset + len) ? skb->data + offset : ERR_PTR(-ENOMEM);

	wirenic_cursor_init(&cursor, skb);
	piece = wirenic_cursor_seek(&cursor, offset, &run);
	if (piece && run >= len)
		return piece;

	wirenic_tail_share(&tail, skb, skb_headlen(skb), offset);
	range = wirenic_tail_reserve(&tail, len);
	if (range)
		tail.err = wirenic_cursor_copy(&cursor, offset, range, len);
	wirenic_tail_share(&tail, skb, offset + len, skb->len);
	err = wirenic_tail_replace(&tail, skb, skb_headlen(skb));
	return err ? ERR_PTR(err) : range;
}
EXPORT_SYMBOL_GPL(wirenic_chain_pulldown);

/**
 * wirenic_chain_collapse - copy a long chain into fewer pieces, as m_collapse() does
 * @skb: the packet
 * @max_pieces: the most that may follow the linear part. For none, use skb_linearize().
 * @gfp: allocation flags
 *
 * A chain that is too long becomes page frags, of the lowest order that will do.
 *
 * Return: 0 or an error; -EINVAL if it is too long and @max_pieces is 0.
 */
int wirenic_chain_collapse(struct sk_buff *skb, unsigned int max_pieces, gfp_t gfp)
{
	struct wirenic_tail tail = { .gfp = gfp };
	unsigned int offset, order, len;
	struct wirenic_cursor cursor;
	int err;

	if (wirenic_chain_count(skb) <= max_pieces)
		return 0;
	err = max_pieces ? wirenic_chain_check_change(skb, 0, 0) : -EINVAL;
	if (err)
		return err;

	max_pieces = min_t(unsigned int, max_pieces, MAX_SKB_FRAGS);
	order = get_order(DIV_ROUND_UP(skb->data_len, max_pieces));
	wirenic_cursor_init(&cursor, skb);
	for (offset = skb_headlen(skb); offset < skb->len; offset += len) {
		void *piece;

		len = min_t(unsigned long, skb->len - offset, PAGE_SIZE << order);
		piece = wirenic_tail_reserve_pages(&tail, order, len);
		if (!piece)
			break;
		tail.err = wirenic_cursor_copy(&cursor, offset, piece, len);
	}
	return wirenic_tail_replace(&tail, skb, skb_headlen(skb));
}
EXPORT_SYMBOL_GPL(wirenic_chain_collapse);

/*
 * Extends the packet into the tailroom of its last piece. Returns NULL unless that piece is linear,
 * has the room, and is not shared with another packet.
 */
static void *wirenic_chain_put_in_place(struct sk_buff *skb, unsigned int len)
{
	struct sk_buff *last = skb, *member;

	skb_walk_frags(skb, member) {
		if (skb_shared(member))
			return NULL;
		last = member;
	}
	if (skb_cloned(skb) || skb_cloned(last) || skb_tailroom(last) < len)
		return NULL;
	return pskb_put(skb, last, len);
}

static int wirenic_chain_extend(struct sk_buff *skb, unsigned int zeros, const void *data,
				unsigned int len, gfp_t gfp)
{
	struct wirenic_tail tail = { .gfp = gfp };
	void *room = wirenic_chain_put_in_place(skb, zeros + len);

	if (room) {
		memset(room, 0, zeros);
		memcpy(room + zeros, data, len);
		return 0;
	}
	wirenic_tail_copy(&tail, NULL, zeros);
	wirenic_tail_copy(&tail, data, len);
	return wirenic_tail_append(&tail, skb);
}

/*
 * There is no way to tell who else reads a page. So bytes past the linear part are never written in
 * place: a new piece replaces them.
 */
static int wirenic_chain_overwrite(struct sk_buff *skb, unsigned int offset, const void *data,
				   unsigned int len, gfp_t gfp)
{
	unsigned int head = skb_headlen(skb);
	unsigned int linear = offset < head ? min(len, head - offset) : 0;
	struct wirenic_tail tail = { .gfp = gfp };
	int err;

	if (linear == len) {
		err = skb_unclone(skb, gfp);
	} else {
		wirenic_tail_share(&tail, skb, head, offset);
		wirenic_tail_copy(&tail, data + linear, len - linear);
		wirenic_tail_share(&tail, skb, offset + len, skb->len);
		err = wirenic_tail_replace(&tail, skb, head);
	}
	if (!err && linear)
		memcpy(skb->data + offset, data, linear);
	return err;
}

/**
 * wirenic_chain_copyback - write a range and extend the packet to hold it, as m_copyback() does
 * @skb: the packet
 * @offset: of the range. If that is past the end, zeros fill the gap.
 * @data: the new bytes, which must not lie in the packet
 * @len: how many; none changes nothing
 * @gfp: allocation flags
 *
 * Return: 0 or an error.
 */
int wirenic_chain_copyback(struct sk_buff *skb, unsigned int offset, const void *data,
			   unsigned int len, gfp_t gfp)
{
	int err = wirenic_chain_check_growth(skb, offset, len);
	__wsum old = 0;

	if (err || !len)
		return err;
	if (offset >= skb->len) {
		err = wirenic_chain_extend(skb, offset - skb->len, data, len, gfp);
	} else {
		if (wirenic_chain_has_csum(skb))
			old = skb_checksum(skb, offset, min(len, skb->len - offset), 0);
		err = wirenic_chain_overwrite(skb, offset, data, len, gfp);
	}
	if (!err && wirenic_chain_has_csum(skb))
		skb->csum = csum_block_add(skb->csum, csum_sub(csum_partial(data, len, 0), old),
					   offset);
	return err;
}
EXPORT_SYMBOL_GPL(wirenic_chain_copyback);

/**
 * wirenic_chain_append - add bytes at the end, as m_append() does
 * @skb: the packet
 * @data: the bytes
 * @len: how many
 * @gfp: allocation flags
 *
 * Return: 0 or an error.
 */
int wirenic_chain_append(struct sk_buff *skb, const void *data, unsigned int len, gfp_t gfp)
{
	return wirenic_chain_copyback(skb, skb->len, data, len, gfp);
}
EXPORT_SYMBOL_GPL(wirenic_chain_append);

/* Tracks the memory that wirenic_chain_attach() lends, as MSG_ZEROCOPY tracks user pages. */
struct storage {
	struct ubuf_info ubuf;
	void (*release)(void *arg);
	void *arg;
};

static void wirenic_chain_storage_put(struct sk_buff *skb, struct ubuf_info *ubuf, bool success)
{
	struct storage *storage = container_of(ubuf, struct storage, ubuf);

	if (!refcount_dec_and_test(&ubuf->refcnt))
		return;
	if (storage->release)
		storage->release(storage->arg);
	kfree(storage);
}

static const struct ubuf_info_ops storage_ops = { .complete = wirenic_chain_storage_put };

/**
 * wirenic_chain_attach - add external storage at the end, as MEXTADD() and esballoc() do
 * @skb: the packet
 * @page: holds the bytes, and may be the head of a compound page. The packet takes its own
 *	reference, and no chain operation writes to it.
 * @offset: of the bytes in @page
 * @len: how many, from 1
 * @release: called once, in any context, when no packet has any of the bytes left; not
 *	called if this fails. Its module must stay loaded until then.
 * @arg: for @release
 * @gfp: allocation flags
 *
 * Return: 0 or an error.
 */
int wirenic_chain_attach(struct sk_buff *skb, struct page *page, unsigned int offset,
			 unsigned int len, void (*release)(void *arg), void *arg, gfp_t gfp)
{
	struct wirenic_tail tail = { .gfp = gfp };
	unsigned int end = skb->len;
	struct storage *storage;
	int err;

	err = len && wirenic_range_fits(offset, len, page_size(page)) ?
	      wirenic_chain_check_growth(skb, end, len) : -ERANGE;
	if (err)
		return err;
	storage = kzalloc(sizeof(*storage), gfp);
	if (!storage)
		return -ENOMEM;
	ubuf_info_set_ops(&storage->ubuf, &storage_ops);
	refcount_set(&storage->ubuf.refcnt, 1);
	storage->ubuf.flags = SKBFL_ZEROCOPY_FRAG | SKBFL_DONT_ORPHAN;

	wirenic_tail_borrow(&tail, page, offset, len, &storage->ubuf);
	err = wirenic_tail_append(&tail, skb);
	if (!err) {
		storage->release = release;
		storage->arg = arg;
		if (wirenic_chain_has_csum(skb))
			skb->csum = csum_block_add(skb->csum, skb_checksum(skb, end, len, 0), end);
	}
	net_zcopy_put(&storage->ubuf);
	return err;
}
EXPORT_SYMBOL_GPL(wirenic_chain_attach);

/**
 * wirenic_chain_concat - add one packet at the end of another, as m_catpkt() does
 * @skb: the packet
 * @next: its bytes are shared as by wirenic_chain_share(), and on success it is consumed
 * @gfp: allocation flags
 *
 * @skb stays CHECKSUM_UNNECESSARY only as far as @next is.
 *
 * Return: 0 or an error; -EINVAL if @next is @skb or has a checksum left to finish.
 */
int wirenic_chain_concat(struct sk_buff *skb, struct sk_buff *next, gfp_t gfp)
{
	int err = wirenic_chain_check_growth(skb, skb->len, next->len) ?:
		  wirenic_chain_check_read(next, 0, 0);
	struct wirenic_tail tail = { .gfp = gfp };
	unsigned int end = skb->len;

	if (err)
		return err;
	if (next == skb || next->ip_summed == CHECKSUM_PARTIAL)
		return -EINVAL;
	wirenic_tail_share(&tail, next, 0, next->len);
	err = wirenic_tail_append(&tail, skb);
	if (err)
		return err;

	if (wirenic_chain_has_csum(skb)) {
		__wsum sum = wirenic_chain_has_csum(next) ? next->csum :
							    skb_checksum(next, 0, next->len, 0);

		skb->csum = csum_block_add(skb->csum, sum, end);
	} else if (skb->ip_summed == CHECKSUM_UNNECESSARY) {
		if (next->ip_summed != CHECKSUM_UNNECESSARY)
			__skb_reset_checksum_unnecessary(skb);
		else if (next->csum_level < skb->csum_level)
			skb->csum_level = next->csum_level;
	}
	consume_skb(next);
	return 0;
}
EXPORT_SYMBOL_GPL(wirenic_chain_concat);

/**
 * wirenic_chain_trim - drop bytes at either end, as m_adj() and adjmsg() do
 * @skb: the packet
 * @front: bytes to drop at the start
 * @back: and at the end
 * @gfp: allocation flags
 *
 * skb_pull_rcsum() takes only linear bytes, and only an even number of them;
 * pskb_trim_rcsum() spoils the sum when it fails. As with those, dropping the
 * place where a CHECKSUM_PARTIAL sum starts leaves CHECKSUM_NONE.
 *
 * Return: 0 or an error; -EINVAL if @back reaches a checksum that is left to finish.
 */
int wirenic_chain_trim(struct sk_buff *skb, unsigned int front, unsigned int back, gfp_t gfp)
{
	unsigned int head = skb_headlen(skb), end = skb->len - back, pull = min(front, head);
	bool partial = skb->ip_summed == CHECKSUM_PARTIAL;
	int start = skb_checksum_start_offset(skb);
	struct wirenic_tail tail = { .gfp = gfp };
	int err = wirenic_chain_check_change(skb, front, back);
	__wsum sum;

	if (err)
		return err;
	if (partial && back && start + skb->csum_offset + (int)sizeof(__sum16) > (int)end)
		return -EINVAL;
	sum = wirenic_chain_has_csum(skb) ? wirenic_chain_range_csum(skb, front, end) : 0;

	if (!skb_is_nonlinear(skb)) {
		__skb_trim(skb, end);
	} else if (back || front > head) {
		wirenic_tail_share(&tail, skb, max(front, head), end);
		err = wirenic_tail_replace(&tail, skb, min(end, head));
		if (err)
			return err;
	}
	__skb_pull(skb, pull);

	if (wirenic_chain_has_csum(skb))
		skb->csum = sum;
	else if (partial && start < (int)front)
		skb->ip_summed = CHECKSUM_NONE;
	else if (partial)
		skb->csum_start -= front - pull;
	return 0;
}
EXPORT_SYMBOL_GPL(wirenic_chain_trim);

/**
 * wirenic_chain_split - cut a packet in two, as m_split() does
 * @skb: the packet, which keeps its metadata and the bytes before @offset
 * @offset: where to cut
 * @gfp: allocation flags
 *
 * skb_split() ignores a frag_list and the checksum, and writes to a clone's frags.
 *
 * Return: the rest, as from wirenic_chain_share(), or an ERR_PTR() as from
 * wirenic_chain_trim().
 */
struct sk_buff *wirenic_chain_split(struct sk_buff *skb, unsigned int offset, gfp_t gfp)
{
	int err = wirenic_chain_check_change(skb, offset, 0);
	struct sk_buff *rest = err ? ERR_PTR(err) :
				     wirenic_chain_extract(skb, offset, skb->len, gfp);

	if (IS_ERR(rest))
		return rest;
	err = wirenic_chain_trim(skb, 0, rest->len, gfp);
	if (err) {
		kfree_skb(rest);
		return ERR_PTR(err);
	}
	return rest;
}
EXPORT_SYMBOL_GPL(wirenic_chain_split);
