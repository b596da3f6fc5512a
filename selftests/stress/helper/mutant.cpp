// SPDX-License-Identifier: GPL-2.0
#include "mutant.hpp"

#include <cstring>
#include <random>

#include "gso/tests/reference.hpp"
#include "selftests/helper/system.hpp"

using namespace naive;

namespace {

class Mutator {
public:
	explicit Mutator(uint32_t seed) : random_(seed * 2654435761U) {}

	Bytes run()
	{
		const Spec spec = describe();
		Bytes out(sizeof(header_));

		packet_ = spec.mss || below(2) ? offloaded(spec) : finished(spec);
		// The selftests' b0, so that its stack looks at what arrives.
		packet_.bytes[5] = 0x0b;
		ask_for_offloads(spec);
		if (!spec.mss && !below(4))
			call_it_fcoe();
		for (uint32_t count = 1 + below(2); count && packet_.bytes.size() > 14; count--)
			damage();
		std::memcpy(out.data(), &header_, sizeof(header_));
		append(out, packet_.bytes);
		return out;
	}

private:
	uint32_t below(size_t limit) { return random_() % limit; }

	uint32_t one_of(std::initializer_list<size_t> values)
	{
		return values.begin()[below(values.size())];
	}

	// Mostly short, because a debug kernel takes its time over each frame.
	Spec describe()
	{
		static const std::vector<Spec> plain = plain_specs(0), tunnels = tunnel_specs(0);
		static const Bytes filler = noise(1 << 17);
		Spec spec = below(5) ? plain[below(plain.size())] : tunnels[below(tunnels.size())];

		spec.protocol =
			one_of({IPPROTO_TCP, IPPROTO_TCP, IPPROTO_UDP, IPPROTO_UDP, IPPROTO_SCTP});
		spec.tcp.flags = below(2) ? uint32_t{ACK} : below(256);
		spec.ip.df = below(2);
		spec.mss = below(3) ? one_of({1, 2, 7, 8, 9, 47, 88, 536, 1448, 1473, 9000}) : 0;

		const uint32_t usual = spec.mss ? spec.mss + below(3 * spec.mss) : below(1500);

		spec.payload = slice(
			filler, 0, below(500) ? usual : one_of({4096, 32768, 32769, 65400, 70000}));
		if (!below(6))
			nest(spec);
		return spec;
	}

	void nest(Spec &spec)
	{
		const uint32_t depth = one_of({2, 3, 4, 9, 54, 55, 56, 57, 114, 115, 116, 150});

		switch (below(3)) {
		case 0:
			spec.tags.assign(depth, below(2) ? CTAG : STAG);
			break;
		case 1:
			spec.ip = {.version = 6, .extensions = {depth, {IPPROTO_DSTOPTS}}};
			break;
		default:
			spec.tunnels.assign(depth % 40,
					    {.encap = below(2) ? Encap::ip : Encap::gre});
		}
	}

	void ask_for_offloads(const Spec &spec)
	{
		const gso_request &request = packet_.request;

		header_.flags = request.flags & GSO_F_CSUM ? VirtioHeader::needs_csum : 0;
		header_.csum_start = request.csum_start;
		header_.csum_offset = request.csum_offset;
		header_.header_len = below(2) ? packet_.payload : 0;
		header_.gso_size = spec.mss;
		if (spec.mss && spec.protocol == IPPROTO_TCP)
			header_.gso_type = spec.ip.version == 4 ? VirtioHeader::gso_tcp4
								: VirtioHeader::gso_tcp6;
		else if (spec.mss)
			header_.gso_type = below(2) ? VirtioHeader::gso_udp : VirtioHeader::gso_ufo;
	}

	// The IP header's first byte becomes FCoE's version, and the last eight its trailer.
	void call_it_fcoe()
	{
		const uint32_t start = packet_.levels[0].network;

		set16(packet_.bytes, start - 2, 0x8906);
		packet_.bytes[start] = 0;
		header_.flags = VirtioHeader::needs_csum;
		header_.csum_start = start + 14;
		header_.csum_offset = packet_.bytes.size() - 8 - header_.csum_start;
	}

	uint16_t lie(size_t truth)
	{
		const size_t len = packet_.bytes.size();

		return one_of({0, 1, truth - 1, truth + 1, truth + 4, truth - 8, len - 2, len - 1,
			       len, below(len), 0x7fff, 0xffff});
	}

	void lie_at(size_t at)
	{
		if (at + 2 <= packet_.bytes.size())
			set16(packet_.bytes, at, lie(get16(packet_.bytes, at)));
	}

	void damage()
	{
		const Level level = packet_.levels[below(packet_.levels.size())];
		const size_t headers = std::min<size_t>(packet_.payload, packet_.bytes.size());

		switch (below(12)) {
		case 0:
			header_.csum_start = lie(header_.csum_start);
			break;
		case 1:
			header_.csum_offset = lie(header_.csum_offset);
			break;
		case 2:
			header_.gso_size = lie(header_.gso_size);
			break;
		case 3:
			header_.gso_type =
				one_of({0, 1, 3, 4, 5}) | (below(4) ? 0 : VirtioHeader::gso_ecn);
			break;
		case 4:
			header_.flags ^= VirtioHeader::needs_csum;
			break;
		case 5:
			packet_.bytes.resize(below(below(2) ? headers : packet_.bytes.size()) + 1);
			header_.header_len = 0;
			break;
		case 6: // IP lengths, and the IPv4 fragment field
			lie_at(level.network + one_of({2, 4, 6}));
			break;
		case 7: // the UDP length, the TCP header length and the seeds
			lie_at(level.transport + one_of({4, 6, 12, 16}));
			break;
		case 8: // versions, header lengths and protocols
			packet_.bytes[(level.network + one_of({0, 6, 9, 40, 41})) % headers] =
				one_of({0, 4, 6, 17, 41, 43, 44, 47, 60, 132, 0x40, 0x46, 0x4f,
					0xff});
			break;
		case 9:
			append(packet_.bytes, noise(1 + below(40)));
			break;
		default:
			packet_.bytes[below(headers)] ^= 1 << below(8);
		}
	}

	std::minstd_rand random_;
	Packet packet_{};
	VirtioHeader header_{};
};

} // namespace

Bytes mutant(uint32_t seed)
{
	return Mutator(seed).run();
}
