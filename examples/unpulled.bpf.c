// SPDX-License-Identifier: GPL-2.0
/*
 * A firewall that drops UDP messages of the kind 'D'.
 *
 * The mistake: data_end is the end of the linear part, not of the packet. Where
 * the NIC leaves the message in a page, it looks too short and slips through.
 */
#include "packet.bpf.h"

struct message {
	struct iphdr ip;
	struct udphdr udp;
	char kind[4];
};

SEC("tc")
int firewall(struct __sk_buff *skb)
{
#ifdef MENDED
	struct message *message = pulled_headers(skb, sizeof(*message));
#else
	struct message *message = linear_headers(skb, sizeof(*message));
#endif

	if (!message || skb->protocol != bpf_htons(ETH_P_IP) || message->ip.protocol != IPPROTO_UDP)
		return TC_ACT_OK;
	return message->kind[0] == 'D' ? TC_ACT_SHOT : TC_ACT_OK;
}
