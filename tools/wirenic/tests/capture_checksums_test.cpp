// SPDX-License-Identifier: GPL-2.0
// Checksums that are out of reach, and right ones that look wrong.
#include "capture_checks.hpp"

namespace wirenic::test {
namespace {

// Its UDP checksum is only a seed.
naive::Bytes unfinished(size_t len = 100, int version = 4)
{
	return naive::offloaded(
		       with_payload({.ip = {.version = version}, .protocol = IPPROTO_UDP}, len))
		.bytes;
}

// A header, and then the frame's IP packet.
naive::Bytes behind(naive::Bytes header, const naive::Bytes &frame)
{
	naive::append(header, naive::slice(frame, 14));
	return header;
}

void expect_not_checked(const naive::Bytes &frame)
{
	expect_unchanged({frame}, Fate::NotChecked);
	if (frame[12] == 0x86)
		return;

	naive::Bytes unsealed = frame;
	naive::set16(unsealed, 24, 0);
	expect_changed(unsealed, frame, Fate::PartlyRepaired);
}

TEST(SegmentChecksums, AreNotCheckedInFragments)
{
	for (int version : {4, 6}) {
		for (const naive::Bytes &frame :
		     naive::fragments(unfinished(3000, version), 1400, 1)) {
			expect_not_checked(frame);
			expect_not_checked(wrapping("ERSPAN II").wrap(frame, 0));
		}
	}
}

TEST(SegmentChecksums, AreNotCheckedInOtherProtocols)
{
	for (uint8_t protocol :
	     {IPPROTO_DCCP, IPPROTO_UDPLITE, IPPROTO_PIM, IPPROTO_AH, IPPROTO_ESP})
		for (int version : {4, 6})
			expect_not_checked(
				ip_packet({.version = version}, protocol, naive::noise(40)));
	EXPECT_NE(convert_one(ip_packet({}, IPPROTO_PIM, naive::noise(40)))
			  .totals.text()
			  .find("0 already right, 1 not checked"),
		  std::string::npos);
}

TEST(SegmentChecksums, AreNotCheckedPastTheLimitOfNesting)
{
	naive::Bytes frame = naive::finished({}).bytes;

	for (int levels = 2; levels <= 8; levels++)
		frame = ip_packet({}, IPPROTO_IPIP, behind({}, frame));
	expect_unchanged({frame}, Fate::Finished);
	expect_not_checked(ip_packet({}, IPPROTO_IPIP, behind({}, frame)));
}

TEST(SegmentChecksums, AreNotCheckedInTunnelsThatCannotBeEntered)
{
	const naive::Bytes inner = unfinished();
	naive::Bytes from_gtp = wrapping("GTP-U").wrap(inner, 0), arp = naive::slice(inner, 0, 42);

	std::swap_ranges(&from_gtp[34], &from_gtp[36], &from_gtp[36]);
	for (const naive::Bytes &frame : {
		     from_gtp,
		     // GTP with a wrong length, LISP, and VXLAN with remote checksum offload.
		     in_udp(2152, behind({0x30, 0xff, 0, 99, 0, 0, 0, 9}, inner)),
		     in_udp(4341, behind(naive::Bytes(8), inner)),
		     in_udp(4789, behind({8, 0x20, 0, 0, 0, 0, 1, 0}, inner)),
		     // GRE with an unknown type, and with an unknown version.
		     ip_packet({}, IPPROTO_GRE, behind({0, 0, 0x88, 0x3e}, inner)),
		     ip_packet({}, IPPROTO_GRE, behind({0, 5, 0x08, 0}, inner)),
		     // Inner packets that are cut short, in the payload and in the header.
		     ip_packet({}, IPPROTO_IPIP, naive::slice(inner, 14, 60)),
		     ip_packet({}, IPPROTO_IPIP, naive::slice(inner, 14, 15)),
	     })
		expect_not_checked(frame);

	naive::set16(arp, 12, 0x0806);
	expect_unchanged({wrapping("ERSPAN I").wrap(arp, 0)}, Fate::Finished);
}

TEST(SegmentChecksums, AreNotAllCheckedInWhatIcmpHolds)
{
	const naive::Bytes whole = naive::finished({.protocol = IPPROTO_UDP}).bytes;
	const naive::Bytes error = icmp_error(0x0303, 0, whole);

	expect_unchanged({error}, Fate::Finished);
	expect_not_checked(icmp_error(0x0303, 0, unfinished(), 60));
	expect_not_checked(icmp_error(0x0303, 0, icmp_error(0x0303, 0, unfinished())));
	expect_not_checked(icmp_error(0x0303, 0, ip_packet({}, IPPROTO_PIM, naive::noise(40))));
	// An IPv6 redirect.
	expect_not_checked(icmp_error(0x8900, 0, unfinished(100, 6)));

	// An extension stands where the quoted packet's last bytes would, with or without a length.
	for (const naive::Bytes &quoted : {whole, unfinished(108)}) {
		naive::Bytes extended = quoted;

		extended.resize(14 + 128);
		naive::append(extended, naive::Bytes{0x20, 0, 0xde, 0xfa, 0, 4, 1, 1});
		for (uint32_t words : {0, 128 / 4})
			expect_not_checked(icmp_error(0x0b00, words << 16, extended));
	}
}

TEST(SegmentChecksums, MayHaveEitherFormOfZero)
{
	naive::Bytes frame = naive::finished({.tunnels = {{naive::Encap::gre, {}, true}}}).bytes;
	// Of TCP, the inner IP header, GRE and the outer one: the checksum, and a word that it
	// covers.
	const std::pair<size_t, size_t> fields[] = {{78, 76}, {52, 46}, {38, 40}, {24, 18}};

	for (auto [check, word] : fields) {
		naive::set16(frame, word,
			     naive::fold(naive::get16(frame, word) + naive::get16(frame, check)));
		naive::set16(frame, check, 0xffff);
	}
	expect_unchanged({frame}, Fate::Finished);
}

TEST(SegmentChecksums, AreLeftAloneUnderAHomeAddress)
{
	const naive::Bytes at_home = naive::finished({.ip = {.version = 6}}).bytes;
	naive::Bytes carried = {IPPROTO_TCP, 2, 0, 1, 1, 0, 0xc9, 16};

	naive::append(carried, naive::slice(at_home, 22, 16));
	naive::append(carried, naive::slice(at_home, 54));
	naive::Bytes away = ip_packet({.version = 6}, IPPROTO_DSTOPTS, carried);
	away[37] ^= 0x55;
	expect_unchanged({away}, Fate::Unknown);
}

} // namespace
} // namespace wirenic::test
