// SPDX-License-Identifier: GPL-2.0
/* A sound tc program, which reads nothing of the packet. */
#include "../packet.bpf.h"

/* As add_container() in lib.bash numbers it. */
#define CONTAINER_IFINDEX 100

SEC("tc")
int to_container(struct __sk_buff *skb)
{
	return bpf_redirect_neigh(CONTAINER_IFINDEX, NULL, 0, 0);
}
