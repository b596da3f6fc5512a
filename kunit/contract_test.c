// SPDX-License-Identifier: GPL-2.0
/* Packets that are handed back, audited or dropped, and the counter that says so. */
#include <linux/if_vlan.h>
#include <linux/ip.h>
#include <linux/rtnetlink.h>
#include <linux/tcp.h>

#include "oracle.h"
#include "pair.h"

#define TCP_WHOLE	.protocol = IPPROTO_TCP, .payload_len = 100
#define TCP_GSO		.protocol = IPPROTO_TCP, .payload_len = 300, .cut = SEGMENTS, .mss = 100

/* As pktgen sends, without asking for the device's features. It does not wait. */
static void send_unchecked(struct kunit *test, struct sk_buff *skb)
{
	struct netdev_queue *queue = netdev_get_tx_queue(sender, 0);

	skb->dev = sender;
	__netif_tx_lock_bh(queue);
	KUNIT_EXPECT_EQ(test, netdev_start_xmit(skb, sender, queue, false), NETDEV_TX_OK);
	__netif_tx_unlock_bh(queue);
}

static void field_past_the_end(struct sk_buff *skb)
{
	skb->csum_offset = skb->len - skb_checksum_start_offset(skb) - 1;
}

static void start_before_the_frame(struct sk_buff *skb)
{
	skb->csum_start = skb_headroom(skb) - 2;
}

static void start_off_the_header(struct sk_buff *skb)
{
	skb->csum_start += 2;
}

static void wrong_seed(struct sk_buff *skb)
{
	skb_checksum_start(skb)[skb->csum_offset] ^= 1;
}

static void other_ip_version(struct sk_buff *skb)
{
	skb_shinfo(skb)->gso_type = SKB_GSO_TCPV6;
}

static void other_protocol(struct sk_buff *skb)
{
	skb_shinfo(skb)->gso_type = SKB_GSO_UDP_L4;
}

static void stale_inner_offset(struct sk_buff *skb)
{
	skb->inner_network_header -= ETH_HLEN;
}

static void short_ip_header(struct sk_buff *skb)
{
	ip_hdr(skb)->ihl = 4;
}

static void short_tcp_header(struct sk_buff *skb)
{
	tcp_hdr(skb)->doff = 4;
}

static void cut_in_the_headers(struct sk_buff *skb)
{
	skb_trim(skb, skb_transport_offset(skb) + 19);
}

static void runt(struct sk_buff *skb)
{
	skb->ip_summed = CHECKSUM_NONE;
	skb_trim(skb, ETH_HLEN - 1);
}

static void not_ip(struct sk_buff *skb)
{
	eth_hdr(skb)->h_proto = htons(ETH_P_802_EX1);
}

static void lost_payload(struct sk_buff *skb)
{
	skb->len += 1000;
	skb->data_len += 1000;
}

static const struct breach {
	const char *name;
	struct packet p;
	void (*spoil)(struct sk_buff *skb);
	const char *audit, *drop;
	unsigned int frames;
} breaches[] = {
	{ "checksum field past the end", { TCP_WHOLE }, field_past_the_end,
	  "audit_csum_offset", "tx_drop_csum_offset" },
	{ "checksum start before the frame", { TCP_WHOLE }, start_before_the_frame,
	  "audit_csum_offset", "tx_drop_csum_offset" },
	{ "checksum start off the TCP header", { TCP_GSO }, start_off_the_header,
	  "audit_csum_offset", "tx_drop_csum_offset" },
	{ "wrong seed", { TCP_WHOLE }, wrong_seed, "audit_csum_seed", .frames = 1 },
	{ "wrong seed, in a tunnel", { TCP_GSO, .tunnel = GRE }, wrong_seed,
	  "audit_csum_seed", .frames = 3 },
	{ "type of another IP version", { TCP_GSO }, other_ip_version,
	  "audit_gso_type", "tx_drop_gso_type" },
	{ "type of another protocol", { TCP_GSO }, other_protocol,
	  "audit_gso_type", "tx_drop_gso_type" },
	{ "segments over the MTU",
	  { .protocol = IPPROTO_TCP, .payload_len = 2922, .cut = SEGMENTS, .mss = 1461 },
	  .audit = "audit_over_mtu", .frames = 3 },
	{ "datagram over the MTU", { .protocol = IPPROTO_UDP, .payload_len = 1473 },
	  .audit = "audit_over_mtu", .drop = "tx_drop_too_big" },
	{ "stale inner offset", { TCP_WHOLE, .tunnel = VXLAN }, stale_inner_offset,
	  "audit_inner_offset", .frames = 1 },
	{ "stale inner offset, with GSO", { TCP_GSO, .tunnel = VXLAN }, stale_inner_offset,
	  "audit_inner_offset", "tx_drop_inner_offset" },
	{ "short IP header", { TCP_GSO }, short_ip_header, .drop = "tx_drop_malformed" },
	{ "short TCP header", { TCP_GSO }, short_tcp_header, .drop = "tx_drop_malformed" },
	{ "cut in the headers", { TCP_GSO }, cut_in_the_headers, .drop = "tx_drop_malformed" },
	{ "runt", { TCP_WHOLE }, runt, .drop = "tx_drop_malformed" },
	{ "length beyond the pieces", { .protocol = IPPROTO_ESP, .payload_len = 300 }, lost_payload,
	  .drop = "tx_drop_malformed" },
	{ "fragments under eight bytes",
	  { .protocol = IPPROTO_UDP, .payload_len = 100, .cut = UFO, .mss = 7 },
	  .drop = "tx_drop_bad_mss" },
	{ "one frame too many",
	  { .protocol = IPPROTO_TCP, .payload_len = 4097, .cut = SEGMENTS, .mss = 1 },
	  .drop = "tx_drop_too_many_frames" },
	{ "GSO of no known protocol", { TCP_GSO }, not_ip, .drop = "tx_drop_unsupported" },
};

KUNIT_ARRAY_PARAM_DESC(breach, breaches, name);

static void breach_is_counted(struct kunit *test)
{
	const struct breach *breach = test->param_value;
	struct packet p = breach->p;
	struct sk_buff *skb;

	packet_write(&p);
	skb = packet_skb(test, &p);
	if (breach->spoil)
		breach->spoil(skb);
	send_unchecked(test, skb);
	pair_settle(test);

	if (breach->audit)
		EXPECT_COUNT(sender, breach->audit, 1);
	if (breach->drop)
		EXPECT_COUNT(sender, breach->drop, 1);
	KUNIT_EXPECT_EQ(test, skb_queue_len(&received), breach->frames);
	skb_queue_purge(&received);
}

static void audit_reads_finished_frames(struct kunit *test)
{
	struct packet p = { TCP_WHOLE };
	struct sk_buff *skb;

	pair_set(test, sender, IFLA_WIRENIC_AUDIT, 1);
	packet_write(&p);
	skb = oracle_finish(test, packet_skb(test, &p));
	skb->data[p.payload] ^= 1;
	pair_send(test, skb);
	pair_receive_one(test);
	EXPECT_COUNT(sender, "audit_bad_frame", 1);
}

/* Whoever cuts @p, the same frames arrive. @fallback is NULL if the driver does. */
static void expect_delivery(struct kunit *test, struct packet *p, const char *fallback)
{
	unsigned int frames;

	packet_write(p);
	pair_send_by_stack(test, packet_skb(test, p));
	frames = assert_arrived(test, p, &received);
	EXPECT_COUNT(sender, "tx_packets", fallback ? frames : 1);
	if (fallback)
		EXPECT_COUNT(sender, fallback, 1);
}

static void most_frames_from_one_packet(struct kunit *test)
{
	struct packet p = { TCP_GSO };

	p.payload_len = 4096;
	p.mss = 1;
	expect_delivery(test, &p, NULL);
}

static void small_mss_is_handed_back(struct kunit *test)
{
	struct packet p = { TCP_GSO };

	pair_set(test, sender, IFLA_WIRENIC_TX_MIN_MSS, 100);
	expect_delivery(test, &p, NULL);
	p.mss--;
	expect_delivery(test, &p, "tx_fallback_min_mss");
}

static void long_headers_are_handed_back(struct kunit *test)
{
	struct packet p = { TCP_GSO, .tunnel = GENEVE, .tunnel_options = 63, .tcp_options = 10 };

	expect_delivery(test, &p, NULL);
	p.outer = (struct ip_header){ .v6 = true, .extras = EXTRAS };
	p.ip = p.outer;
	expect_delivery(test, &p, "tx_fallback_headers");
}

/* With a type that has no feature, as a later kernel may add, the core would not hand it back. */
static void unknown_type_is_handed_back(struct kunit *test)
{
	static const unsigned int unknown[] = { SKB_GSO_FCOE, BIT(29) };
	struct packet p = { TCP_GSO };
	unsigned int i;

	packet_write(&p);
	for (i = 0; i < ARRAY_SIZE(unknown); i++) {
		struct sk_buff *skb = packet_skb(test, &p);

		skb_shinfo(skb)->gso_type |= unknown[i];
		pair_send_by_stack(test, skb);
		EXPECT_COUNT(sender, "tx_packets", assert_arrived(test, &p, &received));
		EXPECT_COUNT(sender, "tx_fallback_gso_type", 1);
	}
}

static void many_sctp_segments_are_handed_back(struct kunit *test)
{
	struct packet p = { .protocol = IPPROTO_SCTP, .cut = SEGMENTS, .mss = 4 };

	p.payload_len = 3 * p.mss;
	pair_set(test, sender, IFLA_WIRENIC_TX_MAX_FRAGS, 3);
	expect_delivery(test, &p, NULL);
	p.payload_len += 4;
	expect_delivery(test, &p, "tx_fallback_max_frags");
}

static void ip_csum_knows_only_tcp_and_udp(struct kunit *test)
{
	struct packet p = { TCP_WHOLE };

	pair_set_offloads(test, sender, WIRENIC_OFFLOAD(IP_CSUM) | WIRENIC_OFFLOAD(IPV6_CSUM),
			  true);
	pair_set_offloads(test, sender, WIRENIC_OFFLOAD(HW_CSUM), false);
	expect_delivery(test, &p, NULL);
	p.ip.v6 = true;
	expect_delivery(test, &p, NULL);
	EXPECT_COUNT(sender, "tx_csum_frames", 2);

	p.ip.extras = EXTRA_FIRST;
	expect_delivery(test, &p, "tx_fallback_csum");
	EXPECT_COUNT(sender, "tx_csum_frames", 0);

	/* The sender segments tunnels, so it looks into them. */
	p = (struct packet){ TCP_WHOLE, .tunnel = GRE };
	expect_delivery(test, &p, NULL);
	EXPECT_COUNT(sender, "tx_csum_frames", 1);
}

/* Only the stack can turn UDP segments into packets that may then be fragmented. */
static void datagrams_over_the_wire_mtu_are_handed_back(struct kunit *test)
{
	struct packet p = {
		.protocol = IPPROTO_UDP, .payload_len = 2000, .cut = SEGMENTS, .mss = 1000,
		.ip.may_fragment = true,
	};

	pair_set(test, sender, IFLA_WIRENIC_WIRE_MTU, 1028);
	expect_delivery(test, &p, NULL);
	pair_set(test, sender, IFLA_WIRENIC_WIRE_MTU, 1027);
	pair_send_by_stack(test, packet_skb(test, &p));
	EXPECT_COUNT(sender, "tx_fallback_wire_mtu", 1);
	EXPECT_COUNT(sender, "tx_fragment_frames", 4);
	skb_queue_purge(&received);
}

static void large_packet_is_handed_back(struct kunit *test)
{
	struct packet p = { TCP_GSO };

	/* The core's own limit is exclusive, and follows the setting. */
	pair_set(test, sender, IFLA_WIRENIC_TSO_MAX_SIZE, 4000);
	p.payload_len = 4000 - 1 - 54;
	expect_delivery(test, &p, NULL);
	p.payload_len += 2;
	expect_delivery(test, &p, "tx_fallback_max_size");
}

static void send_datagram(struct kunit *test, unsigned int len, u16 inserted_tag)
{
	struct packet p = {
		.protocol = IPPROTO_UDP, .payload_len = len - 42, .inserted_tag = inserted_tag,
	};
	struct sk_buff *skb;

	packet_write(&p);
	skb = packet_skb(test, &p);
	skb->vlan_tci = len;
	send_unchecked(test, skb);
}

static void receiver_counts_each_frame_it_refuses(struct kunit *test)
{
	pair_set_link(test, IFLA_MTU, 2000);
	rtnl_lock();
	KUNIT_EXPECT_EQ(test, dev_set_mtu(receiver, 1000), 0);
	KUNIT_EXPECT_EQ(test, vlan_vid_add(receiver, htons(ETH_P_8021Q), 100), 0);
	rtnl_unlock();
	send_datagram(test, 1022, 0);
	send_datagram(test, 1023, 0);
	pair_settle(test);
	EXPECT_COUNT(receiver, "rx_drop_oversize", 1);

	/* The length doubles as the VLAN ID. */
	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(HW_VLAN_CTAG_FILTER), true);
	send_datagram(test, 100, ETH_P_8021Q);
	send_datagram(test, 101, ETH_P_8021Q);
	send_datagram(test, 101, ETH_P_8021AD);
	pair_settle(test);
	EXPECT_COUNT(receiver, "rx_drop_vlan_filter", 1);
	rtnl_lock();
	vlan_vid_del(receiver, htons(ETH_P_8021Q), 100);
	rtnl_unlock();

	EXPECT_COUNT(sender, "tx_frames", 5);
	EXPECT_COUNT(receiver, "rx_frames", 3);
	KUNIT_EXPECT_EQ(test, skb_queue_len(&received), 3);
	skb_queue_purge(&received);
}

/* A frame too long for any receive buffer reaches the wire without an allocation. */
static void starve(struct kunit *test)
{
	pair_set_link(test, IFLA_MTU, ETH_MAX_MTU);
	pair_set(test, receiver, IFLA_WIRENIC_ALLOC_FAIL, 1);
	send_datagram(test, 60000, 0);
	send_datagram(test, 100, 0);
}

static void starvation_ends_in_drops(struct kunit *test)
{
	starve(test);
	pair_settle(test);
	EXPECT_COUNT(receiver, "rx_drop_no_memory", 1);
	EXPECT_COUNT(sender, "tx_drop_no_memory", 1);
	EXPECT_COUNT(sender, "tx_frames", 1);
	EXPECT_COUNT(receiver, "rx_frames", 1);

	pair_set(test, receiver, IFLA_WIRENIC_ALLOC_FAIL, 0);
	send_datagram(test, 100, 0);
	pair_settle(test);
	pair_receive_one(test);
}

static void a_closing_peer_drops_what_waits(struct kunit *test)
{
	u64 flushed, starved;

	starve(test);
	rtnl_lock();
	dev_close(receiver);
	rtnl_unlock();
	/* On a slow machine, starvation may get there first. */
	flushed = pair_take(test, sender, "tx_drop_flushed") +
		  pair_take(test, receiver, "rx_drop_flushed");
	starved = pair_take(test, sender, "tx_drop_no_memory") +
		  pair_take(test, receiver, "rx_drop_no_memory");
	KUNIT_EXPECT_EQ(test, flushed + starved, 2);

	send_datagram(test, 100, 0);
	EXPECT_COUNT(sender, "tx_drop_no_carrier", 1);
	rtnl_lock();
	KUNIT_EXPECT_EQ(test, dev_open(receiver, NULL), 0);
	rtnl_unlock();
}

static struct napi_struct *only_napi(struct net_device *dev)
{
	return list_first_entry(&dev->napi_list, struct napi_struct, dev_list);
}

static void set_rx_ring(struct kunit *test, unsigned int size)
{
	struct kernel_ethtool_ringparam more = {};
	struct ethtool_ringparam ring = {};

	rtnl_lock();
	receiver->ethtool_ops->get_ringparam(receiver, &ring, &more, NULL);
	ring.rx_pending = size;
	KUNIT_EXPECT_EQ(test, receiver->ethtool_ops->set_ringparam(receiver, &ring, &more, NULL),
			0);
	rtnl_unlock();
}

static void what_gro_holds_outlasts_a_change(struct kunit *test)
{
	struct packet p = { .protocol = IPPROTO_TCP, .payload_len = 1000 };
	struct napi_struct *napi = only_napi(receiver);

	pair_set_offloads(test, receiver, WIRENIC_OFFLOAD(GRO), true);
	napi_gro_flush_timeout(napi) = 3600ULL * NSEC_PER_SEC;
	packet_write(&p);
	pair_send(test, packet_skb(test, &p));
	napi_gro_flush_timeout(napi) = 0;
	/* Such a poll flushes what is a jiffy old, so a slow machine may not hold it at all. */
	KUNIT_EXPECT_EQ(test, skb_queue_len(&received) + napi_gro_holds_skbs(napi), 1);

	set_rx_ring(test, 1024);
	pair_receive_one(test);
	set_rx_ring(test, 2048);
}

/* Its page is synced for the end's device when it is freed, which KASAN watches. */
static void a_mapped_frame_outlasts_its_link(struct kunit *test)
{
	struct packet p = { .protocol = IPPROTO_UDP, .payload_len = 3000, .seed = 1 };
	struct sk_buff *skb;

	if (IS_ENABLED(CONFIG_UML))
		kunit_skip(test, "User-Mode Linux has no DMA");
	pair_set_link(test, IFLA_MTU, 4000);
	pair_set(test, receiver, IFLA_WIRENIC_DMA, true);
	packet_write(&p);
	pair_send(test, packet_skb(test, &p));
	skb = skb_dequeue(&received);
	KUNIT_ASSERT_NOT_NULL(test, skb);
	EXPECT_COUNT(receiver, "rx_dma_frames", 1);

	pair_delete(NULL);
	KUNIT_EXPECT_EQ(test, skb->len, p.len - ETH_HLEN);
	consume_skb(skb);
	KUNIT_ASSERT_EQ(test, pair_create(NULL) ?: pair_begin(test), 0);
}

#ifdef HAVE_NAPI_CONFIG
static void napi_settings_outlast_the_lanes(struct kunit *test)
{
	unsigned int id = only_napi(receiver)->napi_id;

	/* As the netdev family's napi-set does */
	only_napi(receiver)->irq_suspend_timeout = 12345;
	rtnl_lock();
	dev_close(receiver);
	KUNIT_EXPECT_EQ(test, dev_open(receiver, NULL), 0);
	rtnl_unlock();
	KUNIT_EXPECT_EQ(test, only_napi(receiver)->napi_id, id);
	KUNIT_EXPECT_EQ(test, only_napi(receiver)->irq_suspend_timeout, 12345);
}
#endif

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(breach_is_counted, breach_gen_params),
	KUNIT_CASE(audit_reads_finished_frames),
	KUNIT_CASE(most_frames_from_one_packet),
	KUNIT_CASE(small_mss_is_handed_back),
	KUNIT_CASE(long_headers_are_handed_back),
	KUNIT_CASE(unknown_type_is_handed_back),
	KUNIT_CASE(many_sctp_segments_are_handed_back),
	KUNIT_CASE(ip_csum_knows_only_tcp_and_udp),
	KUNIT_CASE(datagrams_over_the_wire_mtu_are_handed_back),
	KUNIT_CASE(large_packet_is_handed_back),
	KUNIT_CASE(receiver_counts_each_frame_it_refuses),
	KUNIT_CASE(starvation_ends_in_drops),
	KUNIT_CASE(a_closing_peer_drops_what_waits),
	KUNIT_CASE(what_gro_holds_outlasts_a_change),
	KUNIT_CASE(a_mapped_frame_outlasts_its_link),
#ifdef HAVE_NAPI_CONFIG
	KUNIT_CASE(napi_settings_outlast_the_lanes),
#endif
	{}
};

static struct kunit_suite suite = PAIR_SUITE("contract", cases);

kunit_test_suite(suite);
