// SPDX-License-Identifier: GPL-2.0
/* tx-fault: a NIC that offers tunnel offload, and does not finish the inner checksum. */
#include <linux/udp.h>
#include <net/geneve.h>
#include <net/vxlan.h>

#include "wire/fault.h"

static bool is_standard_port(u16 port)
{
	return port == IANA_VXLAN_UDP_PORT || port == GENEVE_UDP_PORT;
}

/* Whether the checksum that starts at @start is inside a tunnel that the NIC gets wrong. */
static bool is_mishandled(const struct wirenic *sender, const struct gso_frame *frame,
			  unsigned int start)
{
	u32 fault = wirenic_settings(sender)->tx_fault;
	unsigned int udp;
	__be16 port;

	/* Turning tunnel offload off is the cure, as on such hardware. */
	if (!(READ_ONCE(sender->dev->features) & NETIF_F_GSO_UDP_TUNNEL) ||
	    gso_ip_protocol(frame->data, frame->len) != IPPROTO_UDP)
		return false;
	udp = gso_ip_payload(frame->data, frame->len).transport;
	if (start < udp + sizeof(struct udphdr))
		return false;
	if (fault != WIRENIC_TX_FAULT_TUNNEL_PORT)
		return fault == WIRENIC_TX_FAULT_TUNNEL_CSUM;
	memcpy(&port, frame->data + udp + offsetof(struct udphdr, dest), sizeof(port));
	return !is_standard_port(ntohs(port));
}

void wirenic_tx_fault(const struct wirenic_queue *queue, const struct wirenic_packet *packet,
		      struct gso_frame *frame)
{
	const struct gso_request *request = &packet->request;
	unsigned int start = request->csum_start + (request->vlan_proto ? VLAN_HLEN : 0);
	unsigned int field = start + request->csum_offset;
	u16 seed;

	if ((request->flags & (GSO_F_CSUM | GSO_F_CRC32C | GSO_F_REMCSUM)) != GSO_F_CSUM ||
	    packet->cut.deferred_start || field + sizeof(seed) > frame->len ||
	    !is_mishandled(wirenic_sender(queue), frame, start))
		return;

	/* What is finished sums to the negative of the seed that the stack had left there. */
	seed = ~gso_sum(GSO_ISA_PORTABLE, frame->data + start, frame->len - start);
	memcpy(frame->data + field, &seed, sizeof(seed));
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
	wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_FAULT_FRAMES);
}
