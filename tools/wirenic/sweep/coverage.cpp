// SPDX-License-Identifier: GPL-2.0
#include "coverage.hpp"

namespace wirenic {
namespace {

constexpr Behaviour behaviours[] = {
	{"padding", "wire_short_frames", "of under 60 bytes",
	 "send IPv4 UDP with at most 17 bytes of payload"},
	{"copybreak", "wire_long_frames", "of over 256 bytes",
	 "send packets of over 256 bytes, as ping -s 1400 does"},
	{"segmentation", "tx_gso_frames", "cut from larger packets",
	 "send bulk TCP, or UDP with UDP_SEGMENT"},
	{"coalescing", "rx_gro_hw_frames rx_lro_frames", "merged by the NIC",
	 "send bulk TCP, under a profile that merges, such as bnxt"},
	{"tunnels", "wire_tunnel_frames", "in a tunnel", "send through VXLAN, Geneve, GRE or IPIP"},
	{"vlans", "wire_vlan_frames", "with a tag", "send through a VLAN device"},
	{"fragments", "wire_fragment_frames", "of fragmented packets",
	 "send UDP or ICMP that exceeds the MTU, as ping -s 4000 does"},
	{"xdp", "wire_xdp_frames", "seen by an XDP program",
	 "attach one in driver mode to the end that receives"},
};

} // namespace

std::span<const Behaviour> all_behaviours()
{
	return behaviours;
}

Coverage Coverage::of(const Counters &counters)
{
	Coverage coverage{counters.at("wire_frames"), counters.at("wire_housekeeping_frames"),
			  counters.at("ends_by_others")};

	for (const Behaviour &behaviour : behaviours)
		for (const std::string &name : split(behaviour.counters))
			coverage.met[behaviour.name] += counters.at(name);
	return coverage;
}

Coverage &Coverage::operator+=(const Coverage &other)
{
	frames += other.frames;
	housekeeping += other.housekeeping;
	ends_by_others += other.ends_by_others;
	for (const auto &[name, count] : other.met)
		met[name] += count;
	return *this;
}

std::vector<Behaviour> Coverage::not_met() const
{
	std::vector<Behaviour> missing;

	for (const Behaviour &behaviour : behaviours)
		if (met.contains(behaviour.name) && !met.at(behaviour.name))
			missing.push_back(behaviour);
	return missing;
}

} // namespace wirenic
