/* SPDX-License-Identifier: GPL-2.0 */
/* The one walk of a packet's headers: the audit, and the receiver's hash and queue. */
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

static inline u8 wirenic_traits(const struct gso_request *request, const u8 *front,
				unsigned int len)
{
	const struct ethhdr *header = (const void *)front;

	if (likely(len >= ETH_HLEN && !(header->h_dest[0] & 1) &&
		   header->h_proto != htons(ETH_P_PAUSE)))
		return 0;
	return __wirenic_traits(request, front, len);
}

/* Goes by the @len bytes at @front. Returns false if the headers go on past them. */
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
		/* On the way to a lower device, a packet stays in the queue that it came by. */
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
 * Completes a descriptor that has its type, its packet and its ring. All of a
 * packet's frames have the same hash and match the same rule, so a NIC would
 * pick the same queue for each.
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
	/* A socket's user could change a header between two readings of it. */
	if (descriptor->type == WIRENIC_TYPE_XSK ||
	    !wirenic_steer_from(receiver, request, head, len, descriptor, inspection))
		wirenic_steer_from_copy(receiver, request, descriptor, inspection);
	descriptor->mtu = READ_ONCE((receiver ?: inboxes->arbiter->owner)->dev->mtu);
}

/*
 * The same for what an end sends, with the audit. Returns false if the packet has to
 * be dropped for the inspection's status. One that is too big is left for the lane to
 * refuse: its ICMP error may leave by this queue, whose lock is held.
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
