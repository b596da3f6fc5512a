// SPDX-License-Identifier: GPL-2.0
/*
 * The fast path for frames that LRO or rx-gro-hw would only merge again.
 *
 * A run is a series of frames that differ only in their payload, sequence numbers and
 * IP IDs. Once one frame has been built, verified and merged into an aggregate, the
 * rest of its run would be merged too. So their payload is copied straight from the
 * packet into the aggregate, and they are counted as if they had been built.
 */
#include "lane/lane.h"

/* @agg has just taken @packet's latest frame. Without memory, the frames go the slow path. */
void wirenic_merge_run(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_aggregate *agg)
{
	unsigned int frames = wirenic_wire_run_length(queue, packet);
	unsigned int frame_len = packet->cut.frame_len;
	unsigned int payload = frame_len - packet->cut.header_len;
	u32 flags = packet->request.flags;
	unsigned int left, len;
	enum gso_isa isa;

	if (frames)
		frames = min(frames, gso_merge_room(&agg->merge, payload, flags));
	if (!frames || wirenic_aggregate_reserve(queue, agg, frames * payload))
		return;

	isa = wirenic_simd_begin(&packet->simd, packet->request.len);
	for (left = frames * payload; left; left -= len) {
		u8 *to;

		len = left;
		to = wirenic_aggregate_claim(agg, &len);
		gso_cut_payload(&packet->cut, to, len, isa);
	}
	wirenic_simd_end(&packet->simd, isa);

	gso_cut_pass(&packet->cut, frames);
	if (unlikely(packet->cut.failed)) {
		agg->stored -= frames * payload;
		wirenic_packet_fail(packet, GSO_MALFORMED);
		return;
	}
	gso_merge_add_run(&agg->merge, payload, frames, flags);

	wirenic_packet_count(packet, frames, frames * frame_len, isa);
	wirenic_count_mac(queue->mac_stats, packet->descriptor->summary.traits, frames, frame_len);
	wirenic_count_frames(queue, frames, frames * frame_len);
	if (agg->first.vlan_proto)
		wirenic_count_rx(queue->stats, WIRENIC_RX_VLAN_STRIPPED_FRAMES, frames);
	queue->budget -= frames;
}
