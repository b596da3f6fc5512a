// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/ethtool.h>
#include <linux/rtnetlink.h>
#include <net/addrconf.h>
#include <net/netlink.h>
#include <net/sch_generic.h>

#include "pair.h"

#define SENDER_NAME	"kunit0"
#define MAX_COUNTERS	160
#define PATIENCE	(60 * HZ)

struct net_device *sender, *receiver;
struct sk_buff_head received;

static struct socket *rtnetlink;
static u8 counter_names[MAX_COUNTERS][ETH_GSTRING_LEN];
static u64 counters[MAX_COUNTERS], baselines[2][MAX_COUNTERS];
static int nr_counters;
static bool changed;

/* Has room for any request here, so that no attribute can fail to fit. */
static struct sk_buff *request;

static void start_request(int type, int flags, const struct net_device *dev)
{
	struct ifinfomsg *link;

	skb_trim(request, 0);
	link = nlmsg_data(nlmsg_put(request, 0, 0, type, sizeof(*link),
				    NLM_F_REQUEST | NLM_F_ACK | flags));
	*link = (struct ifinfomsg){ .ifi_index = dev ? dev->ifindex : 0 };
}

static int send_request(void)
{
	/* Without an address, netlink would look for the credentials of the socket's file. */
	struct sockaddr_nl kernel = { .nl_family = AF_NETLINK };
	struct msghdr out = { .msg_name = &kernel, .msg_namelen = sizeof(kernel) }, in = {};
	struct kvec message = { request->data, request->len };
	struct {
		struct nlmsghdr header;
		struct nlmsgerr body;
	} ack;
	struct kvec reply = { &ack, sizeof(ack) };
	int err;

	nlmsg_end(request, nlmsg_hdr(request));
	err = kernel_sendmsg(rtnetlink, &out, &message, 1, message.iov_len);
	if (err >= 0)
		err = kernel_recvmsg(rtnetlink, &in, &reply, 1, sizeof(ack), 0);
	return err < 0 ? err : ack.body.error;
}

static struct nlattr *start_link_info(void)
{
	struct nlattr *info = nla_nest_start(request, IFLA_LINKINFO);

	nla_put_string(request, IFLA_INFO_KIND, WIRENIC_KIND);
	return info;
}

/* Unpadded, as userspace sends it */
static void put_u64(int attribute, u64 value)
{
	nla_put(request, attribute, sizeof(value), &value);
}

struct settings {
	struct nlattr *info, *data;
};

static struct settings start_settings(const struct net_device *dev)
{
	struct settings settings;

	start_request(RTM_NEWLINK, 0, dev);
	settings.info = start_link_info();
	settings.data = nla_nest_start(request, IFLA_INFO_DATA);
	changed = true;
	return settings;
}

static int send_settings(struct settings settings)
{
	nla_nest_end(request, settings.data);
	nla_nest_end(request, settings.info);
	return send_request();
}

void pair_set(struct kunit *test, struct net_device *dev, int setting, u32 value)
{
	struct settings settings = start_settings(dev);
	struct nlattr *quirks = NULL;

	if (setting >= WIRENIC_FIRST_QUIRK)
		quirks = nla_nest_start(request, IFLA_WIRENIC_QUIRKS);
	nla_put_u32(request, setting, value);
	if (quirks)
		nla_nest_end(request, quirks);
	KUNIT_ASSERT_EQ_MSG(test, send_settings(settings), 0, "setting %d to %u", setting, value);
}

void pair_set_offloads(struct kunit *test, struct net_device *dev, u64 offloads, bool on)
{
	struct settings settings = start_settings(dev);

	put_u64(IFLA_WIRENIC_OFFLOADS, on ? offloads : 0);
	put_u64(IFLA_WIRENIC_OFFLOADS_MASK, offloads);
	KUNIT_ASSERT_EQ(test, send_settings(settings), 0);
}

static int set_link(const struct net_device *dev, int attribute, u32 value)
{
	start_request(RTM_NEWLINK, 0, dev);
	nla_put_u32(request, attribute, value);
	return send_request();
}

void pair_set_link(struct kunit *test, int attribute, u32 value)
{
	changed = true;
	KUNIT_ASSERT_EQ(test, set_link(receiver, attribute, value), 0);
	KUNIT_ASSERT_EQ(test, set_link(sender, attribute, value), 0);
}

static int restore_defaults(const struct net_device *dev)
{
	static const int not_in_profiles[] = {
		IFLA_WIRENIC_WIRE_MTU, IFLA_WIRENIC_PTP_DRIFT, IFLA_WIRENIC_AUDIT,
		IFLA_WIRENIC_CORRUPT, IFLA_WIRENIC_ALLOC_FAIL, IFLA_WIRENIC_SEED,
	};
	struct settings settings = start_settings(dev);
	int i;

	nla_put_flag(request, IFLA_WIRENIC_DEFAULTS);
	for (i = 0; i < ARRAY_SIZE(not_in_profiles); i++)
		nla_put_u32(request, not_in_profiles[i], 0);
	put_u64(IFLA_WIRENIC_OFFLOADS, WIRENIC_OFFLOADS_DEFAULT);
	return send_settings(settings) ?: set_link(dev, IFLA_MTU, ETH_DATA_LEN);
}

static rx_handler_result_t collect(struct sk_buff **skb)
{
	skb_queue_tail(&received, *skb);
	return RX_HANDLER_CONSUMED;
}

static int bring_up(void)
{
	sender = __dev_get_by_name(&init_net, SENDER_NAME);
	receiver = __dev_get_by_name(&init_net, SENDER_NAME "p");
	if (!sender || !receiver)
		return -ENODEV;

	nr_counters = sender->ethtool_ops->get_sset_count(sender, ETH_SS_STATS);
	if (nr_counters > MAX_COUNTERS)
		return -E2BIG;
	sender->ethtool_ops->get_strings(sender, ETH_SS_STATS, (u8 *)counter_names);

	/* IPv6 would send packets of its own. */
	__in6_dev_get(sender)->cnf.disable_ipv6 = 1;
	__in6_dev_get(receiver)->cnf.disable_ipv6 = 1;
	return netdev_rx_handler_register(receiver, collect, NULL) ?:
	       dev_open(receiver, NULL) ?: dev_open(sender, NULL);
}

/* It follows the carrier after a moment. */
static int wait_for_qdisc(void)
{
	unsigned long deadline = jiffies + PATIENCE;

	while (qdisc_tx_is_noop(sender)) {
		if (time_after(jiffies, deadline))
			return -ETIMEDOUT;
		msleep(20);
	}
	return 0;
}

int pair_create(struct kunit_suite *suite)
{
	int err;

	skb_queue_head_init(&received);
	request = nlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!request)
		return -ENOMEM;
	err = sock_create_kern(&init_net, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE, &rtnetlink);
	if (!err) {
		start_request(RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, NULL);
		nla_put_string(request, IFLA_IFNAME, SENDER_NAME);
		nla_nest_end(request, start_link_info());
		err = send_request();
	}
	if (!err) {
		rtnl_lock();
		err = bring_up();
		rtnl_unlock();
	}
	if (err)
		pair_delete(suite);
	return err;
}

void pair_delete(struct kunit_suite *suite)
{
	if (receiver) {
		rtnl_lock();
		netdev_rx_handler_unregister(receiver);
		rtnl_unlock();
	}
	if (sender) {
		start_request(RTM_DELLINK, 0, sender);
		WARN_ON(send_request());
	}
	if (rtnetlink)
		sock_release(rtnetlink);
	consume_skb(request);
	sender = NULL;
	receiver = NULL;
	rtnetlink = NULL;
}

static u64 *read_counters(struct net_device *dev, u64 *to)
{
	struct ethtool_stats stats = { .n_stats = nr_counters };

	rtnl_lock();
	dev->ethtool_ops->get_ethtool_stats(dev, &stats, to);
	rtnl_unlock();
	return to;
}

u64 pair_take(struct kunit *test, struct net_device *dev, const char *name)
{
	u64 *baseline = baselines[dev == receiver], growth;
	int i = 0;

	while (i < nr_counters && strcmp(counter_names[i], name))
		i++;
	KUNIT_ASSERT_LT_MSG(test, i, nr_counters, "no counter %s", name);
	growth = read_counters(dev, counters)[i] - baseline[i];
	baseline[i] += growth;
	return growth;
}

static void expect_no_trouble(struct kunit *test, struct net_device *dev)
{
	int i;

	read_counters(dev, counters);
	for (i = 0; i < nr_counters; i++) {
		const char *name = counter_names[i];

		if (strstr(name, "_drop_") || strstr(name, "_fallback_") || strstr(name, "audit_"))
			KUNIT_EXPECT_EQ_MSG(test, counters[i] - baselines[dev == receiver][i], 0,
					    "%s of %s", name, dev->name);
	}
}

int pair_begin(struct kunit *test)
{
	int err = changed ? restore_defaults(sender) ?: restore_defaults(receiver) : 0;

	changed = err;
	read_counters(sender, baselines[0]);
	read_counters(receiver, baselines[1]);
	return err ?: wait_for_qdisc();
}

void pair_end(struct kunit *test)
{
	expect_no_trouble(test, sender);
	expect_no_trouble(test, receiver);
	KUNIT_EXPECT_EQ(test, skb_queue_len(&received), 0);
	skb_queue_purge(&received);
}

static bool is_polling(struct net_device *dev)
{
	struct napi_struct *napi;
	bool polling = false;

	/* A disabled NAPI looks scheduled. */
	rcu_read_lock();
	list_for_each_entry_rcu(napi, &dev->napi_list, dev_list)
		polling |= test_bit(NAPI_STATE_SCHED, &napi->state) &&
			   !test_bit(NAPI_STATE_NPSVC, &napi->state);
	rcu_read_unlock();
	return polling;
}

/* In the order that a packet passes them, so that none slips between two looks. */
static bool is_busy(void)
{
	struct netdev_queue *queue = netdev_get_tx_queue(sender, 0);

	return !qdisc_all_tx_empty(sender) ||
	       READ_ONCE(queue->dql.num_queued) != READ_ONCE(queue->dql.num_completed) ||
	       is_polling(receiver) || is_polling(sender);
}

void pair_settle(struct kunit *test)
{
	unsigned long deadline = jiffies + PATIENCE;

	while (is_busy()) {
		KUNIT_ASSERT_TRUE_MSG(test, time_before(jiffies, deadline), "the link is stuck");
		usleep_range(200, 1000);
	}
}

void pair_send(struct kunit *test, struct sk_buff *list)
{
	struct sk_buff *skb, *next;
	unsigned int refused = 0;

	local_bh_disable();
	skb_list_walk_safe(list, skb, next) {
		skb_mark_not_on_list(skb);
		skb->dev = sender;
		refused += dev_direct_xmit(skb, 0) != NETDEV_TX_OK;
	}
	local_bh_enable();
	KUNIT_ASSERT_EQ(test, refused, 0);
	pair_settle(test);
}

void pair_send_by_stack(struct kunit *test, struct sk_buff *skb)
{
	skb->dev = sender;
	KUNIT_ASSERT_EQ(test, dev_queue_xmit(skb), NET_XMIT_SUCCESS);
	pair_settle(test);
}

struct sk_buff *pair_receive_one(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, skb_queue_len(&received), 1);
	return keep(test, skb_dequeue(&received));
}
