// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -X: RSS contexts, with their keys, indirection tables and symmetric hashing. Every table
 * is stored with WIRENIC_RSS_ENTRIES entries, and a shorter one is repeated to fill them.
 */
#include "control/control.h"
#include "control/steering.h"

/* With fewer entries than this, some queues would get at least a third more flows than others. */
#define ENTRIES_PER_QUEUE	4
#define NO_TABLE		(WIRENIC_LACKS_RSS | WIRENIC_LACKS_RSS_TABLE)
#define NO_KEY			(WIRENIC_LACKS_RSS | WIRENIC_LACKS_RSS_KEY)

static_assert(WIRENIC_MAX_QUEUES * ENTRIES_PER_QUEUE <= WIRENIC_RSS_ENTRIES);

/*
 * An expanded key takes 36 KB, so contexts share a default key until the user sets another. Anyone
 * who can see an end can read its key. So the default is not netdev_rss_key, which real NICs use,
 * and ends in user namespaces have a different default from the host's.
 */
static struct wirenic_rss_key host_key, user_key;

static void __init wirenic_rss_random_key(struct wirenic_rss_key *key)
{
	get_random_bytes(key->bytes, sizeof(key->bytes));
	gso_rss_init(&key->expanded, key->bytes);
}

void __init wirenic_rss_init_default(void)
{
	wirenic_rss_random_key(&host_key);
	wirenic_rss_random_key(&user_key);
}

static struct wirenic_rss_key *wirenic_rss_default_key(const struct wirenic *wn)
{
	return wirenic_is_unprivileged(wn->dev) ? &user_key : &host_key;
}

static bool wirenic_rss_key_is_default(const struct wirenic_rss_key *key)
{
	return key == &host_key || key == &user_key;
}

static void wirenic_rss_put_key(struct wirenic_rss_key *key)
{
	if (key && !wirenic_rss_key_is_default(key))
		kvfree_rcu(key, rcu);
}

u8 wirenic_rss_default_fields(const struct wirenic_steering *steering, enum gso_flow_kind kind)
{
	if (steering->udp_addresses && (kind == GSO_KIND_UDP4 || kind == GSO_KIND_UDP6))
		return GSO_FIELD_SOURCE | GSO_FIELD_DESTINATION;
	return gso_default_fields(kind);
}

static void wirenic_rss_init_context(const struct wirenic *wn, struct wirenic_rss *rss)
{
	int kind;

	RCU_INIT_POINTER(rss->key, wirenic_rss_default_key(wn));
	for (kind = 0; kind < GSO_KIND_COUNT; kind++)
		rss->fields[kind] = wirenic_rss_default_fields(&wn->steering, kind);
}

static void wirenic_rss_free_context(struct wirenic_rss *rss)
{
	wirenic_rss_put_key(rcu_dereference_protected(rss->key, true));
	kfree_rcu(rss, rcu);
}

void wirenic_rss_init(struct wirenic *wn)
{
	wirenic_rss_init_context(wn, &wn->steering.main);
	INIT_LIST_HEAD(&wn->steering.rules);
	xa_init_flags(&wn->steering.rules_by_location, XA_FLAGS_ACCOUNT);
	xa_init_flags(&wn->steering.contexts, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
}

/*
 * Switches to the default key for the end's new namespace, unless the user has set a key. The end
 * is down.
 */
void wirenic_rss_follow_namespace(struct wirenic *wn)
{
	struct wirenic_rss *rss = &wn->steering.main;

	if (wirenic_rss_key_is_default(rtnl_dereference(rss->key)))
		rcu_assign_pointer(rss->key, wirenic_rss_default_key(wn));
}

/* Rules point to contexts, so the rules must be flushed first. */
void wirenic_rss_free(struct wirenic *wn)
{
	struct wirenic_rss *rss;
	unsigned long id;

	xa_for_each(&wn->steering.contexts, id, rss)
		wirenic_rss_free_context(rss);
	xa_destroy(&wn->steering.contexts);
	xa_destroy(&wn->steering.rules_by_location);
	wirenic_rss_put_key(rcu_dereference_protected(wn->steering.main.key, true));
}

/*
 * Returns the size of the indirection table that the user sees. If the core cannot resize its
 * copies of the tables, the size is fixed at what the maximum number of channels needs.
 */
static unsigned int wirenic_rss_table_size(const struct wirenic *wn, unsigned int channels)
{
	if (wn->steering.fixed_table_size)
		return wn->steering.fixed_table_size;
	if (!__is_defined(HAVE_RXFH_RESIZE))
		channels = wn->dev->num_rx_queues;
	return max_t(u32, roundup_pow_of_two(channels * ENTRIES_PER_QUEUE),
		     WIRENIC_MIN_RSS_ENTRIES);
}

u32 wirenic_get_rxfh_indir_size(struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (wirenic_lacks(wn, NO_TABLE))
		return 0;
	return wn->steering.table_size;
}

u32 wirenic_get_rxfh_key_size(struct net_device *dev)
{
	const struct wirenic *wn = netdev_priv(dev);

	return wn->steering.key_size;
}

/* If @indir is NULL, the table spreads flows evenly over all channels. */
static void wirenic_rss_fill_table(const struct wirenic *wn, struct wirenic_rss *rss,
				   const u32 *indir)
{
	unsigned int i, size = wn->steering.table_size;

	for (i = 0; i < WIRENIC_RSS_ENTRIES; i++)
		WRITE_ONCE(rss->table[i], indir ? indir[i % size] :
			   ethtool_rxfh_indir_default(i % size, wn->geometry.channels));
}

static void wirenic_rss_read_context(const struct wirenic *wn, const struct wirenic_rss *rss,
				     u32 *indir, u8 *key)
{
	unsigned int i, size = wirenic_get_rxfh_indir_size(wn->dev);

	if (key)
		memcpy(key, rtnl_dereference(rss->key)->bytes, wn->steering.key_size);
	for (i = 0; indir && i < size; i++)
		indir[i] = rss->table[i];
}

/*
 * Checks that @rss, whose highest table entry is @last, and the rules that use it lead only to
 * queues below @channels.
 */
static bool wirenic_rss_fits(const struct wirenic *wn, const struct wirenic_rss *rss,
			     unsigned int last, unsigned int channels)
{
	const struct wirenic_rule *rule;

	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->rss == rss && rule->queue + (rule->use_rss ? last : 0) >= channels)
			return false;
	return last < channels;
}

static int wirenic_rss_check_resize(struct wirenic *wn, unsigned int size)
{
	unsigned int old_size = wirenic_get_rxfh_indir_size(wn->dev);
	bool possible;
	u32 *indir;

	if (size >= old_size)
		return 0;
	indir = kmalloc_array(old_size, sizeof(*indir), GFP_KERNEL);
	if (!indir)
		return -ENOMEM;
	wirenic_rss_read_context(wn, &wn->steering.main, indir, NULL);
	possible = ethtool_rxfh_indir_can_resize(wn->dev, indir, old_size, size) &&
		   !ethtool_rxfh_ctxs_can_resize(wn->dev, size);
	kfree(indir);
	if (possible)
		return 0;
	return wirenic_refuse(wn->dev, NULL, -EINVAL,
			      "an RSS table is too long for so few channels");
}

/*
 * Checks that no table or rule leads to a queue that would be removed. The core has a similar
 * check, but misses that a rule adds its queue to the entry from its context's table.
 */
int wirenic_rss_check_channels(struct wirenic *wn, unsigned int channels)
{
	struct wirenic_rss *rss = &wn->steering.main;
	unsigned long id;
	bool fit;

	fit = wirenic_rss_fits(wn, rss,
			       netif_is_rxfh_configured(wn->dev) ? wirenic_rss_last_queue(rss) :
								   channels - 1,
			       channels);
	xa_for_each(&wn->steering.contexts, id, rss)
		fit &= wirenic_rss_fits(wn, rss, wirenic_rss_last_queue(rss), channels);
	if (fit)
		return wirenic_rss_check_resize(wn, wirenic_rss_table_size(wn, channels));
	return wirenic_refuse(wn->dev, NULL, -EINVAL,
			      "a rule or an RSS context uses a queue that would go");
}

static void wirenic_rss_repeat_table(struct wirenic_rss *rss, unsigned int size)
{
	unsigned int i;

	for (i = size; i < WIRENIC_RSS_ENTRIES; i++)
		WRITE_ONCE(rss->table[i], rss->table[i % size]);
}

/*
 * Call this after the number of channels changes. Only the main table is spread over the new
 * channels, and only if the user has not set it. The others are just resized.
 */
void wirenic_rss_follow_channels(struct wirenic *wn)
{
	unsigned int size = wirenic_rss_table_size(wn, wn->geometry.channels);
	bool resized = size != wn->steering.table_size;
	struct wirenic_rss *rss;
	unsigned long id;

	wn->steering.table_size = size;
	if (netif_is_rxfh_configured(wn->dev))
		wirenic_rss_repeat_table(&wn->steering.main, size);
	else
		wirenic_rss_fill_table(wn, &wn->steering.main, NULL);
	if (!resized || xa_empty(&wn->steering.contexts))
		return;

	xa_for_each(&wn->steering.contexts, id, rss)
		wirenic_rss_repeat_table(rss, size);
	ethtool_rxfh_ctxs_resize(wn->dev, size);
}

static int wirenic_rss_check_context_id(const struct wirenic_judge *judge, unsigned long id)
{
	const struct wirenic_settings *settings = &judge->config->settings;

	if (!settings->max_rss_contexts)
		return wirenic_forbid(judge, -EOPNOTSUPP, "max-rss-contexts allows no RSS context");
	/* The core takes a context with a key of no bytes for a driver's bug, and warns. */
	if (settings->lacks & (NO_TABLE | NO_KEY))
		return wirenic_forbid(judge, -EOPNOTSUPP,
				      "this NIC lacks a context's table or key");
	if (id > settings->max_rss_contexts)
		return wirenic_forbid(judge, -EBUSY, "max-rss-contexts allows %u RSS contexts",
				      settings->max_rss_contexts);
	return 0;
}

int wirenic_rss_check_state(const struct wirenic_judge *judge)
{
	struct wirenic_rss *rss;
	unsigned long id;
	int err = 0;

	xa_for_each(&judge->wn->steering.contexts, id, rss)
		err = err ?: wirenic_rss_check_context_id(judge, id);
	return err;
}

/* The core keeps a copy of each further context, so the lengths stay while there is one. */
static void wirenic_rss_follow_lengths(struct wirenic *wn)
{
	static const u16 entries[] = {
		[WIRENIC_RSS_ENTRIES_64] = 64,
		[WIRENIC_RSS_ENTRIES_128] = 128,
		[WIRENIC_RSS_ENTRIES_256] = 256,
		[WIRENIC_RSS_ENTRIES_512] = 512,
	};
	const struct wirenic_settings *settings = wirenic_settings(wn);
	struct wirenic_steering *steering = &wn->steering;

	if (!xa_empty(&steering->contexts))
		return;
	steering->fixed_table_size = entries[settings->rss_entries];
	steering->key_size = wirenic_lacks(wn, NO_KEY) ? 0 : settings->rss_key_size;
	wirenic_rss_follow_channels(wn);
}

/* UDP's hashed fields follow the setting unless the user has chosen others. */
void wirenic_rss_follow_settings(struct wirenic *wn)
{
	const struct wirenic_settings *settings = wirenic_settings(wn);
	struct wirenic_steering *steering = &wn->steering;
	int kind;

	steering->udp_addresses = settings->rss_udp_addresses;
	for (kind = 0; kind < GSO_KIND_COUNT; kind++)
		if (!(steering->chosen_fields & BIT(kind)))
			WRITE_ONCE(steering->main.fields[kind],
				   wirenic_rss_default_fields(steering, kind));
	wirenic_steering_changed(steering);
	wirenic_rss_follow_lengths(wn);
}

static int wirenic_rss_check_change(struct wirenic *wn, const struct wirenic_rss *rss,
				    const struct ethtool_rxfh_param *rxfh,
				    struct netlink_ext_ack *extack)
{
	unsigned int i, last = 0;

	if (rxfh->hfunc != ETH_RSS_HASH_NO_CHANGE && rxfh->hfunc != ETH_RSS_HASH_TOP)
		return wirenic_refuse(wn->dev, extack, -EOPNOTSUPP,
				      "the only hash function is toeplitz");

	for (i = 0; rxfh->indir && i < wn->steering.table_size; i++)
		last = max(last, rxfh->indir[i]);
	if (!wirenic_rss_fits(wn, rss, last, wn->geometry.channels))
		return wirenic_refuse(wn->dev, extack, -EINVAL,
				      "a rule would add to this table, and pass the last queue");
	return 0;
}

#ifdef HAVE_INPUT_XFRM
static const u8 transforms[] = {
	[GSO_SYMMETRIC_XOR] = RXH_XFRM_SYM_XOR,
	[GSO_SYMMETRIC_OR_XOR] = RXH_XFRM_SYM_OR_XOR,
};

static void wirenic_rss_get_symmetry(const struct wirenic_rss *rss, struct ethtool_rxfh_param *rxfh)
{
	rxfh->input_xfrm = transforms[rss->symmetry];
}

/*
 * Returns an enum gso_symmetry, or an error. The core checks that the hashed fields are symmetric
 * only for the main context.
 */
static int wirenic_rss_parse_symmetry(struct net_device *dev, const struct wirenic_rss *rss,
				      const struct ethtool_rxfh_param *rxfh,
				      struct netlink_ext_ack *extack)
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
#define wirenic_rss_get_symmetry(...)	((void)0)
#define wirenic_rss_parse_symmetry(...)	GSO_ASYMMETRIC
#endif

static int wirenic_rss_change_context(struct wirenic *wn, struct wirenic_rss *rss,
				      const struct ethtool_rxfh_param *rxfh,
				      struct netlink_ext_ack *extack)
{
	int symmetry, err;

	if (!rss)
		return -ENOENT;
	err = wirenic_rss_check_change(wn, rss, rxfh, extack);
	symmetry = err ?: wirenic_rss_parse_symmetry(wn->dev, rss, rxfh, extack);
	if (symmetry < 0)
		return symmetry;
	if (symmetry != rss->symmetry && symmetry != GSO_ASYMMETRIC)
		err = wirenic_check_lacks(wn, WIRENIC_LACKS_RSS_SYMMETRY, extack);
	if (err)
		return err;

	if (rxfh->key) {
		struct wirenic_rss_key *key = kvzalloc(sizeof(*key), GFP_KERNEL_ACCOUNT);

		if (!key)
			return -ENOMEM;
		memcpy(key->bytes, rxfh->key, wn->steering.key_size);
		gso_rss_init(&key->expanded, key->bytes);
		wirenic_rss_put_key(rcu_replace_pointer(rss->key, key, lockdep_rtnl_is_held()));
	}
	if (rxfh->indir)
		wirenic_rss_fill_table(wn, rss, rxfh->indir);
	WRITE_ONCE(rss->symmetry, symmetry);
	wirenic_steering_changed(&wn->steering);
	return 0;
}

int wirenic_get_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh)
{
	const struct wirenic *wn = netdev_priv(dev);

	if (wirenic_lacks(wn, WIRENIC_LACKS_RSS))
		return -EOPNOTSUPP;
	rxfh->hfunc = ETH_RSS_HASH_TOP;
	wirenic_rss_read_context(wn, &wn->steering.main, rxfh->indir, rxfh->key);
	wirenic_rss_get_symmetry(&wn->steering.main, rxfh);
	return 0;
}

int wirenic_set_rxfh(struct net_device *dev, struct ethtool_rxfh_param *rxfh,
		     struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);
	int err;

	err = wirenic_check_lacks(wn, WIRENIC_LACKS_RSS, extack) ?:
	      (rxfh->indir ? wirenic_check_lacks(wn, WIRENIC_LACKS_RSS_TABLE, extack) : 0) ?:
	      wirenic_check_refuses(wn, WIRENIC_REFUSES_RSS_WHILE_DOWN, extack) ?:
	      wirenic_rss_change_context(wn, &wn->steering.main, rxfh, extack);
	if (!err)
		wirenic_reset_after(wn, WIRENIC_RESET_RSS);
	return err;
}

/* The new context gets the lowest free ID within @ids. */
static int __maybe_unused wirenic_rss_add_context(struct wirenic *wn, struct xa_limit ids, u32 *id,
						  const struct ethtool_rxfh_param *rxfh,
						  struct netlink_ext_ack *extack)
{
	const struct wirenic_judge judge = wirenic_judge(wn, extack);
	struct wirenic_rss *rss;
	int err;

	err = wirenic_rss_check_context_id(&judge, ids.min) ?:
	      wirenic_check_refuses(wn, WIRENIC_REFUSES_RULES_WHILE_DOWN, extack);
	if (err)
		return err;
	ids.max = min(ids.max, judge.config->settings.max_rss_contexts);

	rss = kzalloc(sizeof(*rss), GFP_KERNEL_ACCOUNT);
	if (!rss)
		return -ENOMEM;
	wirenic_rss_init_context(wn, rss);
	wirenic_rss_fill_table(wn, rss, NULL);
	err = wirenic_rss_change_context(wn, rss, rxfh, extack) ?:
	      xa_alloc(&wn->steering.contexts, id, rss, ids, GFP_KERNEL_ACCOUNT);
	if (err)
		wirenic_rss_free_context(rss);
	return err;
}

static int __maybe_unused wirenic_rss_remove_context(struct wirenic *wn, u32 id,
						     struct netlink_ext_ack *extack)
{
	struct wirenic_rss *rss = xa_load(&wn->steering.contexts, id);
	const struct wirenic_rule *rule;

	if (!rss)
		return -ENOENT;
	list_for_each_entry(rule, &wn->steering.rules, list)
		if (rule->rss == rss)
			return wirenic_refuse(wn->dev, extack, -EBUSY, "a rule uses this context");
	xa_erase(&wn->steering.contexts, id);
	wirenic_rss_free_context(rss);
	wirenic_rss_follow_lengths(wn);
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

	err = wirenic_rss_add_context(wn, XA_LIMIT(id, id), &id, rxfh, extack);
	if (err)
		return err;

	/* The core answers queries about a context from its own copy, so fill that in. */
	ctx->hfunc = ETH_RSS_HASH_TOP;
	/* Some kernels store RXH_XFRM_NO_CHANGE in that copy, and would report it to the user. */
	if (rxfh->input_xfrm == RXH_XFRM_NO_CHANGE)
		ctx->input_xfrm = 0;
	wirenic_rss_read_context(wn, wirenic_rss_context(wn, id), ethtool_rxfh_context_indir(ctx),
				 ethtool_rxfh_context_key(ctx));
	return 0;
}

int wirenic_modify_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx,
				const struct ethtool_rxfh_param *rxfh,
				struct netlink_ext_ack *extack)
{
	struct wirenic *wn = netdev_priv(dev);

	return wirenic_rss_change_context(wn, wirenic_rss_context(wn, rxfh->rss_context), rxfh,
					  extack);
}

int wirenic_remove_rxfh_context(struct net_device *dev, struct ethtool_rxfh_context *ctx, u32 id,
				struct netlink_ext_ack *extack)
{
	/*
	 * On unregistration the core removes the contexts while rules may still use them. Keep them
	 * until the destructor has flushed the rules.
	 */
	if (dev->reg_state != NETREG_REGISTERED)
		return 0;
	return wirenic_rss_remove_context(netdev_priv(dev), id, extack);
}
#elif !defined(HAVE_RXFH_PARAM)
int wirenic_get_rxfh_context(struct net_device *dev, u32 *indir, u8 *key, u8 *hfunc, u32 id)
{
	struct wirenic *wn = netdev_priv(dev);
	const struct wirenic_rss *rss = wirenic_rss_context(wn, id);

	if (!rss)
		return -ENOENT;
	if (hfunc)
		*hfunc = ETH_RSS_HASH_TOP;
	wirenic_rss_read_context(wn, rss, indir, key);
	return 0;
}

int wirenic_set_rxfh_context(struct net_device *dev, const u32 *indir, const u8 *key,
			     const u8 hfunc, u32 *id, bool delete)
{
	struct ethtool_rxfh_param rxfh = { hfunc, (u32 *)indir, (u8 *)key };
	struct wirenic *wn = netdev_priv(dev);

	if (delete)
		return wirenic_rss_remove_context(wn, *id, NULL);
	if (*id == ETH_RXFH_CONTEXT_ALLOC)
		return wirenic_rss_add_context(wn, XA_LIMIT(1, INT_MAX), id, &rxfh, NULL);
	return wirenic_rss_change_context(wn, wirenic_rss_context(wn, *id), &rxfh, NULL);
}
#endif
