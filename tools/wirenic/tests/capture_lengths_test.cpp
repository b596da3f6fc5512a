// SPDX-License-Identifier: GPL-2.0
// Lengths that are zero or disagree, and the bytes that follow a packet.
#include <random>

#include "capture_checks.hpp"

namespace wirenic::test {
namespace {

using naive::Frames;
using naive::Spec;

constexpr uint8_t experimental_protocol = 253;

naive::Bytes followed_by(naive::Bytes frame, naive::View trailer)
{
	naive::append(frame, trailer);
	return frame;
}

naive::Bytes followed_by_fcs(naive::Bytes frame)
{
	naive::put32(frame, __builtin_bswap32(naive::crc32(frame)));
	return frame;
}

// As it is left for TSO, which also has to sum an IPv4 header.
naive::Bytes without_length(naive::Bytes frame)
{
	naive::set16(frame, frame[12] == 0x86 ? 18 : 16, 0);
	if (frame[12] != 0x86)
		naive::set16(frame, 24, 0);
	return frame;
}

// Windows and FreeBSD leave the length out of TCP's seed too, so no checksum tells it.
naive::Bytes without_any_length(const Spec &spec)
{
	naive::Bytes frame = without_length(naive::finished(spec).bytes);
	const size_t addresses = spec.ip.version == 4 ? 26 : 22,
		     tcp = spec.ip.version == 4 ? 34 : 54;

	naive::set16(frame, tcp + 16,
		     naive::sum(naive::slice(frame, 0, tcp), addresses, IPPROTO_TCP));
	return frame;
}

// The lengths of the wrapping count so many bytes more than the frame has, or fewer.
template <typename Wrap>
naive::Bytes miscounted(const naive::Bytes &frame, int excess, Wrap wrap)
{
	naive::Bytes counted = frame;

	counted.resize(frame.size() + excess);
	naive::Bytes result = wrap(counted, 0);
	result.resize(result.size() - counted.size() + std::min(counted.size(), frame.size()));
	return followed_by(result, naive::slice(frame, std::min(counted.size(), frame.size())));
}

TEST(SegmentLengths, KeepsAnEmptyIpv6PacketEmpty)
{
	const std::pair<uint8_t, Fate> cases[] = {
		{experimental_protocol, Fate::Finished},
		{IPPROTO_NONE, Fate::Finished},
		{IPPROTO_ICMPV6, Fate::Finished},
		{IPPROTO_IPIP, Fate::NotChecked},
		{IPPROTO_GRE, Fate::Unknown},
		{IPPROTO_SCTP, Fate::Unknown},
	};

	for (auto [protocol, fate] : cases) {
		const naive::Bytes empty = ip_packet({.version = 6}, protocol, {});

		expect_unchanged({followed_by(empty, naive::Bytes(6))}, fate);
		expect_unchanged({followed_by(empty, naive::Bytes(100, 0xa5))}, fate);
	}
}

TEST(SegmentLengths, KeepsAPppoeLengthThatDisagreesWithIp)
{
	const auto in_pppoe = wrapping("PPPoE in a VLAN").wrap;
	const Spec spec = with_payload({}, 6);
	const naive::Bytes frame = naive::finished(spec).bytes;

	expect_unchanged({miscounted(frame, -6, in_pppoe)}, Fate::NotChecked);
	expect_unchanged({miscounted(frame, 6, in_pppoe)}, Fate::Finished);
	expect_changed(miscounted(captured(spec), -6, in_pppoe), miscounted(frame, -6, in_pppoe),
		       Fate::PartlyRepaired);

	// Here PPPoE is right, and IP counts the padding.
	naive::Bytes padded = followed_by(naive::finished({}).bytes, naive::Bytes(6));
	naive::set16(padded, 16, 46);
	expect_unchanged({miscounted(padded, -6, in_pppoe)}, Fate::Unknown);
}

TEST(SegmentLengths, KeepsThoseOfPptpAndNflog)
{
	const naive::Bytes frame = naive::finished(with_payload({}, 50)).bytes;
	const Format format = {nflog};

	for (int excess : {-6, 6}) {
		naive::Bytes pptp = wrapping("PPTP").wrap(frame, 0);
		const naive::Bytes logged = miscounted(frame, excess, [&](const auto &part, int) {
			return relinked(part, format);
		});

		naive::set16(pptp, 38, naive::get16(pptp, 38) + excess);
		expect_unchanged({pptp}, excess < 0 ? Fate::NotChecked : Fate::Finished);
		EXPECT_EQ(convert(capture_file({{logged}}, format)).frames(), Frames{logged});
	}
}

TEST(SegmentLengths, FindsTheEndOfAPacketWithoutOneByItsChecksum)
{
	for (int version : {4, 6}) {
		for (const naive::Bytes &trailer : {naive::Bytes(6), naive::noise(32)}) {
			const Spec ack = {.ip = {.version = version}},
				   data = with_payload(ack, 4000);
			const naive::Bytes frame = followed_by(naive::finished(ack).bytes, trailer);

			expect_changed(without_length(frame), frame, Fate::Repaired);
			expect_changed(without_length(followed_by(captured(ack), trailer)), frame,
				       Fate::Repaired);
			EXPECT_EQ(convert_one(without_length(followed_by(captured(data), trailer)))
					  .frames(),
				  wire_frames(data));
		}
	}

	const naive::Bytes frame = followed_by(
		ip_packet({}, experimental_protocol, naive::noise(3)), naive::Bytes(23));
	naive::Bytes packet = frame;
	naive::set16(packet, 16, 0);
	expect_changed(packet, frame, Fate::PartlyRepaired);
}

TEST(SegmentLengths, FindsTheEndOfAPacketWithoutOneByAnotherLength)
{
	const naive::Bytes trailer = naive::noise(9);

	for (int version : {4, 6}) {
		const naive::Ip ip = {.version = version};
		const Spec data = with_payload({.ip = ip}, 100);

		for (const Spec &spec : {Spec{.ip = ip, .protocol = IPPROTO_UDP},
					 Spec{.tunnels = {{naive::Encap::gre, ip}}},
					 Spec{.tunnels = {{naive::Encap::vxlan, ip}}}}) {
			const naive::Bytes frame = followed_by(
				naive::finished(with_payload(spec, 100)).bytes, trailer);

			expect_changed(without_length(frame), frame, Fate::Repaired);
		}

		const auto in_pppoe = wrapping("PPPoE in a VLAN").wrap;
		expect_changed(followed_by(in_pppoe(without_any_length(data), 0), trailer),
			       followed_by(in_pppoe(naive::finished(data).bytes, 0), trailer),
			       Fate::Repaired);
	}
}

TEST(SegmentLengths, TakesNeitherAnFcsNorPaddingForPayloadWhenNothingTellsTheEnd)
{
	for (int version : {4, 6}) {
		const Spec ack = {.ip = {.version = version}}, data = with_payload(ack, 4000);

		EXPECT_EQ(convert_one(without_any_length(data)).frames(), wire_frames(data));
		EXPECT_EQ(convert_one(followed_by_fcs(without_any_length(data))).frames(),
			  wire_frames(data));
		expect_unchanged({followed_by(without_any_length(ack), naive::Bytes(6))},
				 Fate::Unknown);
	}
}

TEST(SegmentLengths, KeepsAnUndeclaredFcsRight)
{
	const Spec spec = with_payload({}, 100);

	expect_changed(followed_by_fcs(captured(spec)),
		       followed_by_fcs(naive::finished(spec).bytes), Fate::Repaired);
}

// Frames whose checksums are right, and whose lengths need not agree.
class SoundFrames {
public:
	// Some link types can only have IP after their header.
	naive::Bytes next(bool must_be_ip)
	{
		for (;;) {
			naive::Bytes frame = trailed(innermost());

			for (size_t depth = below(4); depth && is_bare_ip(frame); depth--)
				frame = trailed(wrapped(frame));
			if (!must_be_ip || is_bare_ip(frame))
				return frame;
		}
	}

	// Mostly nothing. A surplus is more than any trailer could make up for.
	int excess() { return below(4) ? 0 : below(3) ? -1 - static_cast<int>(below(8)) : 300; }

private:
	static bool is_bare_ip(const naive::Bytes &frame)
	{
		return naive::get16(frame, 12) == 0x0800 || naive::get16(frame, 12) == 0x86dd;
	}

	size_t below(size_t bound) { return random_() % bound; }
	naive::Bytes some_bytes(size_t most) { return naive::noise(below(most + 1), random_()); }

	naive::Bytes innermost()
	{
		const naive::Ip ip = {.version = below(2) ? 4 : 6};
		const naive::Bytes payload = below(2) ? some_bytes(200) : naive::Bytes();
		const naive::Bytes datagram =
			naive::finished({.ip = ip, .protocol = IPPROTO_UDP, .payload = payload})
				.bytes;
		const uint8_t others[] = {IPPROTO_ESP, IPPROTO_NONE, IPPROTO_PIM,
					  experimental_protocol};

		switch (below(8)) {
		case 0:
			return ip_packet(ip, others[below(std::size(others))], payload);
		case 1:
			return icmp_error(ip.version == 4 ? 0x0303 : 0x0104, 0, datagram,
					  below(300));
		case 2:
			return naive::fragments(datagram, 100, 1).back();
		case 3: {
			// UDP's length disagrees with IP's.
			naive::Bytes carried = naive::slice(datagram, ip.version == 4 ? 34 : 54);

			carried.resize(carried.size() + below(16) - 8);
			return ip_packet(ip, IPPROTO_UDP, carried);
		}
		default: {
			const std::vector<Spec> &specs = specs_[below(std::size(specs_))];
			Spec spec = specs[below(specs.size())];

			spec.payload = payload;
			return naive::finished(spec).bytes;
		}
		}
	}

	naive::Bytes wrapped(const naive::Bytes &frame)
	{
		const Wrapping &chosen = wrappings_[below(wrappings_.size())];
		naive::Bytes result = miscounted(frame, excess(), chosen.wrap);

		// GTP's length disagrees with UDP's.
		if (chosen.name.starts_with("GTP") && !below(4))
			return in_udp(2152, followed_by(naive::slice(result, 42), some_bytes(8)));
		return result;
	}

	naive::Bytes trailed(naive::Bytes frame)
	{
		if (below(2) && frame.size() < 60)
			frame.resize(60);
		if (!below(4))
			naive::append(frame, some_bytes(40));
		return below(8) ? frame : followed_by_fcs(frame);
	}

	std::mt19937 random_{1};
	std::vector<Wrapping> wrappings_ = all_wrappings();
	std::vector<Spec> specs_[3] = {naive::all_specs(IPPROTO_TCP), naive::all_specs(IPPROTO_UDP),
				       naive::all_specs(IPPROTO_SCTP)};
};

TEST(SegmentLengths, ChangesNoByteOfASoundFrame)
{
	SoundFrames sound;
	Tally<Fate> seen;

	for (const Format &format : all_formats()) {
		const uint32_t link = format.link_type;
		const bool only_ip =
			link == raw || link == loopback || link == ppp || link == nflog;
		auto linked = [&](const naive::Bytes &frame, int) {
			return relinked(frame, format);
		};
		std::vector<Captured> records(60);

		for (Captured &record : records)
			record.bytes = miscounted(sound.next(only_ip), sound.excess(), linked);

		const Converted result = convert(capture_file(records, format));
		ASSERT_EQ(result.records.size(), records.size());
		for (size_t i = 0; i < records.size(); i++)
			ASSERT_EQ(result.records[i].bytes, records[i].bytes) << link << ", " << i;
		for (Fate fate : {Fate::Finished, Fate::NotChecked})
			seen[fate] += result.totals.of(fate);
	}
	// They did not pass merely because they were not understood.
	EXPECT_GT(seen[Fate::Finished], 1000U);
	EXPECT_GT(seen[Fate::NotChecked], 500U);
}

} // namespace
} // namespace wirenic::test
