// SPDX-License-Identifier: GPL-2.0
/*
 * From the wire straight into a merged packet. The engine's last frame was
 * verified and has joined, so those like it would too. Only their payload is
 * copied, and they are counted as if they had.
 */
#include "lane/lane.h"

void wirenic_merge_run(struct wirenic_queue *queue, struct wirenic_packet *packet,
		       struct wirenic_aggregate *held)
{
	unsigned int frames = wirenic_wire_run_length(queue, packet);
	unsigned int frame_len = packet->cut.frame_len;
	unsigned int payload = frame_len - packet->cut.header_len;
	u32 flags = packet->request.flags;
	unsigned int left, len;
	enum gso_isa isa;

	if (frames)
		frames = min(frames, gso_merge_room_for(&held->merge, payload, flags));
	if (!frames || wirenic_aggregate_reserve(queue, held, frames * payload))
		return;

	isa = wirenic_simd_begin(&packet->simd, packet->request.len);
	for (left = frames * payload; left; left -= len) {
		u8 *to;

		len = left;
		to = wirenic_aggregate_claim(held, &len);
		gso_cut_payload(&packet->cut, to, len, isa);
	}
	wirenic_simd_end(&packet->simd, isa);

	gso_cut_pass(&packet->cut, frames);
	if (unlikely(packet->cut.failed)) {
		held->stored -= frames * payload;
		wirenic_packet_fail(packet, GSO_MALFORMED);
		return;
	}
	gso_merge_add_run_for(&held->merge, payload, frames, flags);

	wirenic_packet_count(packet, frames, frames * frame_len, isa);
	wirenic_count_mac(queue->mac_stats, packet->descriptor->summary.traits, frames, frame_len);
	wirenic_count_frames(queue, frames, frames * frame_len);
	if (held->first.vlan_proto)
		wirenic_count_rx(queue->stats, WIRENIC_RX_VLAN_STRIPPED_FRAMES, frames);
	queue->budget -= frames;
}
