// SPDX-License-Identifier: GPL-2.0
// The work of segmentation that is done once for a packet, or once for each length of segment.
#include "segment.hpp"

namespace gso {
namespace {

// Each segment's seed is the sender's seed with another length. Unlike a seed computed from the
// addresses, that is right even if a source route hides the final destination.
u16 without_length(u16 seed, u32 len)
{
	return fold(u64{seed} + ~net32(len));
}

u16 with_length(u16 seed, u32 len)
{
	return fold(u64{seed} + net32(len));
}

} // namespace

void Segmenter::begin(Template &header, const Headers &headers, const gso_request &request,
		      const Plan &plan, Reader &reader, gso_isa isa)
{
	u8 *frame = header.bytes();
	IdCounter *counter = id_counters_;

	depth_ = headers.depth;
	for (u32 i = 0; i < depth_; i++) {
		const Layer &ip = layers_[i] = headers.layers[depth_ - 1 - i];
		const u32 fixed_id_flags =
			(i ? 0 : GSO_F_FIXED_ID) | (i + 1 < depth_ ? 0 : GSO_F_FIXED_OUTER_ID);

		if (ip.version == 4 && !(request.flags & fixed_id_flags))
			*counter++ = {ip.network, get16(frame + ip.network + ipv4::id), 0};
	}
	counter->network = 0;

	begin_transport(frame, request, request.len - inner().transport, reader, isa);
	if (plan.jumbo)
		remove_jumbo_header(header);

	summed_from_ = inner().transport;
	check_ = summed_from_ + inner().check_offset();
	zero_check_ = inner().protocol == proto::udp ? 0xffff : 0;
	deferred_ = request.flags & GSO_F_DEFER_CSUM && inner().protocol != proto::sctp;
	begin_tunnel(frame, request);
	size_ = ~0U;
}

void Segmenter::begin_transport(u8 *frame, const gso_request &request, u32 len, Reader &reader,
				gso_isa isa)
{
	u8 *transport = frame + inner().transport;
	u16 seed = load<u16>(transport + inner().check_offset());

	edge_flags_ = 0;
	if (inner().protocol == proto::sctp) {
		store<u32>(transport + sctp::check, 0);
	} else if (inner().protocol == proto::udp) {
		len = get16(transport + udp::length);
	} else {
		const u8 first_only = request.flags & GSO_F_ACCECN ? 0 : tcp::cwr;

		edge_flags_ = transport[tcp::flags] & (first_only | tcp::fin | tcp::psh);
		transport[tcp::flags] &= ~edge_flags_;
		seq_ = get32(transport + tcp::seq);
		store<u32>(transport + tcp::seq, 0);
	}

	// If the checksum is already finished, recover the seed by summing the whole segment. A
	// checksum that was wrong then stays wrong in every frame.
	if (!(request.flags & GSO_F_CSUM)) {
		reader.seek(inner().transport);
		seed = invert(reader.read<Pass::sum>(nullptr, len, isa));
	} else if (request.flags & GSO_F_NO_SEED && request.type != GSO_TYPE_NONE) {
		seed = fold(inner().pseudo_sum(frame, len));
	}
	seed_ = without_length(seed, len);
}

void Segmenter::remove_jumbo_header(Template &header)
{
	Layer &ip = layers_[0];
	u8 *frame = header.bytes();

	frame[ip.network + ipv6::next] = proto::tcp;
	__builtin_memmove(frame + ip.transport - ipv6::jumbo_len, frame + ip.transport,
			  header.len - ip.transport);
	ip.transport -= ipv6::jumbo_len;
	header.len -= ipv6::jumbo_len;
}

void Segmenter::begin_tunnel(const u8 *frame, const gso_request &request)
{
	sums_tunnel_ = (request.flags & (GSO_F_OUTER_CSUM | GSO_F_PARTIAL)) == GSO_F_OUTER_CSUM;

	for (u32 i = 1; i < depth_; i++) {
		const Layer &ip = layers_[i];

		if (ip.protocol != proto::udp)
			continue;
		// Use the packet's length, because UDP's 16-bit length field may have overflowed.
		tunnel_seed_ = without_length(load<u16>(frame + ip.transport + udp::check),
					      request.len - ip.transport);
		if (request.flags & GSO_F_NO_SEED && ip.destination)
			tunnel_seed_ = fold(ip.pseudo_sum(frame, 0));
		// With remote checksum offload, each frame gets the outer checksum in place of the
		// inner one.
		if (request.flags & GSO_F_REMCSUM) {
			summed_from_ = ip.transport;
			check_ = ip.transport + udp::check;
			zero_check_ = 0xffff;
		}
	}
}

// Sets the transport header up for a frame that ends at @end. Returns the seed for that length.
u16 Segmenter::resize_transport(u8 *frame, u32 end) const
{
	u8 *transport = frame + inner().transport;
	const u32 len = end - inner().transport;
	const u16 seed = with_length(seed_, len);

	if (inner().protocol == proto::tcp) {
		store<u16>(transport + tcp::check, seed);
	} else if (inner().protocol == proto::udp) {
		put16(transport + udp::length, len);
		store<u16>(transport + udp::check, seed);
	}
	return seed;
}

// Sets a tunnel's header up for a frame that ends at @end. @seed belongs to the checksum that is
// computed for each frame. Returns @seed, or the tunnel's own if that is the checksum in question.
u16 Segmenter::resize_tunnel(u8 *frame, const Layer &ip, u32 end, u16 seed) const
{
	u8 *tunnel = frame + ip.transport;
	const u32 len = end - ip.transport;
	const auto checksum = [&] {
		return invert(sum_words(tunnel, summed_from_ - ip.transport) + invert(seed));
	};

	if (ip.protocol == proto::udp) {
		put16(tunnel + udp::length, len);
		if (!sums_tunnel_)
			return seed;
		store<u16>(tunnel + udp::check, with_length(tunnel_seed_, len));
		if (ip.transport == summed_from_)
			return load<u16>(tunnel + udp::check);
		store<u16>(tunnel + udp::check, nonzero(checksum()));
	} else if (ip.protocol == proto::gre && sums_tunnel_) {
		store<u32>(tunnel + gre::check, 0);
		store<u16>(tunnel + gre::check, checksum());
	}
	return seed;
}

void Segmenter::resize(Template &header, u32 size)
{
	u8 *frame = header.bytes();
	const u32 end = header.len + size;

	size_ = size;
	u16 seed = resize_transport(frame, end);
	for (u32 i = 0; i < depth_; i++) {
		if (i)
			seed = resize_tunnel(frame, layers_[i], end, seed);
		layers_[i].set_end(frame, end);
	}

	for (IdCounter *ip = id_counters_; ip->network; ip++)
		ip->fixed_sum = nonzero(invert(u64{load<u16>(frame + ip->network + ipv4::check)} +
					       net16(ip->first_id)));

	header_sum_ = sum_words(frame + summed_from_, header.len - summed_from_);
	const u64 outer_sum =
		sum_words(frame + eth::len, summed_from_ - eth::len) + header.tag_sum();
	frame_sum_ =
		fold(outer_sum + (inner().protocol == proto::sctp ? header_sum_ : invert(seed)));
}

u32 Segmenter::finish_sctp(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const
{
	const u32 crc = crc_field(gso_crc32c(isa, frame + summed_from_, sctp::len + slice.len));

	store<u32>(frame + check_, crc);
	return fold(u64{frame_sum_} + payload_sum + crc);
}

u32 Segmenter::run_length(const Slice &next, u32 left) const
{
	if (depth_ > 2 || inner().protocol != proto::tcp || summed_from_ != inner().transport ||
	    deferred_ || next.last || next.index < (edge_flags_ & tcp::cwr ? 2 : 1))
		return 0;
	return (left - 1) / next.len;
}

} // namespace gso
