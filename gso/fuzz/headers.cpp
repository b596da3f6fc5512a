// SPDX-License-Identifier: GPL-2.0
// The header walk, as the sender's inspection and the receiver's checks use it.
#include "gso/fuzz/input.hpp"
#include "gso/traffic.h"

namespace fuzz {
namespace {

bool operator==(const gso_inspection &a, const gso_inspection &b)
{
	return a.status == b.status && a.action == b.action && a.violations == b.violations &&
	       a.hash == b.hash && a.hash_type == b.hash_type && a.ip_version == b.ip_version &&
	       a.sctp == b.sctp && a.fcoe == b.fcoe && a.simple_csum == b.simple_csum &&
	       a.frames == b.frames;
}

void check_inspection(const Input &input)
{
	static const gso_rss rss = [] {
		gso_rss expanded;

		gso_rss_init(&expanded, noise(GSO_RSS_KEY_LEN).data());
		return expanded;
	}();
	const gso_inspection whole = inspect(input.packet, &rss);

	// How much of a packet is linear must not change what becomes of it.
	FUZZ_CHECK(inspect(input.packet, &rss, input.sizes[0]) == whole);
	FUZZ_CHECK(Cutter(input.packet, input.sizes).status == whole.status);
	FUZZ_CHECK(whole.violations < 1U << GSO_VIOLATION_COUNT);

	// This flag means nothing to a packet that fits, but bars the short way of inspecting it.
	Packet local = input.packet;

	local.request.flags |= GSO_F_LOCAL;
	if (local.request.len <= local.request.wire_mtu)
		FUZZ_CHECK(inspect(local, &rss) == whole);
}

// A tag bars the short way of walking a frame, and must change nothing but its offsets.
void check_tagged(const Bytes &frame)
{
	constexpr uint32_t tag_at = 12, tag_len = 4;
	Bytes tagged = frame;

	if (frame.size() + tag_len > GSO_LIMIT_HEADER)
		return;
	tagged.insert(tagged.begin() + tag_at, {CTAG >> 8, CTAG & 0xff, 0, 7});

	const gso_extent bare = gso_ip_payload(frame.data(), frame.size());
	const gso_extent behind = gso_ip_payload(tagged.data(), tagged.size());

	FUZZ_CHECK(behind.transport == (bare.transport ? bare.transport + tag_len : 0));
	FUZZ_CHECK(gso_ip_protocol(frame.data(), frame.size()) ==
		   gso_ip_protocol(tagged.data(), tagged.size()));
	FUZZ_CHECK(
		gso_verify(frame.data(), frame.size(), frame_sum(frame), &tunnel_ports).verified ==
		gso_verify(tagged.data(), tagged.size(), frame_sum(tagged), &tunnel_ports)
			.verified);
	FUZZ_CHECK(gso_verify_icmp(frame.data(), frame.size(), frame_sum(frame)).verified ==
		   gso_verify_icmp(tagged.data(), tagged.size(), frame_sum(tagged)).verified);
	FUZZ_CHECK(gso_time_class_of(frame.data(), frame.size()) ==
		   gso_time_class_of(tagged.data(), tagged.size()));

	const gso_traffic before = gso_traffic_of(frame.data(), frame.size(), &tunnel_ports);
	const gso_traffic after = gso_traffic_of(tagged.data(), tagged.size(), &tunnel_ports);

	FUZZ_CHECK(after.vlan && after.tunnel == before.tunnel &&
		   after.fragment == before.fragment && after.housekeeping == before.housekeeping);
}

void check_reception(const Bytes &frame)
{
	const gso_ports ports{.vxlan = {VXLAN_PORT}, .geneve = {GENEVE_PORT}};
	const gso_verdict verdict =
		gso_verify(frame.data(), frame.size(), frame_sum(frame), &ports);
	const gso_extent extent = gso_ip_payload(frame.data(), frame.size());
	const Outer ip(frame);

	FUZZ_CHECK(verdict.verified <= GSO_LIMIT_LAYERS);
	FUZZ_CHECK(extent.transport <= extent.end && extent.end <= frame.size());
	if (!verdict.verified || !ip.version)
		return;

	FUZZ_CHECK(extent.transport == ip.transport && extent.end == ip.end);

	const View packet = View(frame).first(ip.end);

	FUZZ_CHECK(ip.lengths_and_header_right(packet));
	if (ip.protocol == IPPROTO_TCP ||
	    (ip.protocol == IPPROTO_UDP && get16(frame, ip.transport + 6)))
		FUZZ_CHECK(sum(packet, ip.transport, ip.pseudo_sum(frame)) == 0xffff);
}

void check_icmp(const Bytes &frame)
{
	const gso_verdict verdict = gso_verify_icmp(frame.data(), frame.size(), frame_sum(frame));
	const Outer ip(frame);

	FUZZ_CHECK(verdict.verified + verdict.bad <= 1 && verdict.bad_level == verdict.bad);
	if (!ip.version || (!verdict.verified && !verdict.bad))
		return;

	const bool v4 = ip.version == 4;
	const View packet = View(frame).first(std::min<size_t>(ip.end, frame.size()));
	const bool right = ip.transport <= packet.size() && ip.lengths_and_header_right(packet) &&
			   same_sum(sum(packet, ip.transport, v4 ? 0 : ip.pseudo_sum(frame)), 0);

	FUZZ_CHECK(v4 ? ip.protocol == IPPROTO_ICMP : ip.protocol == IPPROTO_ICMPV6);
	FUZZ_CHECK(verdict.verified == right);
}

void check_time_class(const Bytes &frame)
{
	const gso_time_class found = gso_time_class_of(frame.data(), frame.size());
	const Outer ip(frame);

	if (found == GSO_TIME_OTHER)
		return;
	// Fewer bytes can hide a message, but not turn it into another.
	for (size_t len = 0; len < std::min<size_t>(frame.size(), GSO_LIMIT_HEADER); len++) {
		const gso_time_class of_front = gso_time_class_of(slice(frame, 0, len).data(), len);

		FUZZ_CHECK(of_front == found || of_front == GSO_TIME_OTHER);
	}
	FUZZ_CHECK(found <= GSO_TIME_V2_L2_PDELAY);
	if (found >= GSO_TIME_V2_L2_SYNC) {
		FUZZ_CHECK(get16(frame, ip.network - 2) == PTP_TYPE);
	} else if (ip.version) {
		const uint16_t from = get16(frame, ip.transport),
			       to = get16(frame, ip.transport + 2);

		FUZZ_CHECK(ip.protocol == IPPROTO_UDP);
		FUZZ_CHECK(found == GSO_TIME_NTP ? from == NTP_PORT || to == NTP_PORT
						 : to == PTP_EVENT_PORT);
	}
}

// A PTP Sync message of each version over UDP, and one over Ethernet.
Frames time_messages()
{
	Frames frames;

	for (const uint8_t version : {1, 2}) {
		Spec spec{.protocol = IPPROTO_UDP, .payload = Bytes(44)};

		spec.payload[1] = version;
		set16(frames.emplace_back(finished(spec).bytes), 36, PTP_EVENT_PORT);
	}
	set32(frames.emplace_back(60), 12, uint32_t{PTP_TYPE} << 16 | 2);
	return frames;
}

void check_reply(const Bytes &frame)
{
	Bytes reply(GSO_TOO_BIG_LEN), again(GSO_TOO_BIG_LEN);

	reply.resize(gso_too_big(frame.data(), frame.size(), 1280, reply.data()));
	if (!reply.empty())
		FUZZ_CHECK(!gso_too_big(reply.data(), reply.size(), 1280, again.data()));
}

void check_as_merged(Input input)
{
	const gso_ports ports{.vxlan = {VXLAN_PORT}, .geneve = {GENEVE_PORT}};
	const Bytes &bytes = input.packet.bytes;

	gso_describe_merged(&input.packet.request, bytes.data(), bytes.size(), &ports);
	check_inspection(input);
}

} // namespace

Frames seeds()
{
	Frames inputs;

	for (const uint8_t protocol : {IPPROTO_TCP, IPPROTO_UDP, IPPROTO_SCTP}) {
		for (const Bytes &input : encode(all_specs(protocol), 250))
			inputs.push_back(input);
		for (const Spec &spec : all_specs(protocol))
			append(inputs.emplace_back(sizeof(Knobs)), finished(spec).bytes);
	}
	for (const Spec &spec : icmp_specs())
		append(inputs.emplace_back(sizeof(Knobs)), finished(spec).bytes);
	for (const Bytes &frame : time_messages())
		append(inputs.emplace_back(sizeof(Knobs)), frame);
	return inputs;
}

void run(View bytes)
{
	const Input input(bytes);

	check_inspection(input);
	check_as_merged(input);
	check_reply(input.packet.bytes);
	check_time_class(input.packet.bytes);
	if (input.packet.bytes.size() >= 14) {
		check_reception(input.packet.bytes);
		check_icmp(input.packet.bytes);
		check_tagged(input.packet.bytes);
	}
}

} // namespace fuzz
