// SPDX-License-Identifier: GPL-2.0
/*
 * Each plant_*() breaks one rule of an skb, and must be named for it. Each spare_*() does much the
 * same soundly. No two are alike, since the compiler would merge them.
 */
#include <linux/netfilter_ipv4.h>
#include <linux/workqueue.h>
#include <net/ip.h>
#include <net/vxlan.h>

#include "faults.h"

#define OUTER_LEN	(sizeof(struct iphdr) + VXLAN_HLEN + ETH_HLEN)
#define SOURCE_PORT	sizeof(struct iphdr)

static struct sk_buff *planted_clone, *planted_deferred;

void planted_release(void)
{
	consume_skb(xchg(&planted_clone, NULL));
}

static __always_inline void keep_a_clone(struct sk_buff *skb)
{
	consume_skb(xchg(&planted_clone, skb_clone(skb, GFP_ATOMIC)));
}

/* As a tunnel passes on what it has unwrapped. */
static __always_inline unsigned int receive_again(struct sk_buff *skb)
{
	skb_reset_network_header(skb);
	netif_rx(skb);
	return NF_STOLEN;
}

/* CHECKSUM_COMPLETE */

static unsigned int plant_store_bits(struct sk_buff *skb)
{
	__be16 port = udp_hdr(skb)->source ^ htons(1);

	return skb_store_bits(skb, SOURCE_PORT, &port, sizeof(port)) ? NF_DROP : NF_ACCEPT;
}

static unsigned int spare_store_bits(struct sk_buff *skb)
{
	__be16 old = udp_hdr(skb)->source, new = old ^ htons(1);

	if (skb_store_bits(skb, SOURCE_PORT, &new, sizeof(new)))
		return NF_DROP;
	skb->csum = csum_add(csum_sub(skb->csum, (__force __wsum)old), (__force __wsum)new);
	return NF_ACCEPT;
}

static unsigned int plant_direct_write(struct sk_buff *skb)
{
	ip_hdr(skb)->ttl = 9;
	return NF_ACCEPT;
}

/* The header's checksum cancels the change. */
static unsigned int spare_direct_write(struct sk_buff *skb)
{
	ip_decrease_ttl(ip_hdr(skb));
	return NF_ACCEPT;
}

static unsigned int plant_deep_write(struct sk_buff *skb)
{
	if (skb_linearize(skb))
		return NF_DROP;
	skb->data[skb->len - 1] ^= 1;
	return NF_ACCEPT;
}

static unsigned int plant_frag_write(struct sk_buff *skb)
{
	struct skb_shared_info *shinfo = skb_shinfo(skb);
	skb_frag_t *frag;

	if (!shinfo->nr_frags)
		return NF_DROP;
	frag = &shinfo->frags[shinfo->nr_frags - 1];
	((u8 *)skb_frag_address(frag))[skb_frag_size(frag) - 1] ^= 1;
	return NF_ACCEPT;
}

static unsigned int plant_trim(struct sk_buff *skb)
{
	return pskb_trim(skb, skb->len - 5) ? NF_DROP : NF_ACCEPT;
}

static unsigned int spare_trim(struct sk_buff *skb)
{
	return pskb_trim_rcsum(skb, skb->len - 5) ? NF_DROP : NF_ACCEPT;
}

/* The next two are for packets whose sum the kernel never uses. */
static unsigned int plant_forwarded(struct sk_buff *skb)
{
	udp_hdr(skb)->source ^= htons(2);
	return NF_ACCEPT;
}

static unsigned int plant_unsummed(struct sk_buff *skb)
{
	if (!udp_hdr(skb)->check)
		udp_hdr(skb)->source ^= htons(4);
	return NF_ACCEPT;
}

/* The kernel keeps the sum that it made to verify a packet, as for connection tracking. */
static unsigned int plant_software_sum(struct sk_buff *skb)
{
	if (nf_ip_checksum(skb, NF_INET_PRE_ROUTING, ip_hdrlen(skb), IPPROTO_UDP) ||
	    !skb->csum_complete_sw)
		return NF_DROP;
	udp_hdr(skb)->source ^= htons(8);
	return NF_ACCEPT;
}

static unsigned int plant_in_clone(struct sk_buff *skb)
{
	struct sk_buff *clone = skb_clone(skb, GFP_ATOMIC);

	if (clone) {
		clone->csum = csum_add(clone->csum, (__force __wsum)1);
		receive_again(clone);
	}
	return NF_DROP;
}

static unsigned int plant_in_copy(struct sk_buff *skb)
{
	struct sk_buff *copy = skb_copy(skb, GFP_ATOMIC);

	if (copy) {
		udp_hdr(copy)->source ^= htons(16);
		receive_again(copy);
	}
	return NF_DROP;
}

static unsigned int plant_pull(struct sk_buff *skb)
{
	if (!pskb_may_pull(skb, OUTER_LEN))
		return NF_DROP;
	skb_pull(skb, OUTER_LEN);
	return receive_again(skb);
}

/* For every kind of checksum. */
static unsigned int spare_pull(struct sk_buff *skb)
{
	if (!pskb_may_pull(skb, OUTER_LEN))
		return NF_DROP;
	__skb_decr_checksum_unnecessary(skb);
	skb_pull_rcsum(skb, OUTER_LEN);
	return receive_again(skb);
}

/* Nothing ties this function to the skb, so no probe can tell that it made the change. */
static void planted_work_on_deferred(struct work_struct *work)
{
	struct sk_buff *skb = xchg(&planted_deferred, NULL);
	struct net_device *dev;

	if (!skb)
		return;
	dev = skb->dev;
	udp_hdr(skb)->source ^= htons(32);
	receive_again(skb);
	dev_put(dev);
}

static DECLARE_WORK(planted_work, planted_work_on_deferred);

static unsigned int plant_out_of_sight(struct sk_buff *skb)
{
	dev_hold(skb->dev);
	if (cmpxchg(&planted_deferred, NULL, skb)) {
		dev_put(skb->dev);
		return NF_DROP;
	}
	/* On this CPU, so that it starts only after the hook has returned. */
	schedule_work_on(smp_processor_id(), &planted_work);
	return NF_STOLEN;
}

void planted_flush(void)
{
	flush_work(&planted_work);
	planted_release();
}

/* CHECKSUM_PARTIAL */

static __always_inline __be32 translate_source(struct sk_buff *skb)
{
	struct iphdr *iph = ip_hdr(skb);
	__be32 old = iph->saddr;

	iph->saddr ^= htonl(8);
	csum_replace4(&iph->check, old, iph->saddr);
	return old;
}

static unsigned int plant_seed_out(struct sk_buff *skb)
{
	translate_source(skb);
	return NF_ACCEPT;
}

static unsigned int spare_seed_out(struct sk_buff *skb)
{
	__be32 old = translate_source(skb);

	inet_proto_csum_replace4(&udp_hdr(skb)->check, skb, old, ip_hdr(skb)->saddr, true);
	return NF_ACCEPT;
}

/* It treats the seed as if it were a finished checksum. */
static unsigned int plant_seed_merged(struct sk_buff *skb)
{
	__be32 old = translate_source(skb);

	csum_replace4(&tcp_hdr(skb)->check, old, ip_hdr(skb)->saddr);
	return NF_ACCEPT;
}

static unsigned int plant_csum_offset(struct sk_buff *skb)
{
	skb->csum_offset = offsetof(struct udphdr, len);
	return NF_ACCEPT;
}

static unsigned int plant_csum_start(struct sk_buff *skb)
{
	skb->csum_start -= sizeof(struct udphdr);
	return NF_ACCEPT;
}

/* CHECKSUM_UNNECESSARY */

static unsigned int plant_level_raised(struct sk_buff *skb)
{
	__skb_incr_checksum_unnecessary(skb);
	return NF_ACCEPT;
}

static unsigned int plant_level_kept(struct sk_buff *skb)
{
	if (!pskb_may_pull(skb, OUTER_LEN))
		return NF_DROP;
	skb_pull_rcsum(skb, OUTER_LEN);
	return receive_again(skb);
}

/* GSO */

static unsigned int plant_gso_type(struct sk_buff *skb)
{
	skb_shinfo(skb)->gso_type ^= SKB_GSO_TCPV4 | SKB_GSO_TCPV6;
	return NF_ACCEPT;
}

static unsigned int plant_gso_type_out(struct sk_buff *skb)
{
	skb_shinfo(skb)->gso_type = SKB_GSO_TCPV4;
	return NF_ACCEPT;
}

/* As a redirect does. IP would notice segments that are too long. */
static __always_inline unsigned int send_back(struct sk_buff *skb)
{
	skb_push_rcsum(skb, ETH_HLEN);
	dev_queue_xmit(skb);
	return NF_STOLEN;
}

static unsigned int plant_gso_size(struct sk_buff *skb)
{
	skb_increase_gso_size(skb_shinfo(skb), 20);
	return send_back(skb);
}

static unsigned int spare_gso_size(struct sk_buff *skb)
{
	skb_decrease_gso_size(skb_shinfo(skb), 20);
	return send_back(skb);
}

/* Lengths and offsets. These give up the sum, so that they break only one rule. */

static unsigned int plant_len(struct sk_buff *skb)
{
	skb->ip_summed = CHECKSUM_NONE;
	skb->len -= 2;
	return NF_ACCEPT;
}

static unsigned int plant_data_len(struct sk_buff *skb)
{
	if (skb->data_len < 2)
		return NF_DROP;
	skb->ip_summed = CHECKSUM_NONE;
	skb->len -= 2;
	skb->data_len -= 2;
	return NF_ACCEPT;
}

static unsigned int plant_mac_header(struct sk_buff *skb)
{
	skb_set_mac_header(skb, skb->len + 64);
	return NF_ACCEPT;
}

static unsigned int plant_inner_header(struct sk_buff *skb)
{
	skb->encapsulation = 1;
	skb_set_inner_network_header(skb, skb->len + 64);
	return NF_ACCEPT;
}

/* Shared data. These changes leave the sum as it is. */

static unsigned int plant_shared_write(struct sk_buff *skb)
{
	keep_a_clone(skb);
	ip_decrease_ttl(ip_hdr(skb));
	return NF_ACCEPT;
}

static unsigned int plant_shared_store(struct sk_buff *skb)
{
	__be16 ports[] = { udp_hdr(skb)->dest, udp_hdr(skb)->source };

	keep_a_clone(skb);
	return skb_store_bits(skb, SOURCE_PORT, ports, sizeof(ports)) ? NF_DROP : NF_ACCEPT;
}

static unsigned int spare_shared_write(struct sk_buff *skb)
{
	keep_a_clone(skb);
	if (skb_ensure_writable(skb, sizeof(struct iphdr)))
		return NF_DROP;
	ip_decrease_ttl(ip_hdr(skb));
	return NF_ACCEPT;
}

#define FAULT(function, hook, gso)	{ #function, function, NF_INET_##hook, gso }
#define RECEIVED(function)		FAULT(function, PRE_ROUTING, false)
#define MERGED(function)		FAULT(function, PRE_ROUTING, true)
#define SENT(function)			FAULT(function, POST_ROUTING, false)

static const struct planted_fault planted_faults[] = {
	RECEIVED(plant_store_bits),
	RECEIVED(spare_store_bits),
	RECEIVED(plant_direct_write),
	RECEIVED(spare_direct_write),
	RECEIVED(plant_deep_write),
	RECEIVED(plant_frag_write),
	RECEIVED(plant_trim),
	RECEIVED(spare_trim),
	RECEIVED(plant_forwarded),
	RECEIVED(plant_unsummed),
	RECEIVED(plant_software_sum),
	RECEIVED(plant_in_clone),
	RECEIVED(plant_in_copy),
	RECEIVED(plant_pull),
	RECEIVED(spare_pull),
	RECEIVED(plant_out_of_sight),
	SENT(plant_seed_out),
	SENT(spare_seed_out),
	MERGED(plant_seed_merged),
	SENT(plant_csum_offset),
	SENT(plant_csum_start),
	RECEIVED(plant_level_raised),
	RECEIVED(plant_level_kept),
	MERGED(plant_gso_type),
	FAULT(plant_gso_type_out, POST_ROUTING, true),
	MERGED(plant_gso_size),
	MERGED(spare_gso_size),
	RECEIVED(plant_len),
	RECEIVED(plant_data_len),
	RECEIVED(plant_mac_header),
	RECEIVED(plant_inner_header),
	RECEIVED(plant_shared_write),
	RECEIVED(plant_shared_store),
	RECEIVED(spare_shared_write),
};

const struct planted_fault *planted_find(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(planted_faults); i++)
		if (sysfs_streq(name, planted_faults[i].name))
			return &planted_faults[i];
	return NULL;
}
