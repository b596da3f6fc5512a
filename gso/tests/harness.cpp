// SPDX-License-Identifier: GPL-2.0
#include "gso/tests/harness.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace harness {
namespace {

uint32_t flags_of(const gso_tunnel &tunnel)
{
	return (tunnel.protocol ? GSO_F_TUNNEL : 0) | (tunnel.summed ? GSO_F_OUTER_CSUM : 0) |
	       (tunnel.fixed_id ? GSO_F_FIXED_OUTER_ID : 0);
}

// Holds one packet open at a time, as a receive queue does for each flow.
class Coalescer {
public:
	Coalescer(gso_merge_mode chosen, uint32_t its_rules) : mode(chosen), rules(its_rules) {}

	void receive(const Bytes &frame)
	{
		const uint32_t total = frame_sum(frame);
		const uint32_t payload =
			open ? gso_merge_match(&merge, frame.data(), frame.size(), total) : 0;

		if (payload) {
			gso_merge_add(&merge, frame.data(), payload);
			append(tail, slice(frame, merge.header_len, payload));
		} else {
			flush();
			first = frame;
			open = gso_merge_open(&merge, mode, rules, &tunnel_ports, first.data(),
					      first.size(), total);
			first_len = merge.len;
			if (!open)
				packets.push_back({frame});
		}
		if (open && merge.closed)
			flush();
	}

	uint32_t receive_run(Cutter &cutter, uint32_t flags)
	{
		const uint32_t run = open ? gso_cut_run(&cutter.cut) : 0;
		const uint32_t payload = cutter.cut.frame_len - cutter.cut.header_len;
		const uint32_t frames =
			run ? std::min(run, gso_merge_room(&merge, payload, flags)) : 0;

		if (!frames)
			return 0;
		for (uint32_t left = frames * payload; left;) {
			Bytes page(std::min(left, 4093U));

			gso_cut_payload(&cutter.cut, page.data(), page.size(), cutter.isa);
			append(tail, page);
			left -= page.size();
		}
		gso_cut_pass(&cutter.cut, frames);
		gso_merge_add_run(&merge, payload, frames, flags);
		if (merge.closed)
			flush();
		return frames;
	}

	void flush()
	{
		if (open && merge.frames == 1) {
			packets.push_back({first});
		} else if (open) {
			gso_merge_finish(&merge);
			first.resize(first_len);
			append(first, tail);
			if (first.size() != merge.len)
				std::abort();
			packets.push_back({first, merge.frames, merge.mss, merge.transport,
					   merge.ipv6, merge.fixed_id, merge.cwr,
					   merge.tunnel.protocol ? merge.network : 0,
					   flags_of(merge.tunnel)});
		}
		open = false;
		tail.clear();
	}

	std::vector<Merged> packets;

private:
	gso_merge_mode mode;
	uint32_t rules;
	gso_merge merge{};
	bool open = false;
	Bytes first, tail;
	uint32_t first_len = 0; // without padding
};

} // namespace

std::vector<gso_isa> supported_isas()
{
	std::vector<gso_isa> isas;

	for (int isa = 0; isa < GSO_ISA_COUNT; isa++)
		if (gso_isa_supported(static_cast<gso_isa>(isa)))
			isas.push_back(static_cast<gso_isa>(isa));
	return isas;
}

Pieces::Pieces(View bytes, const std::vector<uint32_t> &sizes) : gso_source{piece_at}
{
	for (size_t at = 0; at < bytes.size(); ends.push_back(at)) {
		const size_t size = sizes.empty() ? SIZE_MAX : sizes[pieces.size() % sizes.size()];

		pieces.push_back(slice(bytes, at, size));
		at += pieces.back().size();
	}
}

const void *Pieces::piece_at(gso_source *source, uint32_t offset, uint32_t *len)
{
	const auto *self = static_cast<const Pieces *>(source);
	const auto end = std::ranges::upper_bound(self->ends, offset);

	if (end == self->ends.end())
		return nullptr;

	const Bytes &piece = self->pieces[end - self->ends.begin()];

	*len = *end - offset;
	return piece.data() + piece.size() - *len;
}

Cutter::Cutter(const Packet &packet, const std::vector<uint32_t> &sizes, gso_isa chosen)
	: source(packet.bytes, sizes), isa(chosen)
{
	// The driver reuses a cut, so nothing may depend on what it held.
	std::memset(&cut, 0xa5, sizeof(cut));
	status = gso_cut_begin(&cut, &packet.request, &source, isa);
}

Bytes Cutter::next()
{
	Bytes frame(cut.frame_len, 0x5a);

	check_sum(frame, gso_cut_frame(&cut, frame.data(), isa));
	return frame;
}

void Cutter::check_sum(View frame, uint32_t total)
{
	sums_right &= cut.deferred_start || same_sum(total, frame_sum(frame));
}

Frames Cutter::rest_in_batches(uint32_t most)
{
	Frames frames;

	while (status == GSO_OK && cut.frame_len && frames.size() <= GSO_LIMIT_FRAMES) {
		const uint32_t room = cut.frame_len;
		Frames buffers(std::min(most, gso_cut_count(&cut, room)), Bytes(room, 0x5a));
		std::vector<gso_frame> batch;

		if (buffers.empty())
			std::abort();
		for (Bytes &buffer : buffers)
			batch.push_back({buffer.data(), 0, 0});
		gso_cut_frames(&cut, batch.data(), batch.size(), isa);
		for (const gso_frame &frame : batch) {
			frames.emplace_back(frame.data, frame.data + frame.len);
			check_sum(frames.back(), frame.sum);
		}
	}
	return frames;
}

Frames Cutter::rest()
{
	Frames frames;

	// One more than the limit, so that a test can see it broken.
	while (status == GSO_OK && cut.frame_len && frames.size() <= GSO_LIMIT_FRAMES)
		frames.push_back(next());
	return frames;
}

gso_inspection inspect(const Packet &packet, const gso_rss *rss, uint32_t first)
{
	const size_t enough = std::min<size_t>(packet.bytes.size(), GSO_LIMIT_HEADER);
	gso_inspection result;

	for (size_t avail = std::min<size_t>(first, enough); avail <= enough; avail++) {
		const Bytes headers = slice(packet.bytes, 0, avail);

		std::memset(&result, 0xa5, sizeof(result));
		if (gso_inspect(&packet.request, headers.data(), avail, rss, &result))
			return result;
	}
	std::abort();
}

void finish_deferred(Bytes &frame, const gso_cut &cut)
{
	finish_checksum(frame, cut.deferred_start, cut.deferred_start + cut.deferred_offset);
}

Packet Merged::packet() const
{
	Packet whole{.bytes = bytes, .levels = {}, .payload = 0, .request = {}};
	gso_request &request = whole.request;

	request.len = bytes.size();
	request.mtu = request.wire_mtu = 0xffff;
	if (frames > 1) {
		request.type = ipv6 ? GSO_TYPE_TCP6 : GSO_TYPE_TCP4;
		request.flags = GSO_F_CSUM | (fixed_id ? GSO_F_FIXED_ID : 0) | tunnel_flags;
		request.inner_network = network;
		request.mss = mss;
		request.csum_start = transport;
		request.csum_offset = 16;
	}
	return whole;
}

std::vector<Merged> coalesce(const Frames &frames, gso_merge_mode mode, uint32_t rules)
{
	Coalescer coalescer(mode, rules);

	for (const Bytes &frame : frames)
		coalescer.receive(frame);
	coalescer.flush();
	return coalescer.packets;
}

std::vector<Merged> coalesce_runs(const std::vector<Packet> &packets, gso_merge_mode mode,
				  const std::vector<uint32_t> &sizes, uint32_t &spared,
				  uint32_t rules)
{
	Coalescer coalescer(mode, rules);

	for (const Packet &packet : packets) {
		Cutter cutter(packet, sizes);

		while (cutter.status == GSO_OK && cutter.cut.frame_len) {
			coalescer.receive(cutter.next());
			spared += coalescer.receive_run(cutter, packet.request.flags);
		}
	}
	coalescer.flush();
	return coalescer.packets;
}

} // namespace harness
