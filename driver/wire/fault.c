// SPDX-License-Identifier: GPL-2.0
/*
 * The tx-fault setting, which imitates a NIC that offers tunnel offload but fails to
 * finish the inner checksum.
 */
#include <linux/udp.h>
#include <net/geneve.h>
#include <net/vxlan.h>

#include "wire/fault.h"

static bool wirenic_is_standard_tunnel_port(u16 port)
{
	return port == IANA_VXLAN_UDP_PORT || port == GENEVE_UDP_PORT;
}

/* Returns true if the checksum that starts at @start is in a tunnel that the NIC gets wrong. */
static bool wirenic_tx_fault_applies(const struct wirenic *sender, const struct gso_frame *frame,
				     unsigned int start)
{
	u32 fault = wirenic_settings(sender)->tx_fault;
	unsigned int udp;
	__be16 port;

	/* As on such hardware, turning tunnel offload off avoids the fault. */
	if (!(READ_ONCE(sender->dev->features) & NETIF_F_GSO_UDP_TUNNEL) ||
	    gso_ip_protocol(frame->data, frame->len) != IPPROTO_UDP)
		return false;
	udp = gso_ip_payload(frame->data, frame->len).transport;
	if (start < udp + sizeof(struct udphdr))
		return false;
	if (fault != WIRENIC_TX_FAULT_TUNNEL_PORT)
		return fault == WIRENIC_TX_FAULT_TUNNEL_CSUM;
	memcpy(&port, frame->data + udp + offsetof(struct udphdr, dest), sizeof(port));
	return !wirenic_is_standard_tunnel_port(ntohs(port));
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
	    !wirenic_tx_fault_applies(wirenic_sender(queue), frame, start))
		return;

	/*
	 * Put back the pseudo-header sum that the stack had left in the field. A
	 * finished header and its payload sum to the complement of that.
	 */
	seed = ~gso_sum(GSO_ISA_PORTABLE, frame->data + start, frame->len - start);
	memcpy(frame->data + field, &seed, sizeof(seed));
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
	wirenic_count_event(wirenic_sender(queue), WIRENIC_TX_FAULT_FRAMES);
}
