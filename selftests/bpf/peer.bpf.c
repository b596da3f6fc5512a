// SPDX-License-Identifier: GPL-2.0
#include <linux/bpf.h>
#include <linux/if_packet.h>
#include <bpf/bpf_helpers.h>

/* To the far end of the link whose index differs in the lowest bit, as a CNI reaches a pod. */
SEC("tc")
int to_peer(struct __sk_buff *skb)
{
	/* It has the far end's address. Linux 6.8 and 6.14 leave it marked as another host's. */
	bpf_skb_change_type(skb, PACKET_HOST);
	return bpf_redirect_peer(skb->ifindex ^ 1, 0);
}

char program_license[] SEC("license") = "GPL";
