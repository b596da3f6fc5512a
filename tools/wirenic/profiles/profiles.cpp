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

// Above each profile are the symbols of Linux 6.12 that its values come from, under
// drivers/net/ethernet. Unless it says otherwise, GRO is on because register_netdevice() adds
// NETIF_F_SOFT_FEATURES, tso-max-size is TSO_LEGACY_MAX_SIZE from alloc_netdev_mqs(), and rx-align
// is 14 because NET_IP_ALIGN is 0 on x86-64 and arm64, so that the frame starts on a cache line.
// The sender's hardware chooses what padding holds, and these use zeros. dma is on where the driver
// maps its buffers, which netvsc and virtio_net do only in a confidential guest or behind an IOMMU.
// ptp is on where the driver registers a clock.
//
// None has LRO: the kernel turns it off on a router, and a profile would turn it back on.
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
	// intel/e1000/e1000_main.c
	//   offloads, rx-csum: e1000_probe() leaves NETIF_F_RXCSUM off
	//   rx-copybreak: e1000_copybreak(): 256 bytes with the FCS
	{
		.name = "e1000",
		.summary = "Intel 8254x, the default of many hypervisors: verifies no checksum",
		.source = "drivers/net/ethernet/intel/e1000",
		.driver = "e1000",
		.settings = NIC "rx-csum none rx-csum-plain on rx-copybreak 252",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation txvlan "
			    "rxvlan rx-vlan-filter gro",
	},
	// intel/e1000e/netdev.c
	//   offloads: e1000_probe()
	//   rx-csum, rx-layout: e1000_rx_checksum(), e1000_clean_rx_irq()
	// intel/e1000e/param.c
	//   rx-copybreak: below COPYBREAK_DEFAULT
	{
		.name = "e1000e",
		.summary = "Intel 1 Gbit: TSO, and no offload for tunnels",
		.source = "drivers/net/ethernet/intel/e1000e",
		.driver = "e1000e",
		.settings = NIC "rx-csum-plain on rx-copybreak 255 ptp on",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
			    "tx-tcp6-segmentation txvlan rxvlan rx-vlan-filter rx rxhash gro",
	},
	// intel/igc/igc_main.c
	//   offloads, rx-csum: igc_probe(), igc_rx_checksum()
	//   rx-layout, rx-copybreak: igc_construct_skb(), IGC_RX_HDR_LEN
	// Rules for XDP: igc_xdp_set_prog()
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
	// intel/ixgbe/ixgbe_main.c
	//   offloads: ixgbe_probe(), IXGBE_GSO_PARTIAL_FEATURES
	//   rx-csum, rx-layout: ixgbe_rx_checksum(), ixgbe_build_skb()
	// Rules for XDP: ixgbe_xdp_setup()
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
	// intel/i40e/i40e_main.c
	//   offloads, tx-min-mss: i40e_config_netdev(), i40e_features_check()
	// intel/i40e/i40e_txrx.c
	//   rx-csum, rx-layout: i40e_rx_checksum(), i40e_build_skb()
	// intel/i40e/i40e_txrx.h
	//   tx-max-frags: I40E_MAX_BUFFER_TXD, less the linear part
	// Rules for XDP: i40e_xdp_setup()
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
	// intel/ice/ice_main.c
	//   offloads, tso-max-size: ice_set_netdev_features(), ICE_MAX_TSO_SIZE
	// intel/ice/
	//   rx-layout, tx-max-frags, tx-min-mss: ice_build_skb(), ICE_MAX_BUF_TXD,
	//     ICE_TXD_CTX_MIN_MSS
	// Rules for XDP: ice_xdp_setup_prog()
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
	// mellanox/mlx5/core/en_main.c
	//   offloads, tso-max-size: mlx5e_build_nic_netdev()
	// mellanox/mlx5/core/en_rx.c
	//   rx-csum, rx-layout: mlx5e_handle_csum(), mlx5e_skb_from_cqe_mpwrq_linear()
	// Rules for XDP: mlx5e_xdp_max_mtu()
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
	// broadcom/bnxt/bnxt.c
	//   offloads, tso-max-size: bnxt_init_one()
	//   rx-layout, rx-copybreak: bnxt_rx_skb(), BNXT_RX_COPY_THRESH
	// Rules for XDP: BNXT_MAX_PAGE_MODE_MTU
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
	// realtek/r8169_main.c
	//   offloads, tso-max-size: rtl_init_one(), RTL_GSO_MAX_SIZE_V2
	//   rx-copybreak: rtl_rx() copies every frame
	{
		.name = "r8169",
		.summary = "Realtek: copies every frame, and starts without scatter-gather or TSO",
		.source = "drivers/net/ethernet/realtek",
		.driver = "r8169",
		.settings = NIC "rx-csum-plain on rx-copybreak 16383 tso-max-size 64000",
		.offloads = "tx-checksum-ipv4 tx-checksum-ipv6 txvlan rxvlan rx gro",
	},
	// broadcom/genet/bcmgenet.c
	//   offloads: bcmgenet_probe()
	//   rx-csum, rx-align 16: bcmgenet_desc_rx(): the frame follows 66 bytes of status and
	//     padding
	{
		.name = "genet",
		.summary = "Raspberry Pi 4: CHECKSUM_COMPLETE, and no TSO",
		.source = "drivers/net/ethernet/broadcom/genet",
		.driver = "bcmgenet",
		.settings = NIC "rx-csum complete rx-align 16",
		.offloads = "tx-scatter-gather tx-checksum-ip-generic rx gro",
	},
	// amazon/ena/ena_netdev.c
	//   offloads: ena_set_dev_offloads()
	//   rx-csum, rx-layout: ena_rx_checksum(), ena_rx_skb()
	//   tx-max-frags: ena_check_and_linearize_skb(), below ENA_PKT_MAX_BUFS
	// amazon/ena/ena_netdev.h
	//   rx-copybreak: ENA_DEFAULT_RX_COPYBREAK
	// Rules for XDP: ENA_XDP_MAX_MTU, ena_xdp_legal_queue_count()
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
	// google/gve/gve_main.c
	//   offloads: gve_probe()
	//   rx-copybreak, tso-max-size: GVE_DEFAULT_RX_COPYBREAK, GVE_DQO_TX_MAX in gve_init_priv()
	// google/gve/gve_rx_dqo.c
	//   rx-csum, rx-layout: gve_rx_skb_csum(), napi_get_frags() in gve_rx_dqo()
	// google/gve/gve.h
	//   rx-chunk 2048: GVE_DEFAULT_RX_BUFFER_SIZE
	// google/gve/gve_desc_dqo.h
	//   tx-min-mss, tx-max-frags: GVE_TX_MIN_TSO_MSS_DQO; GVE_TX_MAX_DATA_DESCS, less the
	//     linear part
	// Rules for XDP: verify_xdp_configuration()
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
	// ../hyperv/
	//   offloads: netvsc_probe(), NETVSC_SUPPORTED_HW_FEATURES
	//   rx-csum, rx-copybreak: netvsc_alloc_recv_skb() copies every frame
	// Rules for XDP: netvsc_xdp_set()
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
	// microsoft/mana/mana_en.c
	//   offloads: mana_probe_port()
	//   rx-csum, rx-layout: mana_rx_skb(), mana_build_skb()
	// Rules for XDP: MANA_XDP_MTU_MAX
	{
		.name = "mana",
		.summary = "Azure's accelerated networking: sums only plain TCP and UDP",
		.source = "drivers/net/ethernet/microsoft/mana",
		.driver = "mana",
		.settings = NIC "rx-csum-plain on xdp-max-mtu 3506 xdp-single-buffer on",
		.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 "
			    "tx-tcp-segmentation tx-tcp6-segmentation txvlan rxvlan rx rxhash gro",
	},
	// ../virtio_net.c
	//   offloads: virtnet_probe(), virtnet_find_vqs()
	//   rx-csum: virtnet_receive_done()
	//   rx-layout, rx-copybreak, rx-linear: page_to_skb(), GOOD_COPY_LEN: a frame is linear if
	//     its buffer of 1,536 bytes has room for skb_shared_info too
	//   rx-align 26, rx-copy-align 14: in its buffer, the frame follows a 12-byte header
	//   pad off: start_xmit() pads nothing
	// Rules for XDP: virtnet_xdp_set()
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
	// ../vmxnet3/vmxnet3_drv.c
	//   offloads, rx-csum: vmxnet3_declare_features(), vmxnet3_rx_csum()
	// Rules for XDP: VMXNET3_XDP_MAX_MTU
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
