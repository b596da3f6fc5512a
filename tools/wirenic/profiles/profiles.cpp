// SPDX-License-Identifier: GPL-2.0
#include "profiles.hpp"

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

#define PARTIAL_TUNNELS                                                                            \
	"tx-gso-partial tx-gre-segmentation tx-gre-csum-segmentation tx-ipxip4-segmentation "      \
	"tx-ipxip6-segmentation tx-udp_tnl-segmentation tx-udp_tnl-csum-segmentation"

// Documentation/profiles.md names the symbol that each value comes from. None
// has LRO: the kernel turns it off on a router, and a profile would turn it back on.
constexpr Profile profiles[] = {
	{
		.name = "default",
		.summary = "a new link: transmit offloads on, no coalescing",
	},
	{
		.name = "no-offload",
		.summary = "the stack does all the work",
		.settings = "rx-csum none",
		.offloads = "",
	},
	{
		.name = "e1000e",
		.summary = "Intel 1 Gbit: TSO, and no offload for tunnels",
		.source = "drivers/net/ethernet/intel/e1000e",
		.settings = "rx-csum unnecessary rx-align 14 rx-copybreak 256 tso-max-size 65536",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation txvlan rxvlan rx-vlan-filter rx rxhash gro",
	},
	{
		.name = "ixgbe",
		.summary = "Intel 82599: tunnels through GSO_PARTIAL",
		.source = "drivers/net/ethernet/intel/ixgbe",
		.settings = "rx-csum unnecessary rx-align 14 tso-max-size 65536",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp "
			    "tx-tcp-segmentation tx-tcp6-segmentation tx-udp-segmentation "
			    "txvlan rxvlan rx-vlan-filter rx rxhash gro " PARTIAL_TUNNELS,
	},
	{
		.name = "i40e",
		.summary = "Intel X710: 8 buffers a frame, an MSS of 64 or more",
		.source = "drivers/net/ethernet/intel/i40e",
		.settings = "rx-csum unnecessary rx-align 14 tx-max-frags 7 tx-min-mss 64 "
			    "tso-max-size 65536",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp "
			    "tx-tcp-segmentation tx-tcp6-segmentation tx-tcp-ecn-segmentation "
			    "tx-udp-segmentation txvlan rxvlan rx-vlan-filter rx rxhash "
			    "gro " PARTIAL_TUNNELS,
	},
	{
		.name = "mlx5",
		.summary = "NVIDIA ConnectX: CHECKSUM_COMPLETE and BIG TCP",
		.source = "drivers/net/ethernet/mellanox/mlx5/core",
		.settings = "rx-csum complete rx-align 14",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation tx-udp-segmentation txvlan rxvlan "
			    "tx-vlan-stag-hw-insert rx-vlan-filter rx-vlan-stag-filter rx rxhash "
			    "gro " PARTIAL_TUNNELS,
	},
	{
		.name = "ena",
		.summary = "Amazon EC2: sums only plain TCP and UDP, no VLAN offload",
		.source = "drivers/net/ethernet/amazon/ena",
		.settings = "rx-csum unnecessary rx-align 14 rx-copybreak 256 tx-max-frags 18 "
			    "tso-max-size 65536",
		.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 "
			    "tx-tcp-segmentation tx-tcp6-segmentation tx-tcp-ecn-segmentation "
			    "rx rxhash gro",
	},
	{
		.name = "gve",
		.summary = "Google Cloud: frames over 256 bytes arrive in pages",
		.source = "drivers/net/ethernet/google/gve",
		.settings = "rx-csum unnecessary rx-layout paged rx-chunk 2048 rx-align 14 "
			    "rx-copybreak 256 tx-max-frags 9 tx-min-mss 88 tso-max-size 262143",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation tx-tcp-ecn-segmentation rx rxhash gro",
	},
	{
		.name = "virtio",
		.summary = "virtio-net: coalesced by the host, never padded",
		.source = "drivers/net/virtio_net.c",
		.settings = "rx-csum unnecessary rx-align 26 rx-copybreak 128 pad off "
			    "tso-max-size 65536",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation tx-tcp-ecn-segmentation tx-gso-robust "
			    "rx-vlan-filter rx gro rx-gro-hw",
	},
	{
		// Software GRO is off, because it pulls headers into the linear part.
		.name = "worst-case",
		.summary = "all that a driver may do and veth does not, at once",
		.settings = "rx-csum complete rx-layout paged rx-chunk 61 rx-align 62 pad garbage "
			    "tx-max-frags 2 tx-min-mss 536 tso-max-size 16384 tx-gso-partial on "
			    "rx-vlan-filter on rx-vlan-stag-filter on rx-gro-hw on",
	},
};

} // namespace

Values Profile::values() const
{
	Values result = overlaid(profile_defaults(), parse_values(split(settings)));

	if (!offloads)
		return result;
	for (auto &[key, value] : result)
		if (key->offload)
			value = false;
	for (const std::string &offload : split(offloads))
		for (const Key *key : keys_named(offload))
			result[key] = true;
	return result;
}

std::span<const Profile> all_profiles()
{
	return profiles;
}

Words profile_names()
{
	Words names;

	for (const Profile &profile : profiles)
		names.emplace_back(profile.name);
	return names;
}

const Profile &profile_named(const std::string &name)
{
	for (const Profile &profile : profiles)
		if (profile.name == name)
			return profile;
	throw UsageError("profile: '" + name + "' is not valid: use " +
			 alternatives(profile_names()));
}

} // namespace wirenic
