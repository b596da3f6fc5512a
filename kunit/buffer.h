/* SPDX-License-Identifier: GPL-2.0 */
/* What every suite needs: bytes, shapes to put them in, and a check of the result. */
#ifndef WIRENIC_KUNIT_BUFFER_H
#define WIRENIC_KUNIT_BUFFER_H

#include <linux/hash.h>
#include <linux/prandom.h>
#include <linux/random.h>

#include "chain.h"
#include "compat.h"
#include "cursor.h"
#include "shape.h"

/* Fixed random bytes. A sample holds the first SAMPLE_LEN; OTHER is for what a test adds. */
#define NOISE_LEN	(600 * 1024)
#define SAMPLE_LEN	601
#define SAMPLE_HEADROOM	32
#define OTHER		(noise + 100000)
extern const u8 *noise;

static inline void seed_random(struct rnd_state *random, u32 seed)
{
	prandom_seed_state(random, hash_64(seed + 1, 32));
}

/* From @least to @most, both included */
static inline u32 draw(struct rnd_state *random, u32 least, u32 most)
{
	return least + reciprocal_scale(prandom_u32_state(random), most - least + 1);
}

static inline bool one_in(struct rnd_state *random, u32 n)
{
	return !draw(random, 0, n - 1);
}

struct named_shape {
	const char *name;
	struct wirenic_shape shape;
};

#define SHAPE_COUNT	11
extern const struct named_shape shapes[SHAPE_COUNT];

/* After KUNIT_ARRAY_PARAM_DESC(shape, shapes, name) */
#define SHAPE_CASE(name)	KUNIT_CASE_PARAM(name, shape_gen_params)

/* keep() asserts that there is an skb, and frees it after the test unless give() takes it back. */
struct sk_buff *keep(struct kunit *test, struct sk_buff *skb);
struct sk_buff *give(struct kunit *test, struct sk_buff *skb);

/* Kept skbs of noise. Samples have the shape of a SHAPE_CASE(). */
struct sk_buff *shaped(struct kunit *test, const struct wirenic_shape *shape, unsigned int len);
struct sk_buff *sample(struct kunit *test);
struct sk_buff *summed_sample(struct kunit *test);
struct sk_buff *clone_of(struct kunit *test, struct sk_buff *skb);

/* An unbound UDP socket, to own skbs. */
struct socket *kept_socket(struct kunit *test);

struct census {
	unsigned int frags;
	unsigned int members;
	unsigned int depth;
	unsigned int longest; /* of the pieces after the linear part */
	unsigned int shortest;
};

struct census take_census(const struct sk_buff *skb);

bool same_sum(__wsum sum, const void *bytes, unsigned int len);

/* NULL if @skb holds @bytes and its lengths and any CHECKSUM_COMPLETE sum agree with them. */
const char *fault_in(const struct sk_buff *skb, const void *bytes, unsigned int len);

#define EXPECT_HOLDS(test, skb, bytes, len) \
	KUNIT_EXPECT_STREQ(test, fault_in(skb, bytes, len) ?: "right", "right")
#define EXPECT_SAMPLE(test, skb)	EXPECT_HOLDS(test, skb, noise, SAMPLE_LEN)

/* A copy of the sample's bytes, with room to grow, for a test to edit alongside an skb. */
#define FLAT_LEN	16384
u8 *flat_sample(struct kunit *test);

#endif /* WIRENIC_KUNIT_BUFFER_H */
