// SPDX-License-Identifier: GPL-2.0
/* Each operation on a packet, and the same on its flat copy. All allocate atomically. */
#include <linux/skbuff.h>
#include <net/checksum.h>

#include "model.h"

#define MAX_GROWTH	40U

static const u8 *some_bytes(struct model *m)
{
	return noise + draw(&m->random, 0, 10000);
}

static unsigned int some_growth(struct model *m)
{
	return draw(&m->random, 0, min(MODEL_LEN - m->it->len, MAX_GROWTH));
}

static struct wirenic_shape some_shape(struct model *m)
{
	struct wirenic_shape shape = shapes[draw(&m->random, 0, SHAPE_COUNT - 1)].shape;

	shape.headroom = draw(&m->random, 0, 40);
	shape.seed = draw(&m->random, 0, 1 << 30);
	if (one_in(&m->random, 2))
		shape.head = draw(&m->random, 0, 60);
	return shape;
}

static int settle(struct slot *slot, struct sk_buff *skb, const u8 *bytes, unsigned int len)
{
	if (IS_ERR_OR_NULL(skb))
		return skb ? PTR_ERR(skb) : -ENOMEM;
	consume_skb(slot->skb);
	slot->skb = skb;
	slot->len = len;
	memmove(slot->bytes, bytes, len);
	return 0;
}

static int settle_copy(struct model *m, struct sk_buff *skb)
{
	return settle(m->other, skb, m->it->bytes, m->it->len);
}

static void write_flat(struct slot *slot, unsigned int offset, const u8 *bytes, unsigned int len)
{
	if (!len)
		return;
	if (offset > slot->len)
		memset(slot->bytes + slot->len, 0, offset - slot->len);
	memcpy(slot->bytes + offset, bytes, len);
	slot->len = max(slot->len, offset + len);
}

static void narrow_flat(struct slot *slot, unsigned int offset, unsigned int len)
{
	memmove(slot->bytes, slot->bytes + offset, len);
	slot->len = len;
}

/* For the kernel's operations that leave the sum to their caller */
static void sum_again(struct slot *slot)
{
	slot->skb->csum = csum_partial(slot->bytes, slot->len, 0);
}

static int build(struct model *m)
{
	struct wirenic_shape shape = some_shape(m);
	unsigned int len = draw(&m->random, 0, MODEL_LEN * 2 / 3);
	const u8 *bytes = some_bytes(m);
	int err = settle(m->other, wirenic_shape_build(&shape, bytes, len, GFP_ATOMIC), bytes, len);

	if (!err && !one_in(&m->random, 4)) {
		m->other->skb->ip_summed = CHECKSUM_COMPLETE;
		sum_again(m->other);
	}
	return err;
}

static int reshape(struct model *m)
{
	struct wirenic_shape shape = some_shape(m);

	return settle_copy(m, wirenic_shape_copy(&shape, m->it->skb, GFP_ATOMIC));
}

static int release(struct model *m)
{
	consume_skb(m->it->skb);
	m->it->skb = NULL;
	return 0;
}

static int clone(struct model *m)
{
	return settle_copy(m, skb_clone(m->it->skb, GFP_ATOMIC));
}

static int share_check(struct model *m)
{
	return settle_copy(m, skb_share_check(skb_get(m->it->skb), GFP_ATOMIC));
}

static int copy_head(struct model *m)
{
	return settle_copy(m, pskb_copy(m->it->skb, GFP_ATOMIC));
}

static int copy(struct model *m)
{
	return settle_copy(m, skb_copy(m->it->skb, GFP_ATOMIC));
}

static int copy_expand(struct model *m)
{
	return settle_copy(m, skb_copy_expand(m->it->skb, m->offset, m->len, GFP_ATOMIC));
}

static int unshare(struct model *m)
{
	struct slot *it = m->it;

	/* It drops a reference even when it fails. */
	if (!skb_cloned(it->skb))
		return clone(m);
	return settle(it, skb_unshare(skb_get(it->skb), GFP_ATOMIC), it->bytes, it->len);
}

static int expand_head(struct model *m)
{
	struct sk_buff *skb = m->it->skb;
	bool large = skb_end_offset(skb) > 1024;

	return pskb_expand_head(skb, large ? 0 : m->offset, large ? 0 : m->len, GFP_ATOMIC);
}

static int prepend(struct model *m)
{
	unsigned int len = some_growth(m) & ~1;
	const u8 *bytes = some_bytes(m);
	struct slot *it = m->it;

	if (skb_cow_head(it->skb, len))
		return -ENOMEM;
	memcpy(skb_push(it->skb, len), bytes, len);
	skb_postpush_rcsum(it->skb, it->skb->data, len);
	memmove(it->bytes + len, it->bytes, it->len);
	memcpy(it->bytes, bytes, len);
	it->len += len;
	return 0;
}

static int may_pull(struct model *m)
{
	return pskb_may_pull(m->it->skb, m->offset) ? 0 : -ENOMEM;
}

static int pull(struct model *m)
{
	unsigned int len = m->offset / 4 * 2;

	if (!pskb_may_pull(m->it->skb, len))
		return -ENOMEM;
	skb_pull_rcsum(m->it->skb, len);
	narrow_flat(m->it, len, m->it->len - len);
	return 0;
}

static int trim_back(struct model *m)
{
	if (pskb_trim_rcsum(m->it->skb, m->offset + m->len)) {
		sum_again(m->it);
		return -ENOMEM;
	}
	m->it->len = m->offset + m->len;
	return 0;
}

static int pad(struct model *m)
{
	unsigned int len = some_growth(m);

	if (__skb_put_padto(m->it->skb, m->it->len + len, false))
		return -ENOMEM;
	write_flat(m->it, m->it->len, page_address(ZERO_PAGE(0)), len);
	return 0;
}

static int linearize(struct model *m)
{
	return skb_linearize(m->it->skb);
}

static int store(struct model *m, unsigned int offset, unsigned int len)
{
	const u8 *bytes = some_bytes(m);

	write_flat(m->it, offset, bytes, len);
	sum_again(m->it);
	return skb_store_bits(m->it->skb, offset, bytes, len);
}

static int write_head(struct model *m)
{
	return skb_ensure_writable(m->it->skb, m->offset) ?: store(m, 0, m->offset);
}

static int write_anywhere(struct model *m)
{
	struct sk_buff *last;

	return skb_cow_data(m->it->skb, 0, &last) < 0 ? -ENOMEM : store(m, m->offset, m->len);
}

static int copy_out(struct model *m)
{
	u8 bytes[MODEL_LEN];

	if (skb_copy_bits(m->it->skb, m->offset, bytes, m->len))
		return -EDOM;
	return memcmp(bytes, m->it->bytes + m->offset, m->len) ? -EDOM : 0;
}

static int compare(void *arg, const void *data, unsigned int len)
{
	const u8 **expected = arg;

	*expected += len;
	return memcmp(*expected - len, data, len);
}

static int apply(struct model *m)
{
	const u8 *expected = m->it->bytes + m->offset;

	if (wirenic_chain_apply(m->it->skb, m->offset, m->len, compare, &expected))
		return -EDOM;
	return expected == m->it->bytes + m->offset + m->len ? 0 : -EDOM;
}

static int share(struct model *m)
{
	return settle(m->other, wirenic_chain_share(m->it->skb, m->offset, m->len, GFP_ATOMIC),
		      m->it->bytes + m->offset, m->len);
}

static int pulldown(struct model *m)
{
	const void *data = wirenic_chain_pulldown(m->it->skb, m->offset, m->len, GFP_ATOMIC);

	if (!m->len)
		return data == ERR_PTR(-ERANGE) ? 0 : -EDOM;
	if (IS_ERR(data))
		return PTR_ERR(data);
	return memcmp(data, m->it->bytes + m->offset, m->len) ? -EDOM : 0;
}

static int collapse(struct model *m)
{
	unsigned int most = draw(&m->random, 1, 3);
	int err = wirenic_chain_collapse(m->it->skb, most, GFP_ATOMIC);

	return !err && wirenic_chain_count(m->it->skb) > most ? -EDOM : err;
}

static int copyback(struct model *m)
{
	unsigned int end = m->it->len + some_growth(m), offset = draw(&m->random, 0, end);
	unsigned int len = draw(&m->random, 0, end - offset);
	const u8 *bytes = some_bytes(m);
	int err = wirenic_chain_copyback(m->it->skb, offset, bytes, len, GFP_ATOMIC);

	if (!err)
		write_flat(m->it, offset, bytes, len);
	return err;
}

static int append(struct model *m)
{
	unsigned int len = some_growth(m);
	const u8 *bytes = some_bytes(m);
	int err = wirenic_chain_append(m->it->skb, bytes, len, GFP_ATOMIC);

	if (!err)
		write_flat(m->it, m->it->len, bytes, len);
	return err;
}

/* Lies at the start of its page, before the bytes that it lends. */
struct loan {
	struct model *model;
	u8 bytes[MAX_GROWTH];
};

/* A packet that still had the bytes would now fail its check. */
static void end_loan(void *arg)
{
	struct loan *loan = arg;

	loan->model->attached--;
	memset(loan->bytes, 0, sizeof(loan->bytes));
	free_page((unsigned long)loan);
}

static int attach(struct model *m)
{
	unsigned int len = some_growth(m);
	struct loan *loan;
	int err;

	if (!len)
		return 0;
	loan = (struct loan *)__get_free_page(GFP_ATOMIC);
	if (!loan)
		return -ENOMEM;
	loan->model = m;
	m->attached++;
	memcpy(loan->bytes, some_bytes(m), len);

	err = wirenic_chain_attach(m->it->skb, virt_to_page(loan), offsetof(struct loan, bytes),
				   len, end_loan, loan, GFP_ATOMIC);
	if (err)
		end_loan(loan);
	else
		write_flat(m->it, m->it->len, loan->bytes, len);
	return err;
}

static int concat(struct model *m)
{
	struct slot *it = m->it, *other = m->other;
	int err;

	if (!other->skb || it->len + other->len > MODEL_LEN)
		return 0;
	err = wirenic_chain_concat(it->skb, other->skb, GFP_ATOMIC);
	if (!err) {
		write_flat(it, it->len, other->bytes, other->len);
		other->skb = NULL;
	}
	return err;
}

static int trim(struct model *m)
{
	unsigned int front = m->offset / 2, back = m->len / 2;
	int err = wirenic_chain_trim(m->it->skb, front, back, GFP_ATOMIC);

	if (!err)
		narrow_flat(m->it, front, m->it->len - front - back);
	return err;
}

static int split(struct model *m)
{
	int err = settle(m->other, wirenic_chain_split(m->it->skb, m->offset, GFP_ATOMIC),
			 m->it->bytes + m->offset, m->it->len - m->offset);

	if (!err)
		m->it->len = m->offset;
	return err;
}

#define ALLOCATING(name)	{ #name, name, true }
#define INFALLIBLE(name)	{ #name, name, false }

const struct operation operations[OPERATION_COUNT] = {
	ALLOCATING(build), ALLOCATING(reshape), INFALLIBLE(release), ALLOCATING(clone),
	ALLOCATING(share_check), ALLOCATING(copy_head), ALLOCATING(copy), ALLOCATING(copy_expand),
	ALLOCATING(unshare), ALLOCATING(expand_head), ALLOCATING(prepend), ALLOCATING(may_pull),
	ALLOCATING(pull), ALLOCATING(trim_back), ALLOCATING(pad), ALLOCATING(linearize),
	ALLOCATING(write_head), ALLOCATING(write_anywhere), INFALLIBLE(copy_out), INFALLIBLE(apply),
	ALLOCATING(share), ALLOCATING(pulldown), ALLOCATING(collapse), ALLOCATING(copyback),
	ALLOCATING(append), ALLOCATING(attach), ALLOCATING(concat), ALLOCATING(trim),
	ALLOCATING(split),
};
