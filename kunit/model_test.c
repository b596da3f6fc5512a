// SPDX-License-Identifier: GPL-2.0
/* Runs seeded sequences of the model's operations, and checks every packet after each. */
#include <linux/sched.h>

#include "model.h"

#define SEQUENCES		100
#define SEQUENCE_LEN		1000
/* For each operation: sequences that end with it, and in which it allocates */
#define FAILING_SEQUENCES	16
#define FAILING_SEQUENCE_LEN	4
#define WATCHED_PAGES		64

struct run {
	struct model model;
	struct kunit *test;
	u32 seed;
	unsigned int step;
	/* kmemleak does not see pages, so the run holds each and must be its last holder. */
	struct page *pages[WATCHED_PAGES];
	unsigned int nr_pages;
};

/* Takes the run from its caller. */
#define RUN_ASSERT(condition, format, ...)					\
	KUNIT_ASSERT_TRUE_MSG(run->test, condition, "seed %u, step %u: " format,	\
			      run->seed, run->step, ##__VA_ARGS__)

static void drop_idle_pages(struct run *run)
{
	unsigned int i = run->nr_pages;

	while (i--) {
		if (page_ref_count(run->pages[i]) == 1) {
			put_page(run->pages[i]);
			run->pages[i] = run->pages[--run->nr_pages];
		}
	}
}

static void watch_page(struct run *run, struct page *page)
{
	unsigned int i = run->nr_pages;

	while (i--)
		if (run->pages[i] == page)
			return;
	if (run->nr_pages == WATCHED_PAGES)
		drop_idle_pages(run);
	RUN_ASSERT(run->nr_pages < WATCHED_PAGES, "pages leak");
	get_page(page);
	run->pages[run->nr_pages++] = page;
}

static void watch_pages(struct run *run, const struct sk_buff *skb)
{
	const struct sk_buff *member;
	unsigned int i;

	for (i = 0; i < skb_shinfo(skb)->nr_frags; i++)
		watch_page(run, skb_frag_page(&skb_shinfo(skb)->frags[i]));
	skb_walk_frags(skb, member)
		watch_pages(run, member);
}

/* Picks the slots and the range. False if there is no packet to work on. */
static bool aim(struct model *m)
{
	unsigned int first = draw(&m->random, 0, MODEL_SLOTS - 1), i;

	for (i = first; i < first + MODEL_SLOTS; i++) {
		m->it = &m->slots[i % MODEL_SLOTS];
		m->other = &m->slots[(i + draw(&m->random, 1, MODEL_SLOTS - 1)) % MODEL_SLOTS];
		if (m->it->skb) {
			m->offset = draw(&m->random, 0, m->it->len);
			m->len = draw(&m->random, 0, m->it->len - m->offset);
			return true;
		}
	}
	return false;
}

static void check(struct run *run, const struct operation *operation)
{
	struct model *m = &run->model;
	struct slot *slot;

	for (slot = m->slots; slot < m->slots + MODEL_SLOTS; slot++) {
		const char *fault = slot->skb ? fault_in(slot->skb, slot->bytes, slot->len) : NULL;

		RUN_ASSERT(!fault, "after %s, %s in %s packet", operation->name, fault,
			   slot == m->it ? "its" : "another");
		if (slot->skb && (slot == m->it || slot == m->other))
			watch_pages(run, slot->skb);
	}
	run->step++;
}

static void random_step(struct run *run)
{
	struct model *m = &run->model;
	const struct operation *operation = operations;
	int err;

	/* Most operations simplify a packet, so fresh ones come more often than their turn. */
	if (aim(m) && !one_in(&m->random, 16))
		operation += draw(&m->random, 0, OPERATION_COUNT - 1);
	err = operation->run(m);
	RUN_ASSERT(!err, "%s returned %d", operation->name, err);
	check(run, operation);
}

static void start(struct run *run, u32 seed)
{
	seed_random(&run->model.random, seed);
	run->seed = seed;
	run->step = 0;
}

static void free_packets(struct run *run)
{
	struct slot *slot;

	for (slot = run->model.slots; slot < run->model.slots + MODEL_SLOTS; slot++) {
		consume_skb(slot->skb);
		slot->skb = NULL;
	}
	drop_idle_pages(run);
}

static void finish(struct run *run)
{
	free_packets(run);
	RUN_ASSERT(!run->nr_pages, "a page leaked");
	RUN_ASSERT(!run->model.attached, "external storage was not released once");
	cond_resched();
}

static void random_operations(struct kunit *test)
{
	struct run *run = test->priv;
	u32 seed;

	for (seed = 0; seed < SEQUENCES; seed++) {
		start(run, seed);
		while (run->step < SEQUENCE_LEN)
			random_step(run);
		finish(run);
	}
}

#if defined(CONFIG_FAILSLAB) && defined(CONFIG_FAIL_PAGE_ALLOC)
/* Returns false once @operation makes fewer than @nth allocations. */
static bool fail_nth(struct run *run, const struct operation *operation, unsigned int nth,
		     unsigned int *failures)
{
	bool reached = false;
	int err;

	while (run->step < FAILING_SEQUENCE_LEN - 1)
		random_step(run);
	if (aim(&run->model)) {
		/* A clone has the most to allocate. */
		struct sk_buff *clone = one_in(&run->model.random, 2) ?
					skb_clone(run->model.it->skb, GFP_KERNEL) : NULL;

		WRITE_ONCE(current->fail_nth, nth);
		err = operation->run(&run->model);
		reached = !xchg(&current->fail_nth, 0);
		consume_skb(clone);

		/* The allocators survive some failures, such as those of kmemleak's own records. */
		RUN_ASSERT(!err || (err == -ENOMEM && reached),
			   "%s returned %d with allocation %u failing", operation->name, err, nth);
		*failures += !!err;
		check(run, operation);
	}
	finish(run);
	return reached;
}

static void each_allocation_fails_in_turn(struct kunit *test)
{
	const struct operation *operation = test->param_value;
	unsigned int sequences = 0, failures = 0, nth;
	struct run *run = test->priv;
	u32 seed;

	for (seed = 0; seed < 1000 && sequences < FAILING_SEQUENCES; seed++) {
		unsigned int before = failures;

		nth = 0;
		do
			start(run, seed * OPERATION_COUNT + (operation - operations));
		while (fail_nth(run, operation, ++nth, &failures));
		sequences += failures > before || !operation->allocates;
	}
	KUNIT_EXPECT_EQ(test, sequences, FAILING_SEQUENCES);
	KUNIT_EXPECT_EQ(test, !!failures, operation->allocates);
	kunit_info(test, "%s: %u failed allocations\n", operation->name, failures);
}
#else
static void each_allocation_fails_in_turn(struct kunit *test)
{
	kunit_skip(test, "needs CONFIG_FAILSLAB and CONFIG_FAIL_PAGE_ALLOC");
}
#endif

static int model_init(struct kunit *test)
{
	struct run *run = kunit_kzalloc(test, sizeof(*run), GFP_KERNEL);

	if (!run)
		return -ENOMEM;
	run->test = test;
	test->priv = run;
	return 0;
}

static void model_exit(struct kunit *test)
{
	if (test->priv)
		free_packets(test->priv);
}

KUNIT_ARRAY_PARAM_DESC(operation, operations, name);

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(random_operations),
	KUNIT_CASE_PARAM(each_allocation_fails_in_turn, operation_gen_params),
	{}
};

static struct kunit_suite suite = {
	.name = "model",
	.init = model_init,
	.exit = model_exit,
	.test_cases = cases,
};

kunit_test_suite(suite);
