// SPDX-License-Identifier: GPL-2.0
// Fragmentation: the fragments reassemble to the datagram, with its checksum finished.
#include "gso/fuzz/input.hpp"

namespace fuzz {
namespace {

struct Place {
	uint32_t offset;
	bool more;
};

Place place_of(const Bytes &frame, uint32_t network, uint32_t header_len)
{
	if (frame[network] >> 4 == 4) {
		const uint16_t field = get16(frame, network + 6);

		return {(field & 0x1fffU) * 8, (field & 0x2000) != 0};
	}

	const uint16_t field = get16(frame, header_len - 6);

	return {field & 0xfff8U, (field & 1) != 0};
}

Bytes reassemble(const Cut &cut)
{
	const uint32_t network = network_of(cut.frames[0]);
	const uint32_t first = place_of(cut.frames[0], network, cut.header_len).offset;
	Bytes data;

	for (const Bytes &frame : cut.frames) {
		const Place place = place_of(frame, network, cut.header_len);

		FUZZ_CHECK(Outer(frame).lengths_and_header_right(frame));
		FUZZ_CHECK(place.offset == first + data.size());
		FUZZ_CHECK(place.more || &frame == &cut.frames.back());
		append(data, View(frame).subspan(cut.header_len));
	}
	return data;
}

// A UFO checksum does not depend on the seed.
void seed_afresh(Packet &packet, const Bytes &data)
{
	const uint32_t field = packet.request.csum_start + 6;
	Outer ip(packet.bytes);

	if (ip.version && ip.transport == ip.network + (ip.version == 4 ? 20 : 40)) {
		ip.end = packet.bytes.size();
		set16(packet.bytes, field, ip.pseudo_sum(packet.bytes));
	} else {
		// A source route may hide the address.
		set16(packet.bytes, field, get16(data, field + data.size() - packet.bytes.size()));
		packet.request.flags &= ~GSO_F_CSUM;
	}
}

} // namespace

Frames seeds()
{
	Frames inputs = encode(all_specs(IPPROTO_UDP), 500, [](Packet &packet) {
		packet.request.type = GSO_TYPE_NONE;
		packet.request.flags |= GSO_F_IGNORE_DF;
		packet.request.wire_mtu = 200;
	});

	for (const Bytes &input : encode(plain_specs(IPPROTO_UDP), 500, [](Packet &packet) {
		     packet.request.type = GSO_TYPE_UFO;
	     }))
		inputs.push_back(input);
	return inputs;
}

void run(View bytes)
{
	Input input(bytes);
	Packet &packet = input.packet;
	const Outer ip(packet.bytes);

	// Otherwise nearly every change of length is refused at once.
	if (ip.transport && input.knobs.mode & 1) {
		const bool ipv4 = get16(packet.bytes, ip.network - 2) == 0x0800;

		set16(packet.bytes, ip.network + (ipv4 ? 2 : 4),
		      packet.bytes.size() - (ipv4 ? ip.network : ip.transport));
	}

	const std::optional<Cut> cut = checked_cut(input);

	if (!cut || cut->action != GSO_FRAGMENT)
		return;

	const Bytes data = reassemble(*cut);
	const uint32_t start = packet.bytes.size() - data.size();

	FUZZ_CHECK(start == cut->header_len || start + 8 == cut->header_len);
	if (packet.request.type == GSO_TYPE_UFO)
		seed_afresh(packet, data);
	FUZZ_CHECK(data == slice(summed(packet), start));
}

} // namespace fuzz
