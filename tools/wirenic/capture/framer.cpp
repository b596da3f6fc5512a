// SPDX-License-Identifier: GPL-2.0
#include "framer.hpp"

namespace wirenic {

using namespace gso;

namespace {

struct FlatSource : gso_source {
	explicit FlatSource(Bytes packet) : gso_source{map_rest}, bytes(packet) {}

	static const void *map_rest(gso_source *source, u32 offset, u32 *len)
	{
		Bytes all = static_cast<FlatSource *>(source)->bytes;

		if (offset >= all.size())
			return nullptr;
		*len = all.size() - offset;
		return &all[offset];
	}

	Bytes bytes;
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

} // namespace

Fate Framer::convert(std::span<u8> packet, const Sink &sink)
{
	if (packet.size() > GSO_LIMIT_PACKET)
		return Fate::Oversized;

	Layers layers(packet, options_.ports);
	if (!layers.depth())
		return Fate::Unknown;

	if (layers.size() <= options_.mtu) {
		if (!layers.finish())
			return Fate::Finished;
		sink(packet);
		return Fate::Repaired;
	}

	const Layer &ip = layers.inner();
	// These flags would mean something else on a later segment.
	if (layers.ends_in(proto::tcp) &&
	    !(packet[ip.transport + tcp::flags] & (tcp::syn | tcp::rst)))
		return segment(layers, ip.version == 4 ? GSO_TYPE_TCP4 : GSO_TYPE_TCP6,
			       options_.mtu, sink);
	if (layers.ends_in(proto::udp) && options_.udp_size)
		return segment(layers, GSO_TYPE_UDP, options_.udp_size, sink);
	if (layers.ends_in(proto::sctp) && layers.depth() == 1)
		return segment(layers, GSO_TYPE_SCTP, 0, sink);
	return fragment(layers, sink);
}

gso_request Framer::request_for(const Layers &layers) const
{
	gso_request request = {};

	request.len = layers.packet().size();
	request.mtu = request.wire_mtu = options_.mtu;
	return request;
}

std::span<u8> Framer::next_frame(gso_cut &cut)
{
	frame_.resize(cut.frame_len);
	gso_cut_frame(&cut, frame_.data(), best_isa());
	return frame_;
}

Fate Framer::segment(Layers &layers, gso_type type, u32 mss, const Sink &sink)
{
	FlatSource source(layers.packet());
	gso_request request = request_for(layers);
	std::vector<u32> bundles;
	gso_cut cut;

	request.type = type;
	request.mss = mss;
	request.flags = GSO_F_CSUM | (layers.depth() > 1 ? GSO_F_TUNNEL : 0) |
			(type == GSO_TYPE_SCTP ? GSO_F_CRC32C : 0);
	request.inner_network = layers.inner().network;
	request.csum_start = layers.inner().transport;
	request.csum_offset = layers.inner().check_offset();
	layers.seed();
	if (gso_cut_begin(&cut, &request, &source, best_isa()) != GSO_OK)
		return Fate::Oversized;

	if (type == GSO_TYPE_SCTP) {
		bundles = bundle_chunks(source.bytes.subspan(cut.header_len),
					cut.frame_len - cut.header_len);
		if (bundles.empty())
			return Fate::Oversized;
	}
	for (size_t i = 0; cut.frame_len; i++) {
		if (type == GSO_TYPE_SCTP)
			gso_cut_resize(&cut, bundles[i]);
		layers.finish_tunnels(next_frame(cut));
		sink(frame_);
	}
	return Fate::Segmented;
}

Fate Framer::fragment(Layers &layers, const Sink &sink)
{
	FlatSource source(layers.packet());
	gso_request request = request_for(layers);
	gso_cut cut;

	request.flags = GSO_F_IGNORE_DF;
	request.fragment_id = ++fragment_id_;
	layers.finish();
	if (gso_cut_begin(&cut, &request, &source, best_isa()) != GSO_OK)
		return Fate::Oversized;
	while (cut.frame_len)
		sink(next_frame(cut));
	return Fate::Fragmented;
}

} // namespace wirenic
