/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Steering parses a packet's headers once, on the sending CPU. That one pass gives the
 * receiver's RSS hash and queue, and the findings of the audit.
 */
#ifndef WIRENIC_STEER_H
#define WIRENIC_STEER_H

#include "tx/tx.h"

u8 __wirenic_traits(const struct gso_request *request, const u8 *front, unsigned int len);
bool wirenic_steer_by_flow(const struct wirenic_steering *steering,
			   const struct gso_request *request, enum gso_action action,
			   const u8 *front, unsigned int len,
			   struct wirenic_descriptor *descriptor);
void wirenic_steer_from_copy(const struct wirenic *receiver, const struct gso_request *request,
			     struct wirenic_descriptor *descriptor,
			     struct gso_inspection *inspection);

/* Returns a bit for each enum wirenic_trait that the Ethernet header at @front shows. */
static inline u8 wirenic_traits(const struct gso_request *request, const u8 *front,
				unsigned int len)
{
	const struct ethhdr *header = (const void *)front;

	if (likely(len >= ETH_HLEN && !(header->h_dest[0] & 1) &&
		   header->h_proto != htons(ETH_P_PAUSE)))
		return 0;
	return __wirenic_traits(request, front, len);
}

/* Steers by the @len bytes at @front. Returns false if the headers continue past them. */
static __always_inline bool wirenic_steer_from(const struct wirenic *receiver,
					       const struct gso_request *request, const u8 *front,
					       unsigned int len,
					       struct wirenic_descriptor *descriptor,
					       struct gso_inspection *inspection)
{
	bool custom = receiver && READ_ONCE(receiver->steering.custom);
	const struct gso_rss *key = NULL;

	if (receiver && !custom)
		key = &wirenic_dereference(receiver->steering.main.key)->expanded;
	if (unlikely(len < sizeof(struct wirenic_pause_frame) && len < request->len) ||
	    unlikely(!gso_inspect(request, front, len, key, inspection)))
		return false;

	descriptor->hash = inspection->hash;
	descriptor->frames = inspection->frames;
	descriptor->summary = (struct wirenic_summary){
		/* A packet for a lower device uses the lane with its ring's index. */
		.queue = receiver ? 0 : descriptor->ring,
		.use_rss = !!receiver,
		.traits = wirenic_traits(request, front, len),
		.hash_type = inspection->hash_type,
		.ip_version = inspection->ip_version,
		.has_crc = inspection->sctp | inspection->fcoe,
		.simple_csum = inspection->simple_csum,
	};
	return likely(!custom) || wirenic_steer_by_flow(&receiver->steering, request,
							inspection->action, front, len, descriptor);
}

/*
 * Fills in the rest of a descriptor whose type, packet and ring are set. A NIC would
 * steer each frame, but all frames of a packet have the same hash and match the same
 * rule, so steering the packet gives the same result.
 */
static __always_inline void wirenic_steer(const struct wirenic_inboxes *inboxes,
					  const struct gso_request *request,
					  struct wirenic_descriptor *descriptor,
					  struct gso_inspection *inspection)
{
	const struct wirenic *receiver = inboxes->receiver;
	const u8 *head;
	unsigned int len;

	head = wirenic_source_head(descriptor, &len);
	/* A zero-copy socket's headers are copied first, since its user could change them. */
	if (descriptor->type == WIRENIC_TYPE_XSK ||
	    !wirenic_steer_from(receiver, request, head, len, descriptor, inspection))
		wirenic_steer_from_copy(receiver, request, descriptor, inspection);
	descriptor->mtu = READ_ONCE((receiver ?: inboxes->arbiter->owner)->dev->mtu);
}

/*
 * Steers a packet that an end sends, and reports its violations. Returns false if the
 * caller must drop the packet, for the reason in @inspection->status.
 *
 * A packet that is too big is accepted here and dropped by the lane. Its ICMP error
 * might be sent through this same queue, whose lock the caller holds.
 */
static __always_inline bool wirenic_steer_and_audit(const struct wirenic_inboxes *inboxes,
						    const struct gso_request *request,
						    struct wirenic_descriptor *descriptor,
						    struct gso_inspection *inspection)
{
	wirenic_steer(inboxes, request, descriptor, inspection);
	if (unlikely(inspection->violations))
		wirenic_report_violations(inboxes->arbiter->owner, wirenic_source_skb(descriptor),
					  request->len, inspection->violations);
	return inspection->status == GSO_OK || inspection->status == GSO_TOO_BIG;
}

#endif /* WIRENIC_STEER_H */
