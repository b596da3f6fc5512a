// SPDX-License-Identifier: GPL-2.0
// Hashes a frame's flow for coalescing. A frame that cannot be merged must not overtake a packet of
// its own flow that is still being merged, and the key tells which packets those may be.
#include "headers.hpp"

namespace gso {
namespace {

class KeyWriter {
public:
	KeyWriter(const u8 *frame, gso_merge_key &key) : frame_(frame), key_(key) {}

	void mix(u32 word) { hash_ = ((hash_ << 13 | hash_ >> 19) ^ word) * 0x9e3779b1; }

	void mix_words(u32 start, u32 len)
	{
		for (u32 at = start; at < start + len; at += sizeof(u32))
			mix(load<u32>(frame_ + at));
	}

	void add_addresses(const Layer &ip)
	{
		if (ip.version == 4)
			mix_words(ip.network + ipv4::source, 2 * ipv4::address_len);
		else
			mix_words(ip.network + ipv6::source, 2 * ipv6::address_len);
		end_step();
	}

	// Returns false if the frame is a fragment, or ends before its ports.
	bool add_ports(const Layer &ip, u32 len)
	{
		const bool has_ports = ip.check_offset();

		if (ip.fragment || (has_ports && ip.transport + ports_len > len))
			return false;
		mix(ip.protocol);
		if (has_ports)
			mix_words(ip.transport, ports_len);
		end_step();
		return true;
	}

	// Adds the VNI or the GRE key, because different virtual networks may use the same
	// addresses.
	void mix_tunnel_id(const Layer &ip)
	{
		constexpr u32 vni = udp::len + 4;
		const u16 flags = get16(frame_ + ip.transport);

		if (ip.protocol == proto::udp)
			mix(get32(frame_ + ip.transport + vni) >> 8);
		else if (ip.protocol == proto::gre && flags & gre::has_key)
			mix_words(ip.transport + gre::len +
					  (flags & gre::has_check ? gre::field_len : 0),
				  gre::field_len);
	}

private:
	void end_step() { key_.steps[key_.count++] = hash_; }

	const u8 *frame_;
	gso_merge_key &key_;
	u32 hash_ = 1;
};

} // namespace
} // namespace gso

using namespace gso;

void gso_merge_key_of(gso_merge_key *key, const u8 *frame, u32 len, const gso_ports *ports)
{
	const Headers headers(frame, len, {.ports = ports});
	KeyWriter writer(frame, *key);

	*key = {};
	for (u32 i = 0; i < min(headers.depth, GSO_KEY_STEPS / 2); i++) {
		if (i)
			writer.mix_tunnel_id(headers.outer());
		writer.add_addresses(headers.layers[i]);
		if (!writer.add_ports(headers.layers[i], len))
			break;
	}
}

bool gso_merge_key_covers(const gso_merge_key *frame, const gso_merge_key *packet)
{
	const u32 last = frame->count - 1;

	return frame->count && last < packet->count && frame->steps[last] == packet->steps[last];
}
