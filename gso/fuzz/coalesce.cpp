// SPDX-License-Identifier: GPL-2.0
// Coalescing a packet's frames after a few edits: only sound frames merge, the
// stream is preserved, and segmenting an exact merge gives back the frames.
#include "gso/fuzz/input.hpp"

namespace fuzz {
namespace {

bool is_tcp(const Outer &ip, const Bytes &frame)
{
	return ip.version && ip.protocol == IPPROTO_TCP && ip.transport + 20 <= ip.end &&
	       ip.end <= frame.size();
}

void mend_checksums(Bytes &frame)
{
	const Outer ip(frame);

	if (ip.version == 4) {
		set16(frame, ip.network + 10, 0);
		set16(frame, ip.network + 10, ~sum(View(frame).first(ip.transport), ip.network));
	}
	if (!is_tcp(ip, frame))
		return;
	set16(frame, ip.transport + 16, 0);
	set16(frame, ip.transport + 16,
	      ~sum(View(frame).first(ip.end), ip.transport, ip.pseudo_sum(frame)));
}

void apply(const Edit &edit, Frames &frames)
{
	Bytes &frame = frames[edit.frame % frames.size()];

	frame[edit.at % frame.size()] ^= edit.bits;
	if (edit.mend & 1)
		mend_checksums(frame);
	append(frame, noise(edit.mend >> 5));
}

// Returns it without padding. Checksums further in are judged by segmenting again.
Bytes checked_sound(const Bytes &frame)
{
	const Outer ip(frame);
	Bytes packet = slice(frame, 0, ip.end);

	FUZZ_CHECK(ip.lengths_and_header_right(packet));
	FUZZ_CHECK(!is_tcp(ip, packet) ||
		   sum(packet, ip.transport, ip.pseudo_sum(packet)) == 0xffff);
	return packet;
}

gso_merge_key key_of(const Bytes &frame)
{
	gso_merge_key key{};

	gso_merge_key_of(&key, frame.data(), frame.size(), &tunnel_ports);
	return key;
}

void check_merged(const Merged &merged, std::span<const Bytes> frames, gso_merge_mode mode)
{
	const uint32_t tcp = merged.transport;
	const uint32_t header_len = tcp + (merged.bytes[tcp + 12] >> 4) * 4;
	const uint32_t seq = get32(merged.bytes, tcp + 4);
	const gso_merge_key packets_key = key_of(merged.bytes);
	Frames sound;
	Bytes stream;

	for (const Bytes &frame : frames) {
		const gso_merge_key key = key_of(frame);

		FUZZ_CHECK(gso_merge_key_covers(&key, &packets_key));
		sound.push_back(checked_sound(frame));
		FUZZ_CHECK(get32(frame, tcp + 4) == static_cast<uint32_t>(seq + stream.size()));
		append(stream, slice(sound.back(), header_len));
	}
	FUZZ_CHECK(stream == slice(merged.bytes, header_len));
	FUZZ_CHECK(Outer(merged.bytes).lengths_and_header_right(merged.bytes));

	const Frames again = Cutter(merged.packet()).rest();

	for (const Bytes &frame : again)
		checked_sound(frame);
	FUZZ_CHECK(mode == GSO_MERGE_LRO || again == sound);
}

} // namespace

Frames seeds()
{
	return encode(all_specs(IPPROTO_TCP), 650);
}

void run(View bytes)
{
	Input input(bytes);
	const gso_merge_mode mode = input.knobs.mode & 1 ? GSO_MERGE_LRO : GSO_MERGE_EXACT;
	const uint32_t rules = input.knobs.mode >> 1;
	uint32_t spared = 0, at = 0;

	// A receiver only ever sees finished frames.
	input.packet.request.flags &= ~GSO_F_DEFER_CSUM;

	Frames frames = Cutter(input.packet).rest();

	if (frames.empty())
		return;
	FUZZ_CHECK(coalesce_runs({input.packet}, mode, input.sizes, spared, rules) ==
		   coalesce(frames, mode, rules));

	for (const Edit &edit : input.knobs.edits)
		apply(edit, frames);
	// Merged::packet() cannot ask for a run of CWR.
	for (const Merged &merged : coalesce(frames, mode, rules & ~GSO_RULE_CWR_RUNS)) {
		FUZZ_CHECK(key_of(frames.at(at)).count <= GSO_KEY_STEPS);
		if (merged.frames == 1)
			FUZZ_CHECK(merged.bytes == frames.at(at));
		else
			check_merged(merged, std::span(frames).subspan(at, merged.frames), mode);
		at += merged.frames;
	}
	FUZZ_CHECK(at == frames.size());
}

} // namespace fuzz
