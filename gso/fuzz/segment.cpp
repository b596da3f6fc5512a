// SPDX-License-Identifier: GPL-2.0
// Checksum offload and segmentation: the payload is preserved and checksums verify.
#include "gso/fuzz/input.hpp"

namespace fuzz {
namespace {

// A packet's headers may be nonsense, so judge by the sender's seed and not by its addresses.
bool verifies(View frame, uint32_t start, uint16_t seed, uint32_t seeded_len)
{
	return sum(frame, start, seed + (fold(seeded_len) ^ 0xffff) + frame.size() - start) ==
	       0xffff;
}

void check_checksum(const Packet &packet, const Cut &cut, Bytes frame, uint32_t removed)
{
	const gso_request &request = packet.request;
	const uint32_t start = request.csum_start - removed;
	const uint16_t seed = get16(packet.bytes, request.csum_start + request.csum_offset);
	const Outer ip(frame);

	if (request.type == GSO_TYPE_SCTP) {
		const uint32_t crc = __builtin_bswap32(get32(frame, start + 8));

		set32(frame, start + 8, 0);
		FUZZ_CHECK(crc == crc32c(View(frame).subspan(start)));
		return;
	}
	if (request.flags & GSO_F_NO_SEED && request.type != GSO_TYPE_NONE) {
		if (ip.version && ip.transport == start)
			FUZZ_CHECK(sum(frame, start, ip.pseudo_sum(frame)) == 0xffff);
	} else if (!(request.flags & GSO_F_REMCSUM)) {
		FUZZ_CHECK(verifies(frame, start, seed,
				    request.type == GSO_TYPE_UDP
					    ? get16(packet.bytes, request.csum_start + 4)
					    : request.len - request.csum_start));
	}

	if (!ip.version || ip.transport == start || cut.deferred ||
	    (request.flags & (GSO_F_OUTER_CSUM | GSO_F_PARTIAL)) != GSO_F_OUTER_CSUM)
		return;
	if (ip.protocol == IPPROTO_GRE)
		FUZZ_CHECK(sum(frame, ip.transport) == 0xffff);
	if (ip.protocol == IPPROTO_UDP && !(request.flags & GSO_F_NO_SEED))
		FUZZ_CHECK(verifies(frame, ip.transport, get16(packet.bytes, ip.transport + 6),
				    request.len - ip.transport));
}

void check_segments(const Packet &packet, const Cut &cut)
{
	Bytes payload;

	for (const Bytes &frame : cut.frames)
		append(payload, View(frame).subspan(cut.header_len));

	// Only BIG TCP's jumbo header is ever left out.
	const uint32_t removed = packet.bytes.size() - payload.size() - cut.header_len;

	FUZZ_CHECK(removed == 0 || removed == 8);
	FUZZ_CHECK(payload == slice(packet.bytes, cut.header_len + removed));
	for (const Bytes &frame : cut.frames) {
		const Outer ip(frame);

		FUZZ_CHECK(!ip.version || ip.lengths_and_header_right(frame));
		if (packet.request.flags & GSO_F_CSUM)
			check_checksum(packet, cut, frame, removed);
	}
}

void check_copy(const Packet &packet, const Cut &cut)
{
	const Bytes expected = summed(packet);
	gso_request request = packet.request;
	Bytes frame(packet.bytes.size());

	FUZZ_CHECK(cut.frames == Frames{expected});
	request.flags &= ~GSO_F_DEFER_CSUM;

	const uint32_t total =
		gso_copy_whole(&request, frame.data(), packet.bytes.data(), gso_isa_best());

	FUZZ_CHECK(frame == expected && same_sum(total, frame_sum(frame)));
}

} // namespace

Frames seeds()
{
	void (*const variations[])(Packet &) = {
		nullptr,
		[](Packet &packet) { packet.request.type = GSO_TYPE_NONE; },
		[](Packet &packet) { packet.request.wire_mtu = 200; },
	};
	Frames inputs;

	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP})
		for (const auto variation : variations)
			for (const Bytes &input : encode(all_specs(protocol), 251, variation))
				inputs.push_back(input);
	return inputs;
}

void run(View bytes)
{
	const Input input(bytes);
	const std::optional<Cut> cut = checked_cut(input);

	if (cut && cut->action == GSO_COPY)
		check_copy(input.packet, *cut);
	else if (cut && cut->action == GSO_SEGMENT)
		check_segments(input.packet, *cut);
}

} // namespace fuzz
