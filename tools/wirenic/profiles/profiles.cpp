// SPDX-License-Identifier: GPL-2.0
#include "profiles.hpp"

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

#define PARTIAL_TUNNELS                                                                            \
	"tx-gso-partial tx-gre-segmentation tx-gre-csum-segmentation tx-ipxip4-segmentation "      \
	"tx-ipxip6-segmentation tx-udp_tnl-segmentation tx-udp_tnl-csum-segmentation"

// What most drivers have. A later value of a key replaces an earlier one.
#define NIC "rx-csum unnecessary rx-align 14 rx-filter on tso-max-size 65536 dma on "

#define VMXNET3_SETTINGS NIC "xdp-max-mtu 3494 xdp-single-buffer on"
#define VMXNET3_OFFLOADS                                                                           \
	"tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation tx-tcp6-segmentation "       \
	"tx-udp_tnl-segmentation tx-udp_tnl-csum-segmentation txvlan rxvlan rx-vlan-filter rx "    \
	"rxhash gro"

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
		.name = "e1000",
		.summary = "Intel 8254x, the default of many hypervisors: verifies no checksum",
		.source = "drivers/net/ethernet/intel/e1000",
		.driver = "e1000",
		.settings = NIC "rx-csum none rx-csum-plain on rx-copybreak 252",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation txvlan "
			    "rxvlan rx-vlan-filter gro",
	},
	{
		.name = "e1000e",
		.summary = "Intel 1 Gbit: TSO, and no offload for tunnels",
		.source = "drivers/net/ethernet/intel/e1000e",
		.driver = "e1000e",
		.settings = NIC "rx-csum-plain on rx-copybreak 255 ptp on",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation txvlan rxvlan rx-vlan-filter rx rxhash gro",
	},
	{
		.name = "igc",
		.summary = "Intel I225: only the headers of a long frame are linear",
		.source = "drivers/net/ethernet/intel/igc",
		.driver = "igc",
		.settings = NIC "rx-csum-plain on rx-layout split rx-copybreak 256 ptp on "
				"xdp-max-mtu 1500 xdp-single-buffer on",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp "
			    "tx-tcp-segmentation tx-tcp6-segmentation tx-tcp-ecn-segmentation rx "
			    "rxhash gro " PARTIAL_TUNNELS,
	},
	{
		.name = "ixgbe",
		.summary = "Intel 82599: tunnels through GSO_PARTIAL",
		.source = "drivers/net/ethernet/intel/ixgbe",
		.driver = "ixgbe",
		.settings = NIC "ptp on xdp-max-mtu 3050 xdp-single-buffer on",
		.offloads =
			"tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp "
			"tx-tcp-segmentation tx-tcp6-segmentation tx-udp-segmentation txvlan "
			"tx-checksum-fcoe-crc rxvlan rx-vlan-filter rx rxhash gro " PARTIAL_TUNNELS,
	},
	{
		.name = "i40e",
		.summary = "Intel X710: 8 buffers a frame, an MSS of 64 or more",
		.source = "drivers/net/ethernet/intel/i40e",
		.driver = "i40e",
		.settings = NIC "tx-max-frags 7 tx-min-mss 64 ptp on xdp-max-mtu 3046",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp "
			    "tx-tcp-segmentation tx-tcp6-segmentation tx-tcp-ecn-segmentation "
			    "tx-udp-segmentation txvlan rxvlan rx-vlan-filter rx rxhash "
			    "gro " PARTIAL_TUNNELS,
	},
	{
		.name = "ice",
		.summary = "Intel E810: as i40e, but sums only TCP, UDP and SCTP",
		.source = "drivers/net/ethernet/intel/ice",
		.driver = "ice",
		.settings = NIC
		"tx-max-frags 7 tx-min-mss 64 tso-max-size 131072 ptp on xdp-max-mtu 3046",
		.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-checksum-sctp "
			    "tx-tcp-segmentation tx-tcp6-segmentation tx-tcp-ecn-segmentation "
			    "tx-udp-segmentation txvlan rxvlan rx-vlan-filter rx-vlan-stag-filter "
			    "rx rxhash gro " PARTIAL_TUNNELS,
	},
	{
		.name = "mlx5",
		.summary = "NVIDIA ConnectX: CHECKSUM_COMPLETE and BIG TCP",
		.source = "drivers/net/ethernet/mellanox/mlx5/core",
		.driver = "mlx5_core",
		.settings = NIC "rx-csum complete tso-max-size 524280 ptp on xdp-max-mtu 3498",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation tx-udp-segmentation txvlan rxvlan "
			    "tx-vlan-stag-hw-insert rx-vlan-filter rx-vlan-stag-filter rx rxhash "
			    "gro " PARTIAL_TUNNELS,
	},
	{
		.name = "bnxt",
		.summary = "Broadcom NetXtreme: GRO in hardware, and BIG TCP",
		.source = "drivers/net/ethernet/broadcom/bnxt",
		.driver = "bnxt_en",
		.settings = NIC "rx-copybreak 256 tso-max-size 524280 ptp on xdp-max-mtu 3502",
		.offloads =
			"tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
			"tx-tcp6-segmentation tx-udp-segmentation tx-gso-partial "
			"tx-gre-segmentation tx-gre-csum-segmentation tx-ipxip4-segmentation "
			"tx-udp_tnl-segmentation tx-udp_tnl-csum-segmentation txvlan rxvlan "
			"tx-vlan-stag-hw-insert rx-vlan-stag-hw-parse rx rxhash gro rx-gro-hw",
	},
	{
		.name = "r8169",
		.summary = "Realtek: copies every frame, and starts without scatter-gather or TSO",
		.source = "drivers/net/ethernet/realtek",
		.driver = "r8169",
		.settings = NIC "rx-csum-plain on rx-copybreak 16383 tso-max-size 64000",
		.offloads = "tx-checksum-ipv4 tx-checksum-ipv6 txvlan rxvlan rx gro",
	},
	{
		.name = "genet",
		.summary = "Raspberry Pi 4: CHECKSUM_COMPLETE, and no TSO",
		.source = "drivers/net/ethernet/broadcom/genet",
		.driver = "bcmgenet",
		.settings = NIC "rx-csum complete rx-align 16",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic rx gro",
	},
	{
		.name = "ena",
		.summary = "Amazon EC2: sums only plain TCP and UDP, no VLAN offload",
		.source = "drivers/net/ethernet/amazon/ena",
		.driver = "ena",
		.settings = NIC "rx-csum-plain on rx-copybreak 256 tx-max-frags 18 xdp-max-mtu "
				"3498 xdp-single-buffer on xdp-half-queues on",
		.offloads =
			"tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
			"tx-tcp6-segmentation tx-tcp-ecn-segmentation rx rxhash gro",
	},
	{
		.name = "gve",
		.summary = "Google Cloud: frames over 256 bytes arrive in pages",
		.source = "drivers/net/ethernet/google/gve",
		.driver = "gve",
		.settings = NIC "rx-csum-plain on rx-layout paged rx-chunk 2048 rx-copybreak 256 "
				"tx-max-frags 9 tx-min-mss 88 tso-max-size 262143 xdp-max-mtu 2032 "
				"xdp-single-buffer on xdp-half-queues on",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation tx-tcp-ecn-segmentation rx rxhash gro",
	},
	{
		.name = "netvsc",
		.summary = "Azure and Hyper-V: copies every frame",
		.source = "drivers/net/hyperv",
		.driver = "hv_netvsc",
		.settings = NIC
		"rx-csum-plain on rx-copybreak 65535 xdp-max-mtu 3506 xdp-single-buffer on dma off",
		.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 "
			    "tx-tcp-segmentation tx-tcp6-segmentation txvlan rxvlan rx rxhash gro",
	},
	{
		.name = "mana",
		.summary = "Azure's accelerated networking: sums only plain TCP and UDP",
		.source = "drivers/net/ethernet/microsoft/mana",
		.driver = "mana",
		.settings = NIC "rx-csum-plain on xdp-max-mtu 3506 xdp-single-buffer on",
		.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 "
			    "tx-tcp-segmentation tx-tcp6-segmentation txvlan rxvlan rx rxhash gro",
	},
	{
		.name = "virtio",
		.summary = "virtio-net: long frames arrive in pages, coalesced by the host",
		.source = "drivers/net/virtio_net.c",
		.driver = "virtio_net",
		.settings = NIC "rx-csum-plain on rx-layout paged rx-copybreak 128 rx-linear 1204 "
				"rx-align 26 rx-copy-align 14 pad off xdp-max-mtu 3506 dma off",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation tx-tcp-ecn-segmentation tx-gso-robust "
			    "rx-vlan-filter rx gro rx-gro-hw",
	},
	{
		.name = "vmxnet3",
		.summary = "VMware: offload for UDP tunnels",
		.source = "drivers/net/vmxnet3",
		.driver = "vmxnet3",
		.settings = VMXNET3_SETTINGS,
		.offloads = VMXNET3_OFFLOADS,
	},
	{
		.name = "vmxnet3-faulty",
		.summary = "the same, with a wrong inner checksum; swept only if named",
		.settings = VMXNET3_SETTINGS " tx-fault tunnel-csum",
		.offloads = VMXNET3_OFFLOADS,
		.faulty = true,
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

Words sound_profile_names()
{
	Words names = profile_names();

	std::erase_if(names, [](const std::string &name) { return profile_named(name).faulty; });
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
