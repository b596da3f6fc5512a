// SPDX-License-Identifier: GPL-2.0
// "wirenic segment" on any file. The input's first byte chooses the options.
#include "gso/fuzz/fuzz.hpp"

#include <algorithm>

#include "capture_file.hpp"
#include "capture_packets.hpp"

using namespace wirenic;
using namespace wirenic::test;

namespace {

naive::Bytes file_of_every_block(const naive::Bytes &packet)
{
	const BlockOption comment = {1, {'a'}};
	Blocks blocks;

	for (bool big_endian : {false, true})
		blocks.section(big_endian, {comment})
			.interface(ethernet, {{9, {0x8a}}, {14, blocks.numbers(8, {5})}}, 9000)
			.interface(big_endian ? wireless : ethernet, {{13, {4}}})
			.other(secrets_block, naive::noise(9))
			.packet(1, {packet, 0, 7}, {comment, {2, blocks.numbers(4, {0x281})}})
			.packet(0, {naive::slice(packet, 0, 60), 9, 7}, {}, obsolete_block)
			.simple_packet({packet});
	return blocks.file;
}

// One without a packet, and one whose simple block is cut short.
std::vector<naive::Bytes> bare_files(const naive::Bytes &packet)
{
	const Captured snapped = {naive::slice(packet, 0, 20), 9};

	return {Blocks().section().interface(raw).interface(wireless).file,
		Blocks().section()
			.interface(cooked2, {}, snapped.bytes.size())
			.simple_packet(snapped)
			.interface(wireless)
			.packet(1, snapped)
			.file};
}

// Whatever follows a right frame is no part of it.
void check_trailers(std::vector<Captured> records, const SegmentOptions &options)
{
	for (Captured &record : records)
		naive::append(record.bytes, naive::noise(record.bytes.size() % 40));
	FUZZ_CHECK(std::ranges::equal(convert(capture_file(records), options).records, records, {},
				      &Captured::bytes, &Captured::bytes));
}

} // namespace

std::vector<std::vector<uint8_t>> fuzz::seeds()
{
	const std::vector<Format> formats = all_formats();
	std::vector<std::vector<uint8_t>> seeds;
	auto add = [&](const naive::Bytes &file) {
		const uint8_t options = seeds.size() * 37;

		naive::append(seeds.emplace_back(1, options), file);
	};

	for (uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (naive::Spec spec : naive::all_specs(protocol)) {
			const Format &format = formats[seeds.size() * 5 % formats.size()];

			spec.payload = naive::noise(600);
			for (size_t chunk = 0; chunk < spec.payload.size(); chunk += 40)
				naive::set16(spec.payload, chunk + 2, 40);
			add(capture_file({{relinked(naive::offloaded(spec).bytes, format)}},
					 format));
		}
	}
	for (int version : {4, 6}) {
		const naive::Spec spec = with_payload({.ip = {.version = version}}, 400);
		const naive::Bytes packet = captured(spec);

		for (const auto &[name, overhead, wrap] : all_wrappings())
			add(capture_file({{wrap(syn(spec, 100), 0)},
					  {wrap(syn_ack(spec, 150), 0)},
					  {wrap(too_big(1280, packet), 0)},
					  {wrap(packet, 0)}}));
		add(capture_file({{icmp_error(version == 4 ? 0x0303 : 0x0104, 0, packet)}}));
		add(capture_file({{ip_packet({.version = version}, IPPROTO_PIM, {})}}));
		add(file_of_every_block(packet));
		for (const naive::Bytes &file : bare_files(packet))
			add(file);
		for (const char *suffix : {".gz", ".zst", ".lz4"})
			add(packed(version == 4 ? file_of_every_block(packet)
						: capture_file({{packet}}),
				   suffix));
	}
	return seeds;
}

void fuzz::run(std::span<const uint8_t> input)
{
	constexpr uint32_t mtus[] = {68, 200, 333, 1500};
	SegmentOptions options;

	if (input.empty())
		return;
	options.mtu = mtus[input[0] & 3];
	options.udp_size = input[0] & 4 ? 99 : 0;
	options.ethernet = input[0] & 8;
	options.pcapng = input[0] & 16;
	options.mss = input[0] >> 5 == 7 ? 77 : 0;

	const Converted first = convert(input.subspan(1), options);
	if (first.file.empty()) {
		FUZZ_CHECK(!first.error.empty());
		return;
	}

	uint64_t fates = 0, too_long = 0;
	for (uint64_t count : first.totals.fates.counts)
		fates += count;
	FUZZ_CHECK(fates == first.totals.packets && fates <= first.totals.frames);
	FUZZ_CHECK(first.totals.pcapng || first.totals.frames == first.records.size());
	for (const Captured &record : first.records)
		too_long += record.bytes.size() + record.bytes_lost > options.mtu + 14 + 2 * 4;
	FUZZ_CHECK(first.link_type != ethernet || too_long <= first.totals.of(Fate::Oversized));

	// What comes out can be read, and needs nothing more.
	const Converted second = convert(first.file, options);
	if (!first.error.empty() && second.error.starts_with("its link type"))
		return;
	// In pcap, so many empty packets without a time look like the zeros of a damaged file.
	if (std::ranges::count(first.records, Captured{{}, 0, 0}) >= 256 &&
	    second.error.find("only zeros") != std::string::npos)
		return;
	FUZZ_CHECK(second.error.empty());
	FUZZ_CHECK(second.totals.packets == first.totals.frames);
	FUZZ_CHECK(second.totals.of(Fate::Segmented) + second.totals.of(Fate::Fragmented) == 0);
	FUZZ_CHECK(second.totals.of(Fate::Oversized) == first.totals.of(Fate::Oversized));
	// The payload of a new datagram may happen to look like a tunnel.
	FUZZ_CHECK(options.udp_size ||
		   second.totals.of(Fate::Repaired) + second.totals.of(Fate::PartlyRepaired) == 0);
	if (first.link_type == ethernet && !first.totals.pcapng &&
	    second.totals.of(Fate::Finished) == second.totals.packets)
		check_trailers(first.records, options);
}
