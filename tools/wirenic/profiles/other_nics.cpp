// SPDX-License-Identifier: GPL-2.0
#include "nics.hpp"

namespace wirenic {
namespace {

// clang-format off
const Profile mlx5 = {
	.name = "mlx5",
	.summary = "NVIDIA ConnectX: CHECKSUM_COMPLETE and BIG TCP",
	.source = "drivers/net/ethernet/mellanox/mlx5/core",
	.kernel = "7.1",
	.driver = "mlx5_core",
	.settings = USUAL_NIC
		// mlx5e_handle_csum(), MLX5E_RQ_STATE_NO_CSUM_COMPLETE
		"rx-csum complete rx-complete-except short,non-ip,xdp rx-csum-sctp off "
		// mlx5e_skb_from_cqe_mpwrq_nonlinear(), MLX5E_RX_MAX_HEAD
		"rx-jumbo-mtu 3690 rx-jumbo-head 256 "
		// mlx5e_build_nic_netdev()
		"tso-max-size 524280 tx-mpls tso "
		"tx-partial gre-csum,ipxip4,ipxip6,udp-tunnel-csum,udp "
		"max-mtu 9978 " // mlx5e_set_netdev_mtu_boundaries(): the device
		"lacks restart,copybreak " // mlx5e_ethtool_ops, mlx5e_set_tunable()
		"all-queues on " // mlx5e_build_nic_params()
		// mlx5e_ethtool_set_ringparam(), MLX5E_PARAMS_DEFAULT_LOG_RQ_SIZE
		"rx-ring-default 1024 rx-ring-max 8192 ring-rounding up-pow2 "
		"tx-ring-min 64 tx-ring-default 1024 tx-ring-max 8192 "
		// validate_flow(), MAX_NUM_OF_ETHTOOL_RULES
		"max-rules 1024 rule-lacks sctp4,ipsec4,sctp6,ipsec6,tos,any-location "
		"rule-errno eopnotsupp rule-location-errno enospc rule-while-off allowed "
		"max-rss-contexts 15 rss-entries 256 " // MLX5E_MAX_NUM_RSS, mlx5e_rqt_size()
		"ptp on " // mlx5e_hwtstamp_set()
		// The callers of mlx5e_safe_switch_params(), mlx5_toggle_port_link()
		"reset-on mtu,rings,channels,speed,xdp,lro,rx-gro-hw "
		// mlx5e_xdp_allowed(), mlx5e_xdp_max_mtu()
		"xdp-max-mtu 3498 xdp-errno einval xdp-merging refused "
		"xdp-restores-merging on " // mlx5e_xdp_set()
		"xdp-hides on xdp-target-needs-prog on " // mlx5e_set_xdp_feature()
		"xdp-wire-csum on xdp-empty-linear on " // mlx5e_skb_from_cqe_mpwrq_nonlinear()
		// alloc_netdev_mqs(), mlx5e_xsk_wakeup()
		"xsk-max-segs 1 xsk-without-prog enetdown",
	// mlx5e_build_nic_netdev()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-udp-segmentation " TUNNEL_OFFLOADS "txvlan rxvlan "
		    "tx-vlan-stag-hw-insert rx-vlan-filter rx-vlan-stag-filter rx rxhash "
		    "rx-udp_tunnel-port-offload highdma",
	.optional_offloads = "lro rx-gro-hw ntuple",
	.fixed_offloads = "rx-vlan-stag-filter highdma",
	.not_imitated = {
		"the hash is symmetric-or-xor from the start, never symmetric-xor, and can be xor",
		"of two rules the one with more fields wins, and ntuple off deletes none",
		"rx-copybreak and a rule's tos are refused with EINVAL",
		"a redirect fails on a CPU whose number is not below the number of queues",
		"tcp-data-split needs rx-gro-hw, and hds-thresh is always 0",
		"a zero-copy socket limits the MTU, and turns merging off",
		"an 802.1ad VLAN turns rxvlan off",
		"UDP tunnels are offloaded only on the ports of VXLAN and Geneve",
		"hw-tc-offload, rx-fcs, rx-all, and the offloads for TLS, IPsec and MACsec",
	},
};

const Profile bnxt = {
	.name = "bnxt",
	.summary = "Broadcom NetXtreme: GRO in hardware, and BIG TCP",
	.source = "drivers/net/ethernet/broadcom/bnxt",
	.kernel = "7.1",
	.driver = "bnxt_en",
	.settings = USUAL_NIC
		"rx-csum-sctp off " // RX_CMP_L4_CS_OK: the device
		"rx-copybreak 256 " // BNXT_DEFAULT_RX_COPYBREAK
		// bnxt_hwrm_vnic_set_hds(), bnxt_init_ring_params()
		"rx-layout split rx-linear 640 rx-jumbo-mtu 1500 "
		"tso-max-size 524280 min-mtu 60 " // bnxt_init_one()
		"max-mtu 9500 " // BNXT_MAX_MTU; the device
		"offload-ties gro " // bnxt_fix_features()
		"lacks rss-symmetry " // bnxt_ethtool_ops
		// bnxt_set_tunable(), bnxt_srxclsrlins(), bnxt_rxfh_context_check()
		"refuses copybreak-while-up,rules-while-down "
		"all-queues on " // bnxt_set_dflt_rings()
		// bnxt_set_ringparam(), bnxt_get_ringparam(),
		// BNXT_DEFAULT_RX_RING_SIZE, BNXT_DEFAULT_TX_RING_SIZE
		"rx-ring-min 1 rx-ring-default 511 rx-ring-max 2047 "
		"tx-ring-min 19 tx-ring-default 511 tx-ring-max 2047 "
		"max-rules 5120 " // BNXT_MAX_FLTR; the device can have more
		// bnxt_srxclsrlins(), bnxt_add_l2_cls_rule(), bnxt_add_ntuple_cls_rule(),
		// bnxt_verify_ntuple_ip4_flow()
		"rule-lacks ether,sctp4,ipsec4,sctp6,ipsec6,tos,location rule-errno eopnotsupp "
		"rule-while-off eperm "
		// BNXT_MAX_ETH_RSS_CTX, bnxt_get_nr_rss_ctxs() with BNXT_RSS_CAP_LARGE_RSS_CTX
		"max-rss-contexts 32 rss-entries 512 "
		"ptp on stamp-filters all,v2-l4-event,v2-l2-event " // bnxt_get_ts_info()
		// bnxt_hwtstamp_set()
		"stamp-grants all,v2-event,v2-sync,v2-delay-req "
		"stamp-refuses some,v1-l4-event,v1-l4-sync,v1-l4-delay-req,ntp-all "
		// The callers of bnxt_close_nic() and bnxt_hwrm_set_link_setting()
		"reset-on mtu,address,rings,channels,speed,restart,rss,xdp,xdp-replace,rxvlan,"
		"ntuple,lro,rx-gro-hw "
		// bnxt_xdp_set(), BNXT_MAX_PAGE_MODE_MTU
		"xdp-max-mtu 3502 xdp-target-needs-prog on "
		// bnxt_set_rx_skb_mode(), bnxt_fix_features()
		"xdp-mtu-change capped xdp-merging off xdp-restores-merging on "
		"xdp-wire-csum on xdp-linear 3520 " // bnxt_rx_pkt(), bnxt_set_ring_params()
		// bnxt_init_one(), bnxt_xdp_metadata_ops
		"xdp-lacks zero-copy,timestamp-hint,vlan-hint",
	// bnxt_init_one(), bnxt_set_dflt_rfs()
	.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-udp-segmentation tx-gso-partial tx-gre-segmentation "
		    "tx-gre-csum-segmentation tx-ipxip4-segmentation tx-udp_tnl-segmentation "
		    "tx-udp_tnl-csum-segmentation txvlan rxvlan tx-vlan-stag-hw-insert "
		    "rx-vlan-stag-hw-parse rx rxhash rx-gro-hw ntuple rx-udp_tunnel-port-offload "
		    "highdma",
	.optional_offloads = "lro",
	.fixed_offloads = "highdma",
	.not_imitated = {
		"it starts with a queue for every two cores, and takes rx and tx channels too",
		"a new MAC address deletes the rules",
		"a rule for TCP or UDP ignores tos, and is not refused for it",
		"a rule cannot match a VLAN, and ip4 and ip6 can name no protocol but ICMP",
		"lro stays off while rx-gro-hw is on",
		"both kinds of tag are stripped, or neither",
		"rx-copybreak is at most 1024, and hds-thresh 1023",
		"UDP tunnels are offloaded only on the ports of VXLAN and Geneve",
		"XDP's metadata reaches the skb only under rx-copybreak",
		"of a redirected frame with frags it sends only the linear part",
		"older devices stamp only PTP frames, and their RSS table is shorter",
		"tcp-data-split cannot be turned off, and turning it on rules out XDP",
		"hw-tc-offload",
	},
};

const Profile r8169 = {
	.name = "r8169",
	.summary = "Realtek: copies every frame, and starts without scatter-gather or TSO",
	.source = "drivers/net/ethernet/realtek",
	.kernel = "7.1",
	.driver = "r8169",
	.settings = USUAL_NIC
		"rx-csum-plain on " // rtl8169_rx_csum()
		"rx-copybreak 16383 " // rtl_rx() copies every frame
		"tso-max-size 64000 tso-max-segs 64 " // RTL_GSO_MAX_SIZE_V2, RTL_GSO_MAX_SEGS_V2
		"max-mtu 9194 max-queues 1 " // rtl_jumbo_max(), rtl_init_one()
		"offload-ties jumbo " // rtl8169_fix_features()
		// rtl8169_ethtool_ops
		"lacks channels,set-rings,data-split,self-test,copybreak,rules,rss,hash-fields "
		// rtl8169_get_ringparam()
		"rx-ring-min 256 rx-ring-default 256 rx-ring-max 256 "
		"tx-ring-min 256 tx-ring-max 256 "
		// rtl8169_up(), rtl_jumbo_config(), rtl8169_set_pauseparam(),
		// rtl8169_set_link_ksettings(), phy_ethtool_nway_reset()
		"reset-on up,jumbo,pause,speed,restart "
		"reset-msecs 2000 " // the device, which trains its link again
		"refuses restart-while-down " // phy_ethtool_nway_reset()
		"xdp-lacks native", // rtl_netdev_ops
	// rtl_init_one(), for the chips before RTL_GIGA_MAC_VER_46
	.offloads = "tx-checksum-ipv4 tx-checksum-ipv6 txvlan rxvlan rx highdma",
	.optional_offloads = "tx-scatter-gather tx-tcp-segmentation tx-tcp6-segmentation",
	.fixed_offloads = "highdma",
	.not_imitated = {
		"from the RTL8168h on, scatter-gather and TSO start on",
		"the RTL8125 and later have no ethtool -c, and an MTU of up to 16362",
		"only the first MTU above 1500 renegotiates the link",
		"ethtool -A is refused above MTU 1500",
		"while the link is down, ethtool -r gets ENODEV and not EAGAIN",
		"a second unicast address makes it promiscuous",
		"rx-fcs and rx-all",
	},
};

const Profile genet = {
	.name = "genet",
	.summary = "Raspberry Pi 4: CHECKSUM_COMPLETE, and no TSO",
	.source = "drivers/net/ethernet/broadcom/genet",
	.kernel = "7.1",
	.driver = "bcmgenet",
	.settings = USUAL_NIC
		// bcmgenet_desc_rx(): the frame follows 66 bytes of status and padding
		"rx-csum complete rx-align 16 "
		"max-mtu 1500 max-queues 1 " // ether_setup(), bcmgenet_hw_params_v4
		// bcmgenet_ethtool_ops
		"lacks channels,rings,self-test,copybreak,rss,hash-fields "
		// bcmgenet_set_mac_addr(), bcmgenet_set_pauseparam(), phy_ethtool_nway_reset()
		"refuses address-while-up,pause-while-down,restart-while-down "
		"rx-ring-default 256 tx-ring-default 128 " // TOTAL_DESC, GENET_Q0_TX_BD_CNT
		// bcmgenet_insert_flow(), bcmgenet_validate_flow(), MAX_NUM_OF_FS_RULES
		"max-rules 16 rule-while-off allowed "
		"rule-lacks tcp4,udp4,sctp4,ipsec4,ip6,tcp6,udp6,sctp6,ipsec6 "
		// bcmgenet_open(), bcmgenet_phy_pause_set(), bcmgenet_set_link_ksettings(),
		// phy_ethtool_nway_reset()
		"reset-on up,pause,speed,restart "
		"reset-msecs 2000 " // the device, which trains its link again
		"xdp-lacks native", // bcmgenet_netdev_ops
	// bcmgenet_probe()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic rx highdma",
	.not_imitated = {
		"it has five transmit queues",
		"SCTP gets CHECKSUM_COMPLETE too",
		"a rule's mask is made of whole nibbles, and opening the link deletes the rules",
		"allmulti, a second unicast address or more than 15 groups make it promiscuous",
		"while the link is down, ethtool -s is refused, and -r gets ENODEV and not EAGAIN",
	},
};
// clang-format on

} // namespace

std::vector<Profile> other_nics()
{
	return {mlx5, bnxt, r8169, genet};
}

} // namespace wirenic
