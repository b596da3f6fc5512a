// SPDX-License-Identifier: GPL-2.0
/*
 * Describes each skb that one device hands to the stack. A tc program would
 * come too late: by then the stack has pulled headers and taken tags off.
 */
#include <linux/bpf.h>
#include <bpf/bpf_core_read.h>
#include <bpf/bpf_helpers.h>

#include "probe.h"

#define MAX_MEMBERS	64
#define MAX_COPY	10000

/* Only the fields that are read. libbpf finds them in the running kernel. */
#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct ns_common {
	unsigned int inum;
};

struct net {
	struct ns_common ns;
};

struct net_device {
	int ifindex;
	struct {
		struct net *net;
	} nd_net;
};

struct sk_buff {
	struct sk_buff *next;
	struct net_device *dev;
	unsigned int len, data_len, end;
	__u16 queue_mapping, protocol;
	__u16 network_header, transport_header, csum_start;
	__u16 inner_mac_header, inner_network_header, inner_transport_header;
	__u8 ip_summed:2, csum_level:2, l4_hash:1, encapsulation:1;
	__u32 csum, hash, mark, priority;
	struct sock *sk;
	__s64 tstamp;
	unsigned char *head, *data;
};

struct skb_shared_info {
	__u8 nr_frags;
	unsigned short gso_size;
	unsigned int gso_type;
	struct sk_buff *frag_list;
};

#pragma clang attribute pop

/* skb_frag_t has changed its names, but not its layout. The frags end skb_shared_info. */
struct frag {
	void *page;
	__u32 len, offset;
};

struct skb_shared_info___tail {
	void *destructor_arg;
} __attribute__((preserve_access_index));

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct probe_target);
} target SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERF_EVENT_ARRAY);
	__uint(key_size, sizeof(__u32));
	__uint(value_size, sizeof(__u32));
} records SEC(".maps");

static __always_inline int is_target(struct sk_buff *skb, __u32 outgoing)
{
	struct probe_target *wanted;
	__u32 key = 0;

	wanted = bpf_map_lookup_elem(&target, &key);
	return wanted && wanted->outgoing == outgoing &&
	       wanted->ifindex == BPF_CORE_READ(skb, dev, ifindex) &&
	       wanted->netns == BPF_CORE_READ(skb, dev, nd_net.net, ns.inum);
}

static __always_inline __u32 first_frag_len(void *shinfo)
{
	struct skb_shared_info___tail *tail = shinfo;
	struct frag frag = {};

	bpf_probe_read_kernel(&frag, sizeof(frag), &tail->destructor_arg + 1);
	return frag.len;
}

static __always_inline void describe_pieces(struct sk_buff *skb, struct probe_record *record)
{
	struct skb_shared_info *shinfo = (void *)BPF_CORE_READ(skb, head) + BPF_CORE_READ(skb, end);
	struct sk_buff *member = BPF_CORE_READ(shinfo, frag_list);
	__u32 count;

	record->gso_size = BPF_CORE_READ(shinfo, gso_size);
	record->gso_type = BPF_CORE_READ(shinfo, gso_type);
	record->frags = BPF_CORE_READ(shinfo, nr_frags);
	record->piece = record->frags ? first_frag_len(shinfo) : BPF_CORE_READ(member, len);
	for (count = 0; member && count < MAX_MEMBERS; count++)
		member = BPF_CORE_READ(member, next);
	record->members = count;
}

static __always_inline void describe_offsets(struct sk_buff *skb, struct probe_record *record)
{
	__s32 headroom = BPF_CORE_READ(skb, data) - BPF_CORE_READ(skb, head);

	record->network = BPF_CORE_READ(skb, network_header) - headroom;
	record->transport = BPF_CORE_READ(skb, transport_header) - headroom;
	record->csum_start = BPF_CORE_READ(skb, csum_start) - headroom;
	record->encapsulation = BPF_CORE_READ_BITFIELD_PROBED(skb, encapsulation);
	record->inner_mac = BPF_CORE_READ(skb, inner_mac_header) - headroom;
	record->inner_network = BPF_CORE_READ(skb, inner_network_header) - headroom;
	record->inner_transport = BPF_CORE_READ(skb, inner_transport_header) - headroom;
}

static __always_inline void describe(struct sk_buff *skb, __u32 outgoing)
{
	struct probe_record record = {};

	if (!is_target(skb, outgoing))
		return;

	record.len = BPF_CORE_READ(skb, len);
	record.data_len = BPF_CORE_READ(skb, data_len);
	record.align = (unsigned long)BPF_CORE_READ(skb, data) % 64;
	record.headroom = BPF_CORE_READ(skb, data) - BPF_CORE_READ(skb, head);
	record.ip_summed = BPF_CORE_READ_BITFIELD_PROBED(skb, ip_summed);
	record.csum = BPF_CORE_READ(skb, csum);
	record.csum_level = BPF_CORE_READ_BITFIELD_PROBED(skb, csum_level);
	record.hash = BPF_CORE_READ(skb, hash);
	record.l4_hash = BPF_CORE_READ_BITFIELD_PROBED(skb, l4_hash);
	record.queue_mapping = BPF_CORE_READ(skb, queue_mapping);
	record.mark = BPF_CORE_READ(skb, mark);
	record.protocol = BPF_CORE_READ(skb, protocol);
	record.priority = BPF_CORE_READ(skb, priority);
	record.owned = !!BPF_CORE_READ(skb, sk);
	record.timed = !!BPF_CORE_READ(skb, tstamp);
	describe_pieces(skb, &record);
	describe_offsets(skb, &record);

	if (record.ip_summed == PROBE_CSUM_COMPLETE && record.len <= MAX_COPY)
		record.copied = record.len;
	bpf_skb_output(skb, &records, (__u64)record.copied << 32 | BPF_F_CURRENT_CPU, &record,
		       sizeof(record));
}

SEC("tp_btf/netif_receive_skb")
int probe_incoming(struct sk_buff **arguments)
{
	describe(arguments[0], 0);
	return 0;
}

SEC("tp_btf/net_dev_queue")
int probe_outgoing(struct sk_buff **arguments)
{
	describe(arguments[0], 1);
	return 0;
}

char program_license[] SEC("license") = "GPL";
