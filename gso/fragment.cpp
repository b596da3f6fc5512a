// SPDX-License-Identifier: GPL-2.0
// IP fragmentation, for UFO and for packets that exceed the wire's MTU.
#include "fragment.hpp"

namespace gso {

void Fragmenter::begin(Template &header, const Layer &ip, const gso_request &request,
		       Reader &reader, gso_isa isa)
{
	check_len_ = 0;
	check_at_ = request.csum_start + request.csum_offset - header.len;
	if (request.flags & GSO_F_CSUM)
		compute_checksum(header.bytes(), ip, request, reader, isa);

	network_ = ip.network;
	ipv6_ = ip.version == 6;
	// Follow the kernel: its UFO repeats every IPv4 option in every fragment, but
	// ip_do_fragment() repeats only those with the "copied" bit.
	drop_options_ = !ipv6_ && request.type != GSO_TYPE_UFO;
	if (ipv6_)
		begin_ipv6(header, ip, request.fragment_id);
	else
		begin_ipv4(header.bytes());
	header_len_ = header.len;
	link_sum_ = sum_words(header.bytes() + eth::len, network_ - eth::len) + header.tag_sum();
	sum_template(header);
}

void Fragmenter::compute_checksum(const u8 *frame, const Layer &ip, const gso_request &request,
				  Reader &reader, gso_isa isa)
{
	const u32 len = request.len - request.csum_start;

	reader.seek(request.csum_start);
	if (request.flags & GSO_F_CRC32C) {
		store<u32>(check_, crc_field(reader.crc32c(len, isa)));
		check_len_ = sizeof(u32);
		return;
	}

	u64 sum = reader.read<Pass::sum>(nullptr, len, isa);
	// A guest that sends UFO need not supply a seed, so replace whatever the field holds with
	// the pseudo-header's sum.
	if (request.type == GSO_TYPE_UFO && ip.destination)
		sum += invert(load<u16>(frame + ip.transport + udp::check)) +
		       ip.pseudo_sum(frame, len);
	store<u16>(check_, nonzero(invert(sum)));
	check_len_ = sizeof(u16);
}

void Fragmenter::begin_ipv4(u8 *frame)
{
	u8 *ip = frame + network_;
	const u16 fragment = get16(ip + ipv4::fragment);

	first_offset_ = (fragment & ipv4::offset_mask) * 8;
	more_after_last_ = fragment & ipv4::more_fragments;
	put16(ip + ipv4::length, 0);
	put16(ip + ipv4::fragment, 0);
	put16(ip + ipv4::check, 0);
}

void Fragmenter::begin_ipv6(Template &header, const Layer &ip, u32 id)
{
	u8 *frame = header.bytes();
	u8 *extension = frame + ip.unfragmentable;

	if (!ip.fragment) {
		store<u32>(extension, 0);
		put32(extension + ipv6_fragment::id, id);
		extension[0] = frame[ip.next_field];
		frame[ip.next_field] = proto::fragment;
		header.len += ipv6_fragment::len;
	}

	const u16 fragment = get16(extension + ipv6_fragment::offset);
	first_offset_ = fragment & ipv6_fragment::offset_mask;
	more_after_last_ = fragment & ipv6_fragment::more_fragments;
	put16(extension + ipv6_fragment::offset, 0);
	put16(frame + network_ + ipv6::length, 0);
}

void Fragmenter::sum_template(Template &header)
{
	fixed_sum_ = sum_words(header.bytes() + network_, header_len_ - network_);
}

void Fragmenter::prepare(Template &header, const Slice &slice)
{
	u8 *ip = header.bytes() + network_;

	if (!drop_options_ || !slice.index)
		return;
	for_each_option(ip, header_len_ - network_, [ip](u32 at, u32 len) {
		if (!(ip[at] & ipv4::option_copied))
			__builtin_memset(ip + at, ipv4::option_nop, len);
	});
	sum_template(header);
	drop_options_ = false;
}

// Writes the bytes of the transport checksum that fall in @slice, and returns true if any do. It
// goes byte by byte, because a misaligned field can straddle two fragments.
bool Fragmenter::patch_checksum(u8 *payload, const Slice &slice) const
{
	bool patched = false;

	if (slice.offset >= check_at_ + check_len_)
		return false;
	for (u32 i = 0; i < check_len_; i++) {
		const u32 at = check_at_ + i - slice.offset;

		if (at < slice.len) {
			payload[at] = check_[i];
			patched = true;
		}
	}
	return patched;
}

u32 Fragmenter::finish(u8 *frame, const Slice &slice, u32 payload_sum, gso_isa isa) const
{
	const u32 offset = first_offset_ + slice.offset;
	const u32 len = header_len_ - network_ + slice.len;
	const bool more = !slice.last || more_after_last_;
	u8 *ip = frame + network_;

	if (patch_checksum(frame + header_len_, slice))
		payload_sum = gso_sum(isa, frame + header_len_, slice.len);

	if (ipv6_) {
		const u16 length = net16(len - ipv6::len);
		const u16 fragment = net16(offset | (more ? ipv6_fragment::more_fragments : 0));

		store(ip + ipv6::length, length);
		store(frame + header_len_ - ipv6_fragment::len + ipv6_fragment::offset, fragment);
		return fold(link_sum_ + fixed_sum_ + length + fragment + payload_sum);
	}

	const u16 length = net16(len);
	const u16 fragment = net16(offset / 8 | (more ? ipv4::more_fragments : 0));

	store(ip + ipv4::length, length);
	store(ip + ipv4::fragment, fragment);
	store(ip + ipv4::check, invert(fixed_sum_ + length + fragment));
	return fold(link_sum_ + 0xffff + payload_sum);
}

} // namespace gso
