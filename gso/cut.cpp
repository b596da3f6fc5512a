// SPDX-License-Identifier: GPL-2.0
// Cuts a packet into frames, each of which is a copy of the header template followed by a slice of
// the payload. This file knows no protocol. It leaves the headers' fields to a ChecksumFinisher, a
// Segmenter or a Fragmenter, according to the packet's gso_action.
#include "fragment.hpp"
#include "run.hpp"
#include "whole.hpp"

namespace gso {
namespace {

// The private state of a cut, which is stored in gso_cut::opaque.
struct [[gnu::may_alias]] Splitter {
	Reader reader;
	Slice next;
	u32 left; // payload bytes that remain, including those of `next`
	u32 size; // this and the next two are as in Plan
	u32 last_size;
	u32 largest;
	u32 payload_start; // offset in the packet
	union {
		ChecksumFinisher finisher;
		Segmenter segmenter;
		Fragmenter fragmenter;
	};
	Template header;

	void choose_slice(gso_cut &cut)
	{
		next.last = left <= last_size;
		next.len = next.last ? left : size;
		cut.frame_len = cut.header_len + next.len;
	}

	void advance(gso_cut &cut, u32 frames, u32 bytes)
	{
		cut.failed = reader.failed();
		next.index += frames;
		next.offset += bytes;
		left -= bytes;
		if (left)
			choose_slice(cut);
		else
			cut.frame_len = 0;
	}

	void set_template(const gso_request &request, u32 len)
	{
		payload_start = header.len = len;
		header.tag_len = 0;
		if (request.vlan_proto)
			header.insert_tag(request.vlan_proto, request.vlan_tci);
	}

	void defer_checksum(gso_cut &cut, u32 start, u32 offset) const
	{
		cut.deferred_start = start + header.tag_len;
		cut.deferred_offset = offset;
	}

	void begin_whole(gso_cut &cut, const gso_request &request)
	{
		cut.action = GSO_COPY;
		size = last_size = largest = request.len - eth::len;
		set_template(request, eth::len);
		finisher.begin(request, header.tag_sum());
		if (finisher.deferred())
			defer_checksum(cut, request.csum_start, request.csum_offset);
	}

	// Copies the headers into the template and walks that copy. The sender may still be able to
	// write to the packet, and must not change a header after it has been checked.
	Headers read_headers(const gso_request &request)
	{
		constexpr u32 usually_enough = 128;
		const u32 most = min(request.len, GSO_LIMIT_HEADER);
		const u32 first = min(most, min(reader.contiguous(), usually_enough));

		reader.read<Pass::copy>(header.bytes(), first, GSO_ISA_PORTABLE);
		const Headers headers(header.bytes(), first, tunnels_of(request));
		if (!needs_more_bytes(request, headers, first))
			return headers;
		reader.read<Pass::copy>(header.bytes() + first, most - first, GSO_ISA_PORTABLE);
		return {header.bytes(), most, tunnels_of(request)};
	}

	[[gnu::noinline]] gso_status begin_planned(gso_cut &cut, const gso_request &request,
						   gso_isa isa)
	{
		const Headers headers = read_headers(request);
		const Plan plan = make_plan(request, header.bytes(), headers);

		if (plan.status != GSO_OK)
			return plan.status;
		if (plan.action == GSO_COPY) {
			begin_whole(cut, request);
		} else {
			cut.action = plan.action;
			size = plan.size;
			last_size = plan.last_size;
			largest = plan.largest;
			set_template(request, plan.header_len);
		}

		if (plan.action == GSO_FRAGMENT) {
			fragmenter.begin(header, headers.outer(), request, reader, isa);
		} else if (plan.action == GSO_SEGMENT) {
			segmenter.begin(header, headers, request, plan, reader, isa);
			if (segmenter.deferred())
				defer_checksum(cut, segmenter.summed_from(),
					       segmenter.check() - segmenter.summed_from());
		}
		reader.seek(payload_start);
		return GSO_OK;
	}

	GSO_INLINE u32 cut_one_frame(gso_cut &cut, u8 *frame, gso_isa isa)
	{
		u8 *untagged = frame + header.tag_len;

		if (cut.action == GSO_SEGMENT)
			segmenter.prepare(header, next);
		else if (cut.action == GSO_FRAGMENT)
			fragmenter.prepare(header, next);

		header.write(frame);
		u32 sum = reader.read<Pass::copy_sum>(frame + cut.header_len, next.len, isa);

		if (cut.action == GSO_SEGMENT)
			sum = segmenter.finish(untagged, next,
					       sum + segmenter.add_edge_flags(untagged, next), isa);
		else if (cut.action == GSO_FRAGMENT)
			sum = fragmenter.finish(untagged, next, sum, isa);
		else
			sum = finisher.finish(untagged, eth::len + next.len, sum, isa);

		advance(cut, 1, next.len);
		return sum;
	}

	// Writes up to @max_frames frames with the loop in run.hpp, and returns how many. That loop
	// takes only segments of full size that need no TCP flags of their own and whose payload is
	// in the current piece.
	u32 cut_equal_segments(gso_cut &cut, gso_frame *frames, u32 max_frames, gso_isa isa)
	{
		if (cut.action != GSO_SEGMENT || next.last || segmenter.edge_flags_for(next) ||
		    size < header_overrun)
			return 0;
		segmenter.prepare(header, next);

		const u32 piece_len = reader.contiguous();
		const u32 count = min(max_frames, min(left - 1, piece_len) / size);

		cut_run(isa, {segmenter, header, reader.consume(count * size), piece_len, next,
			      frames, count});
		advance(cut, count, count * size);
		return count;
	}
};

static_assert(sizeof(Splitter) <= sizeof(gso_cut::opaque));

Splitter &splitter_of(gso_cut *cut)
{
	return *reinterpret_cast<Splitter *>(cut->opaque);
}

} // namespace
} // namespace gso

using namespace gso;

gso_status gso_cut_begin(gso_cut *cut, const gso_request *request, gso_source *source, gso_isa isa)
{
	Splitter &splitter = splitter_of(cut);

	cut->frame_len = 0;
	cut->action = GSO_COPY;
	cut->deferred_start = 0;
	cut->deferred_offset = 0;
	cut->failed = false;
	if (const gso_status status = check_bounds(*request))
		return status;

	splitter.reader.open(source);
	if (fits_one_frame(*request) && request->len <= max_ip_len) {
		splitter.reader.read_fixed<eth::len>(splitter.header.bytes());
		splitter.begin_whole(*cut, *request);
	} else if (const gso_status status = splitter.begin_planned(*cut, *request, isa)) {
		return status;
	}
	if (splitter.reader.failed())
		return GSO_MALFORMED;

	cut->header_len = splitter.header.len + splitter.header.tag_len;
	splitter.left = request->len - splitter.payload_start;
	splitter.next.index = 0;
	splitter.next.offset = 0;
	splitter.choose_slice(*cut);
	return GSO_OK;
}

u32 gso_cut_frame(gso_cut *cut, u8 *frame, gso_isa isa)
{
	return splitter_of(cut).cut_one_frame(*cut, frame, isa);
}

u32 gso_cut_count(const gso_cut *cut, u32 room)
{
	const Splitter &splitter = splitter_of(const_cast<gso_cut *>(cut));

	if (!cut->frame_len || cut->frame_len > room)
		return 0;
	if (splitter.next.last)
		return 1;

	const u32 full = (splitter.left - splitter.last_size + splitter.size - 1) / splitter.size;
	return full + (cut->header_len + splitter.left - full * splitter.size <= room);
}

void gso_cut_frames(gso_cut *cut, gso_frame *frames, u32 count, gso_isa isa)
{
	for (const gso_frame *end = frames + count; frames != end;) {
		if (end - frames > 1)
			frames += splitter_of(cut).cut_equal_segments(*cut, frames, end - frames,
								      isa);
		if (frames != end) {
			frames->len = cut->frame_len;
			frames->sum = gso_cut_frame(cut, frames->data, isa);
			frames++;
		}
	}
}

void gso_cut_skip(gso_cut *cut)
{
	Splitter &splitter = splitter_of(cut);

	splitter.reader.skip(splitter.next.len);
	splitter.advance(*cut, 1, splitter.next.len);
}

bool gso_cut_resize(gso_cut *cut, u32 len)
{
	Splitter &splitter = splitter_of(cut);

	if (cut->action != GSO_SEGMENT || !len || len > min(splitter.left, splitter.largest) ||
	    splitter.next.index >= GSO_LIMIT_FRAMES)
		return false;
	splitter.size = splitter.last_size = len;
	splitter.choose_slice(*cut);
	return true;
}

u32 gso_cut_run(const gso_cut *cut)
{
	const Splitter &splitter = splitter_of(const_cast<gso_cut *>(cut));

	if (cut->action != GSO_SEGMENT || !cut->frame_len)
		return 0;
	return splitter.segmenter.run_length(splitter.next, splitter.left);
}

void gso_cut_payload(gso_cut *cut, u8 *to, u32 len, gso_isa isa)
{
	splitter_of(cut).reader.read<Pass::copy>(to, len, isa);
}

void gso_cut_pass(gso_cut *cut, u32 frames)
{
	Splitter &splitter = splitter_of(cut);

	splitter.advance(*cut, frames, frames * splitter.size);
}
