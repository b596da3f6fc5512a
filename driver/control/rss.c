// SPDX-License-Identifier: GPL-2.0
/* RSS contexts: their keys, indirection tables and symmetry. */
#include "control/steering.h"

/* With fewer, some queues get a third more flows than others. */
#define ENTRIES_PER_QUEUE	4

static_assert(WIRENIC_MAX_QUEUES * ENTRIES_PER_QUEUE <= WIRENIC_RSS_ENTRIES);

/*
 * Expanded, a key takes 36 KB, so contexts share one of these until they are given
 * their own. Anyone who can see an end can read its key. So neither is the
 * machine's netdev_rss_key, and ends in user namespaces do not have the host's.
 */
static struct wirenic_rss_key host_key, user_key;

static void __init make_random(struct wirenic_rss_key *key)
{
	get_random_bytes(key->bytes, sizeof(key->bytes));
	gso_rss_init(&key->expanded, key->bytes);
}

void __init wirenic_rss_init_default(void)
{
	make_random(&host_key);
	make_random(&user_key);
}

static struct wirenic_rss_key *default_key(const struct wirenic *wn)
{
	return wirenic_is_unprivileged(wn->dev) ? &user_key : &host_key;
}

static bool is_default(const struct wirenic_rss_key *key)
{
	return key == &host_key || key == &user_key;
}

static void put_key(struct wirenic_rss_key *key)
{
	if (key && !is_default(key))
		kvfree_rcu(key, rcu);
}

static void init_context(const struct wirenic *wn, struct wirenic_rss *rss)
{
	int kind;

	RCU_INIT_POINTER(rss->key, default_key(wn));
	for (kind = 0; kind < GSO_KIND_COUNT; kind++)
		rss->fields[kind] = gso_default_fields(kind);
}

static void free_context(struct wirenic_rss *rss)
{
	put_key(rcu_dereference_protected(rss->key, true));
	kfree_rcu(rss, rcu);
}

void wirenic_rss_init(struct wirenic *wn)
{
	init_context(wn, &wn->steering.main);
	INIT_LIST_HEAD(&wn->steering.rules);
	xa_init_flags(&wn->steering.contexts, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
}

/* The end has come to a namespace, and is down. A key that someone has set stays. */
void wirenic_rss_follow_namespace(struct wirenic *wn)
{
	struct wirenic_rss *rss = &wn->steering.main;

	if (is_default(rtnl_dereference(rss->key)))
		rcu_assign_pointer(rss->key, default_key(wn));
}

/* Once the rules are gone */
void wirenic_rss_free(struct wirenic *wn)
{
	struct wirenic_rss *rss;
	unsigned long id;

	xa_for_each(&wn->steering.contexts, id, rss)
		free_context(rss);
	xa_destroy(&wn->steering.contexts);
	put_key(rcu_dereference_protected(wn->steering.main.key, true));
}

/* Where the core cannot resize its copies of the tables, they suit the most channels. */
static unsigned int table_size(const struct net_device *dev, unsigned int channels)
{
	if (!__is_defined(HAVE_RXFH_RESIZE))
		channels = dev->num_rx_queues;
	return max_t(u32, roundup_pow_of_two(channels * ENTRIES_PER_QUEUE),
		     WIRENIC_MIN_RSS_ENTRIES);
}

u32 wirenic_get_rxfh_indir_size(struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	return table_size(dev, wn->geometry.channels);
}

/* Over all channels if @indir is NULL */
static void fill_table(const struct wirenic *wn, struct wirenic_rss *rss, const u32 *indir)
{
	unsigned int i, size = wirenic_get_rxfh_indir_size(wn->dev);

	for (i = 0; i < WIRENIC_RSS_ENTRIES; i++)
		WRITE_ONCE(rss->table[i], indir ? indir[i % size] :
			   ethtool_rxfh_indir_default(i % size, wn->geometry.channels));
}

static void read_context(struct net_device *dev, const struct wirenic_rss *rss, u32 *indir, u8 *key)
{
	unsigned int i, size = wirenic_get_rxfh_indir_size(dev);

	if (key)
		memcpy(key, rtnl_dereference(rss->key)->bytes, GSO_RSS_KEY_LEN);
	for (i = 0; indir && i < size; i++)
		indir[i] = rss->table[i];
}

/* Whether @rss, with @last as its highest entry, and the rules that use it stay within @channels */
static bool fits(const struct wirenic *wn, const struct wirenic_rss *rss, unsigned int last,
		 unsigned int channels)
{
	const struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->rss == rss && rule->queue + (rule->use_rss ? last : 0) >= channels)
			return false;
	return last < channels;
}

static int check_resize(struct wirenic *wn, unsigned int size)
{
	unsigned int old_size = wirenic_get_rxfh_indir_size(wn->dev);
	bool possible;
	u32 *indir;

	if (size >= old_size)
		return 0;
	indir = kmalloc_array(old_size, sizeof(*indir), GFP_KERNEL);
	if (!indir)
		return -ENOMEM;
	read_context(wn->dev, &wn->steering.main, indir, NULL);
	possible = ethtool_rxfh_indir_can_resize(wn->dev, indir, old_size, size) &&
		   !ethtool_rxfh_ctxs_can_resize(wn->dev, size);
	kfree(indir);
	if (possible)
		return 0;
	return wirenic_refuse(wn->dev, NULL, -EINVAL,
			      "an RSS table is too long for so few channels");
}

/* The core has checks of its own, but misses what a rule adds to a table. */
int wirenic_rss_check_channels(struct wirenic *wn, unsigned int channels)
{
	struct wirenic_rss *rss = &wn->steering.main;
	unsigned long id;
	bool fit;

	fit = fits(wn, rss, netif_is_rxfh_configured(wn->dev) ? wirenic_rss_last_queue(rss) :
								channels - 1, channels);
	xa_for_each(&wn->steering.contexts, id, rss)
		fit &= fits(wn, rss, wirenic_rss_last_queue(rss), channels);
	if (fit)
		return check_resize(wn, table_size(wn->dev, channels));
	return wirenic_refuse(wn->dev, NULL, -EINVAL,
			      "a rule or an RSS context uses a queue that would go");
}

/* Only the main table follows the channels, and only if the user has not set it. */
void wirenic_rss_follow_channels(struct wirenic *wn)
{
	unsigned int i, size = wirenic_get_rxfh_indir_size(wn->dev);
	struct wirenic_rss *rss;
	unsigned long id;

	if (!netif_is_rxfh_configured(wn->dev))
		fill_table(wn, &wn->steering.main, NULL);
	if (size == wn->steering.table_size)
		return;

	wn->steering.table_size = size;
	xa_for_each(&wn->steering.contexts, id, rss)
		for (i = size; i < WIRENIC_RSS_ENTRIES; i++)
			WRITE_ONCE(rss->table[i], rss->table[i % size]);
	/* Before it is registered, a device lacks the lock that this takes. */
	if (!xa_empty(&wn->steering.contexts))
		ethtool_rxfh_ctxs_resize(wn->dev, size);
}

static int check_change(struct wirenic *wn, const struct wirenic_rss *rss,
			const struct ethtool_rxfh_param *rxfh, struct netlink_ext_ack *extack)
{
	unsigned int i, last = 0;

	if (rxfh->hfunc != ETH_RSS_HASH_NO_CHANGE && rxfh->hfunc != ETH_RSS_HASH_TOP)
		return wirenic_refuse(wn->dev, extack, -EOPNOTSUPP,
				      "the only hash function is toeplitz");

	for (i = 0; rxfh->indir && i < wirenic_get_rxfh_indir_size(wn->dev); i++)
		last = max(last, rxfh->indir[i]);
	if (!fits(wn, rss, last, wn->geometry.channels))
		return wirenic_refuse(wn->dev, extack, -EINVAL,
				      "a rule would add to this table, and pass the last queue");
	return 0;
}

#ifdef HAVE_INPUT_XFRM
static const u8 transforms[] = {
	[GSO_SYMMETRIC_XOR] = RXH_XFRM_SYM_XOR,
	[GSO_SYMMETRIC_OR_XOR] = RXH_XFRM_SYM_OR_XOR,
};

static void get_symmetry(const struct wirenic_rss *rss, struct ethtool_rxfh_param *rxfh)
{
	rxfh->input_xfrm = transforms[rss->symmetry];
}

/* Returns an enum gso_symmetry, or an error. The core checks only the main context's fields. */
static int wanted_symmetry(struct net_device *dev, const struct wirenic_rss *rss,
			   const struct ethtool_rxfh_param *rxfh, struct netlink_ext_ack *extack)
{
	const u8 *transform = memchr(transforms, rxfh->input_xfrm, sizeof(transforms));
	int kind;

	if (rxfh->input_xfrm == RXH_XFRM_NO_CHANGE)
		return rss->symmetry;
	if (!transform)
		return wirenic_refuse(dev, extack, -EINVAL, "choose one symmetric transform");
	for (kind = 0; *transform && kind < GSO_KIND_COUNT; kind++)
		if (!gso_fields_are_symmetric(rss->fields[kind]))
			return wirenic_refuse(dev, extack, -EINVAL,
					      "the hashed fields are not symmetric");
	return transform - transforms;
}
#else
#define get_symmetry(...)	((void)0)
#define wanted_symmetry(...)	GSO_ASYMMETRIC
#endif

static int change_context(struct wirenic *wn, struct wirenic_rss *rss,
			  const struct ethtool_rxfh_param *rxfh, struct netlink_ext_ack *extack)
{
	int symmetry, err;

	if (!rss)
		return -ENOENT;
	err = check_change(wn, rss, rxfh, extack);
	symmetry = err ?: wanted_symmetry(wn->dev, rss, rxfh, extack);
	if (symmetry < 0)
		return symmetry;

	if (rxfh->key) {
		struct wirenic_rss_key *key = kvmalloc(sizeof(*key), GFP_KERNEL_ACCOUNT);

		if (!key)
			return -ENOMEM;
		memcpy(key->bytes, rxfh->key, sizeof(key->bytes));
		gso_rss_init(&key->expanded, key->bytes);
		put_key(rcu_replace_pointer(rss->key, key, lockdep_rtnl_is_held()));
	}
	if (rxfh->indir)
		fill_table(wn, rss, rxfh->indir);
	WRITE_ONCE(rss->symmetry, symmetry);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

int wirenic_get_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh)
{
	const struct wirenic *wn = netdev_priv(dev);

	rxfh->hfunc = ETH_RSS_HASH_TOP;
	read_context(dev, &wn->steering.main, rxfh->indir, rxfh->key);
	get_symmetry(&wn->steering.main, rxfh);
	return 0;
}

int wirenic_set_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh,
		     struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);

	return change_context(wn, &wn->steering.main, rxfh, extack);
}

/* Takes the lowest free ID within @ids. */
static int __maybe_unused add_context(struct wirenic *wn, struct xa_limit ids, u32 *id,
				      const struct ethtool_rxfh_param *rxfh,
				      struct netlink_ext_ack *extack)
{
	struct wirenic_rss *rss = kzalloc(sizeof(*rss), GFP_KERNEL_ACCOUNT);
	int err;

	if (!rss)
		return -ENOMEM;
	init_context(wn, rss);
	fill_table(wn, rss, NULL);
	err = change_context(wn, rss, rxfh, extack) ?:
	      xa_alloc(&wn->steering.contexts, id, rss, ids, GFP_KERNEL_ACCOUNT);
	if (err)
		free_context(rss);
	return err;
}

static int __maybe_unused remove_context(struct wirenic *wn, u32 id, struct netlink_ext_ack *extack)
{
	struct wirenic_rss *rss = xa_load(&wn->steering.contexts, id);
	const struct wirenic_rule *rule;

	if (!rss)
		return -ENOENT;
	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->rss == rss)
			return wirenic_refuse(wn->dev, extack, -EBUSY, "a rule uses this context");
	xa_erase(&wn->steering.contexts, id);
	free_context(rss);
	return 0;
}

#ifdef HAVE_RXFH_CONTEXTS
int wirenic_create_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx,
				const struct ethtool_rxfh_param *rxfh,
				struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	u32 id = rxfh->rss_context;
	int err;

	err = add_context(wn, XA_LIMIT(id, id), &id, rxfh, extack);
	if (err)
		return err;

	/* The core answers for a context from its own copy. */
	ctx->hfunc = ETH_RSS_HASH_TOP;
	/* Some cores leave "no change" there, and then report it. */
	if (rxfh->input_xfrm == RXH_XFRM_NO_CHANGE)
		ctx->input_xfrm = 0;
	read_context(dev, wirenic_rss_context(wn, id), ethtool_rxfh_context_indir(ctx),
		     ethtool_rxfh_context_key(ctx));
	return 0;
}

int wirenic_modify_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx,
				const struct ethtool_rxfh_param *rxfh,
				struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);

	return change_context(wn, wirenic_rss_context(wn, rxfh->rss_context), rxfh, extack);
}

int wirenic_remove_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx, u32 id,
				struct netlink_ext_ack *extack)
{
	/* The core removes the contexts of a device that goes, and leaves its rules to us. */
	if (dev->reg_state != NETREG_REGISTERED)
		return 0;
	return remove_context(netdev_priv(dev), id, extack);
}
#elif !defined(HAVE_RXFH_PARAM)
int wirenic_get_rxfh_context(struct net_device *dev, u32 *indir, u8 *key, u8 *hfunc, u32 id)
{
	const struct wirenic_rss *rss = wirenic_rss_context(netdev_priv(dev), id);

	if (!rss)
		return -ENOENT;
	if (hfunc)
		*hfunc = ETH_RSS_HASH_TOP;
	read_context(dev, rss, indir, key);
	return 0;
}

int wirenic_set_rxfh_context(struct net_device *dev, const u32 *indir, const u8 *key,
			     const u8 hfunc, u32 *id, bool delete)
{
	struct ethtool_rxfh_param rxfh = { hfunc, (u32 *)indir, (u8 *)key };
	struct wirenic *wn = netdev_priv(dev);

	if (delete)
		return remove_context(wn, *id, NULL);
	if (*id == ETH_RXFH_CONTEXT_ALLOC)
		return add_context(wn, XA_LIMIT(1, WIRENIC_MAX_CONTEXTS - 1), id, &rxfh, NULL);
	return change_context(wn, wirenic_rss_context(wn, *id), &rxfh, NULL);
}
#endif
