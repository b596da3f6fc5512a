// SPDX-License-Identifier: GPL-2.0
#include "gso/fuzz/input.hpp"

#include <algorithm>
#include <cstring>

namespace fuzz {

Input::Input(View bytes)
{
	static const std::vector<gso_isa> isas = supported_isas();
	static const Bytes filler = noise(0xffff);
	const size_t taken = std::min(bytes.size(), sizeof(knobs));

	std::copy_n(bytes.begin(), taken, reinterpret_cast<uint8_t *>(&knobs));
	packet.bytes = slice(bytes, taken);
	append(packet.bytes, View(filler).first(knobs.filler));
	packet.request = {
		.len = static_cast<uint32_t>(packet.bytes.size()),
		.type = static_cast<gso_type>(knobs.type % (GSO_TYPE_OTHER + 1)),
		.flags = knobs.flags,
		.mss = knobs.mss,
		.csum_start = knobs.csum_start,
		.csum_offset = knobs.csum_offset,
		.inner_network = knobs.inner_network,
		.mtu = knobs.mtu,
		.wire_mtu = knobs.wire_mtu,
		.fragment_id = 0x01020304,
		.vlan_proto = knobs.vlan & 1 ? uint16_t{CTAG} : uint16_t{0},
		.vlan_tci = knobs.vlan,
	};
	// One large piece in each round keeps long packets quick.
	sizes = {knobs.pieces[0] + 1U, knobs.pieces[1] + 1U, knobs.pieces[2] + 1U,
		 knobs.pieces[3] * 16 + 201U};
	isa = isas[knobs.isa % isas.size()];
}

Frames encode(const std::vector<Spec> &specs, uint32_t len, void (*adjust)(Packet &))
{
	Frames inputs;

	for (Spec spec : specs) {
		spec.payload = noise(len);
		spec.mss = 100;

		Packet packet = offloaded(spec);
		const gso_request &request = packet.request;
		Knobs knobs{};

		if (adjust)
			adjust(packet);
		knobs.flags = request.flags;
		knobs.mss = request.mss;
		knobs.csum_start = request.csum_start;
		knobs.csum_offset = request.csum_offset;
		knobs.inner_network = request.inner_network;
		knobs.mtu = request.mtu;
		knobs.wire_mtu = request.wire_mtu;
		knobs.type = request.type;
		knobs.filler = len;
		knobs.isa = knobs.mode = knobs.pieces[0] = inputs.size();

		Bytes &input = inputs.emplace_back(sizeof(knobs));

		std::memcpy(input.data(), &knobs, sizeof(knobs));
		append(input, slice(packet.bytes, 0, packet.payload));
	}
	return inputs;
}

static void check_batches(const Input &input, const Frames &frames)
{
	Cutter cutter(input.packet, input.sizes, input.isa);
	const uint32_t room = frames[0].size() + input.knobs.mode % 10 - 1;
	const auto too_long =
		std::ranges::find_if(frames, [=](auto &frame) { return frame.size() > room; });

	FUZZ_CHECK(gso_cut_count(&cutter.cut, room) == too_long - frames.begin());
	FUZZ_CHECK(cutter.rest_in_batches(1 + input.knobs.mode % 32) == frames);
	FUZZ_CHECK(cutter.sums_right);
}

std::optional<Cut> checked_cut(const Input &input)
{
	const gso_request &request = input.packet.request;
	const gso_inspection seen = inspect(input.packet);
	const uint32_t tag_len = request.vlan_proto ? 4 : 0;
	Cutter cutter(input.packet, input.sizes, input.isa);

	FUZZ_CHECK(cutter.status == seen.status);
	if (cutter.status != GSO_OK)
		return {};

	Cut cut{cutter.cut.action, cutter.cut.header_len - tag_len, cutter.cut.deferred_start != 0,
		cutter.rest()};

	FUZZ_CHECK(cut.action == seen.action);
	FUZZ_CHECK(!cut.frames.empty() && cut.frames.size() <= GSO_LIMIT_FRAMES);
	FUZZ_CHECK(cutter.sums_right && !cutter.cut.failed);
	FUZZ_CHECK(cut.frames == Cutter(input.packet, {}, GSO_ISA_PORTABLE).rest());
	if (request.type != GSO_TYPE_SCTP)
		check_batches(input, cut.frames);
	FUZZ_CHECK(!cut.deferred || request.flags & GSO_F_DEFER_CSUM);

	for (Bytes &frame : cut.frames) {
		if (cut.deferred)
			finish_deferred(frame, cutter.cut);
		if (tag_len) {
			FUZZ_CHECK(get32(frame, 12) == (uint32_t{CTAG} << 16 | request.vlan_tci));
			frame.erase(frame.begin() + 12, frame.begin() + 16);
		}
		FUZZ_CHECK(frame.size() <= request.wire_mtu + 14 + 8);
	}
	return cut;
}

Outer::Outer(View frame)
{
	size_t type = 12;

	while (type + 2 <= frame.size() &&
	       (get16(frame, type) == CTAG || get16(frame, type) == STAG))
		type += 4;
	network = type + 2;
	if (network + 20 <= frame.size() && get16(frame, type) == 0x0800) {
		transport = network + (frame[network] & 15) * 4;
		end = network + get16(frame, network + 2);
		protocol = frame[network + 9];
		version = transport >= network + 20 && transport <= frame.size() ? 4 : 0;
	} else if (network + 40 <= frame.size() && get16(frame, type) == 0x86dd) {
		transport = network + 40;
		end = transport + get16(frame, network + 4);
		protocol = frame[network + 6];
		if (protocol != IPPROTO_HOPOPTS && protocol != IPPROTO_ROUTING &&
		    protocol != IPPROTO_DSTOPTS && protocol != IPPROTO_FRAGMENT)
			version = 6;
	}
}

bool Outer::lengths_and_header_right(View frame) const
{
	return end == frame.size() &&
	       (version != 4 || sum(frame.first(transport), network) == 0xffff);
}

uint16_t Outer::pseudo_sum(View frame) const
{
	const View addresses =
		version == 4 ? frame.subspan(network + 12, 8) : frame.subspan(network + 8, 32);

	return sum(addresses, 0, protocol + end - transport);
}

} // namespace fuzz
