// SPDX-License-Identifier: GPL-2.0
#include "framer.hpp"

#include <algorithm>

#include "checksums.hpp"

namespace wirenic {

using namespace gso;

namespace {

// An IP packet, behind the Ethernet header that the engine expects.
struct IpSource : gso_source {
	IpSource(Bytes ip_packet, u8 version) : gso_source{map_rest}, packet(ip_packet)
	{
		put16(header + eth::type, version == 4 ? eth::ipv4 : eth::ipv6);
	}

	static const void *map_rest(gso_source *source, u32 offset, u32 *len)
	{
		const auto &self = *static_cast<IpSource *>(source);
		Bytes piece = offset < eth::len ? Bytes(self.header) : self.packet;

		if (offset >= eth::len)
			offset -= eth::len;
		if (offset >= piece.size())
			return nullptr;
		*len = piece.size() - offset;
		return &piece[offset];
	}

	u8 header[eth::len] = {};
	Bytes packet;
};

// The bytes of whole SCTP chunks for each frame; nothing if the chunks do not divide so.
std::vector<u32> bundle_chunks(Bytes chunks, u32 room)
{
	constexpr u32 length_field = 2, header_len = 4;
	std::vector<u32> bundles;

	while (!chunks.empty()) {
		u32 len = chunks.size() < header_len ? 0 : (get16(&chunks[length_field]) + 3) & ~3U;

		if (!len || len > min(chunks.size(), room) || bundles.size() == GSO_LIMIT_FRAMES)
			return {};
		if (bundles.empty() || bundles.back() + len > room)
			bundles.push_back(0);
		bundles.back() += len;
		chunks = chunks.subspan(len);
	}
	return bundles;
}

// These flags would mean something else on a later segment.
bool is_stream_data(const Layers &layers)
{
	return layers.ends_in(proto::tcp) &&
	       !(layers.packet()[layers.inner().ip.transport + tcp::flags] & (tcp::syn | tcp::rst));
}

// The signature covers the segment as its sender cut it.
bool has_signature(const Layers &layers)
{
	const Level &inner = layers.inner();
	const u8 *header = &layers.packet()[inner.ip.transport];
	bool found = false;

	for_each_option(header, inner.payload - inner.ip.transport, [&](u32 at, u32) {
		found |= header[at] == tcp::option_md5 || header[at] == tcp::option_ao;
	});
	return found;
}

bool is_repair(Fate fate)
{
	return fate == Fate::Repaired || fate == Fate::PartlyRepaired;
}

} // namespace

Framer::Outcome Framer::convert(const CapturedPacket &packet, const Sink &sink)
{
	const bool truncated = packet.wire_len > packet.bytes.size();
	auto within_mtu = [&](u32 mtu_start, Fate fate, Excess otherwise) {
		return packet.wire_len > mtu_start + options_.mtu
			       ? Outcome{Fate::Oversized, otherwise}
			       : Outcome{fate};
	};
	auto unusable = [&](u32 mtu_start) {
		return truncated ? within_mtu(mtu_start, Fate::Truncated, Excess::Truncated)
				 : within_mtu(mtu_start, Fate::Unknown, Excess::Unknown);
	};

	// A link header that cannot be read is given the room of Ethernet's.
	if (!packet.link)
		return unusable(eth::len);
	if (packet.bytes.size() > GSO_LIMIT_PACKET)
		return {Fate::Oversized};

	scratch_.assign(packet.bytes.begin(), packet.bytes.end());
	Layers layers(scratch_, *packet.link, options_.ports);
	const u32 mtu_start = layers.dissection().mtu_start;

	flows_.learn(packet.bytes, layers.dissection(), packet.seconds);
	if (truncated || !layers.depth())
		return unusable(mtu_start);
	if (is_stream_data(layers) && segment_tcp(layers, packet, sink))
		return {Fate::Segmented};

	if (layers.size() <= options_.mtu) {
		const Fate fate = repair(layers, packet.bytes);

		if (is_repair(fate))
			sink(scratch_);
		return within_mtu(mtu_start, fate, Excess::Trailer);
	}

	auto if_done = [](bool done, Fate fate) { return Outcome{done ? fate : Fate::Oversized}; };
	if (is_stream_data(layers))
		return {Fate::Oversized};
	if (layers.ends_in(proto::udp) && options_.udp_size)
		return if_done(segment(layers, GSO_TYPE_UDP, options_.udp_size, sink),
			       Fate::Segmented);
	if (layers.ends_in(proto::sctp) && layers.depth() == 1)
		return if_done(segment(layers, GSO_TYPE_SCTP, 0, sink), Fate::Segmented);
	return if_done(fragment(layers, sink), Fate::Fragmented);
}

Fate Framer::repair(Layers &layers, Bytes original)
{
	const bool reached_all = layers.finish();

	if (std::ranges::equal(original, scratch_))
		return reached_all ? Fate::Finished : Fate::NotChecked;
	if (layers.packet().size() + fcs_len <= original.size() && ends_in_fcs(original))
		finish_fcs(scratch_);
	return reached_all ? Fate::Repaired : Fate::PartlyRepaired;
}

// False if the packet need not be cut, or cannot be.
bool Framer::segment_tcp(Layers &layers, const CapturedPacket &packet, const Sink &sink)
{
	const Level &inner = layers.inner();
	const u32 len = layers.packet().size() - inner.payload;
	const SegmentSize size = flows_.size_for(layers, packet.seconds);
	const bool fits = layers.size() <= options_.mtu;

	if (fits && len <= size.bytes)
		return false;
	if (fits && len <= size.tolerated && !is_repair(repair(layers, packet.bytes)))
		return false;
	if (has_signature(layers) ||
	    !segment(layers, inner.ip.version == 4 ? GSO_TYPE_TCP4 : GSO_TYPE_TCP6, size.bytes,
		     sink))
		return false;
	flows_.count_cut(layers, size.basis);
	return true;
}

bool Framer::segment(Layers &layers, gso_type type, u32 mss, const Sink &sink)
{
	const Layer &ip = layers.inner().ip;
	gso_request request = {};

	request.type = type;
	request.mss = mss;
	request.flags = GSO_F_CSUM | (type == GSO_TYPE_SCTP ? GSO_F_CRC32C : 0);
	request.csum_start = eth::len + ip.transport - ip.network;
	request.csum_offset = ip.check_offset();
	layers.seed();
	return cut(layers, layers.depth() - 1, request, sink);
}

bool Framer::fragment(Layers &layers, const Sink &sink)
{
	gso_request request = {};

	request.flags = GSO_F_IGNORE_DF;
	request.fragment_id = ++fragment_id_;
	layers.finish();
	return cut(layers, 0, request, sink);
}

// The engine cuts the IP packet of one level, and what stood before that goes before each piece.
bool Framer::cut(const Layers &layers, u32 level, gso_request request, const Sink &sink)
{
	const Layer &ip = layers.level(level).ip;
	const Bytes before = layers.packet().first(ip.network);
	const u32 overhead = ip.network - layers.dissection().mtu_start;
	IpSource source(layers.packet().subspan(ip.network), ip.version);
	std::vector<u32> bundles;
	gso_cut cut;

	request.len = eth::len + source.packet.size();
	request.mtu = request.wire_mtu = options_.mtu - overhead;
	if (overhead >= options_.mtu ||
	    gso_cut_begin(&cut, &request, &source, best_isa()) != GSO_OK)
		return false;
	if (request.type == GSO_TYPE_SCTP) {
		bundles = bundle_chunks(source.packet.subspan(cut.header_len - eth::len),
					cut.frame_len - cut.header_len);
		if (bundles.empty())
			return false;
	}

	for (u32 i = 0; cut.frame_len; i++) {
		if (request.type == GSO_TYPE_SCTP)
			gso_cut_resize(&cut, bundles[i]);
		frame_.resize(before.size() + cut.frame_len);
		gso_cut_frame(&cut, &frame_[before.size()], best_isa());

		std::span<u8> frame = std::span(frame_).subspan(eth::len);
		std::copy(before.begin(), before.end(), frame.begin());
		layers.finish_around(level, frame, i);
		sink(frame);
	}
	return true;
}

} // namespace wirenic
