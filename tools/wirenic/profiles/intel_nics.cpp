// SPDX-License-Identifier: GPL-2.0
#include "nics.hpp"

namespace wirenic {
namespace {

// clang-format off
const Profile e1000 = {
	.name = "e1000",
	.summary = "Intel 8254x, the default of many hypervisors: verifies no checksum",
	.source = "drivers/net/ethernet/intel/e1000",
	.kernel = "6.12",
	.driver = "e1000",
	.settings = USUAL_NIC
		"rx-csum none rx-csum-plain on " // e1000_rx_checksum(): QEMU sets IXSM
		"rx-copybreak 252 " // e1000_copybreak(): 256 bytes with the FCS
		"rx-jumbo-mtu 1500 rx-jumbo-head 14 " // e1000_clean_jumbo_rx_irq()
		"min-mtu 46 max-mtu 16110 max-queues 1 " // e1000_probe()
		"offload-ties vlan " // e1000_fix_features()
		// e1000_ethtool_ops, e1000_get_coalesce()
		"lacks channels,data-split,coalesce,copybreak,rules,rss,hash-fields "
		// e1000_set_ringparam(), E1000_DEFAULT_RXD, E1000_DEFAULT_TXD
		"rx-ring-min 48 rx-ring-default 256 tx-ring-min 48 "
		"ring-clamp on ring-rounding up-8 "
		// The callers of e1000_down() and e1000_reinit_locked()
		"reset-on up,mtu,rings,pause,speed,restart,rx-checksum reset-msecs 2000 "
		"xdp-lacks native", // e1000_netdev_ops
	// e1000_probe()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation txvlan rxvlan "
		    "rx-vlan-filter",
	.optional_offloads = "rx",
	.fixed_offloads = "txvlan rx-vlan-filter",
	.not_imitated = {
		"real hardware verifies TCP and UDP, where QEMU's does not",
		"rx-fcs and rx-all",
	},
};

const Profile e1000e = {
	.name = "e1000e",
	.summary = "Intel 1 Gbit: TSO, and no offload for tunnels",
	.source = "drivers/net/ethernet/intel/e1000e",
	.kernel = "6.12",
	.driver = "e1000e",
	.settings = USUAL_NIC
		"rx-csum-plain on " // e1000_rx_checksum()
		"rx-copybreak 255 " // e1000_clean_rx_irq(): below COPYBREAK_DEFAULT
		"rx-jumbo-mtu 1500 " // e1000_clean_rx_irq_ps()
		"max-mtu 9212 max-queues 1 " // e1000_probe(), DEFAULT_JUMBO
		"offload-ties vlan " // e1000_fix_features()
		// e1000_ethtool_ops
		"lacks channels,data-split,copybreak,rules,rss,set-hash-fields "
		"refuses restart-while-down " // e1000_nway_reset()
		// e1000_set_ringparam(), E1000_DEFAULT_RXD, E1000_DEFAULT_TXD
		"rx-ring-min 64 rx-ring-default 256 tx-ring-min 64 "
		"ring-clamp on ring-rounding up-8 "
		"rss-udp-addresses on " // e1000e_setup_rss_hash()
		// e1000e_get_ts_info()
		"ptp on stamp-filters all,v1-l4-sync,v1-l4-delay-req,v2-l4-sync,v2-l4-delay-req,"
		"v2-l2-sync,v2-l2-delay-req,v2-event,v2-sync,v2-delay-req "
		// e1000e_config_hwtstamp()
		"stamp-grants all,some,v1-l4-sync,v1-l4-delay-req,v2-l2-sync,v2-l2-delay-req,"
		"v2-event,v2-sync,v2-delay-req stamp-refuses some "
		// The callers of e1000e_down() and e1000e_reinit_locked()
		"reset-on up,mtu,rings,pause,speed,restart,rx-checksum,rxvlan,rxhash reset-msecs 2000 "
		"xdp-lacks native", // e1000e_netdev_ops
	// e1000_probe()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
		    "tx-tcp6-segmentation txvlan rxvlan rx-vlan-filter rx rxhash highdma",
	.fixed_offloads = "rx-vlan-filter highdma",
	.not_imitated = {
		"one timestamp at a time in each direction",
		"the hash is never marked as L4",
		"rx-fcs and rx-all",
	},
};

const Profile igc = {
	.name = "igc",
	.summary = "Intel I225: only the headers of a long frame are linear",
	.source = "drivers/net/ethernet/intel/igc",
	.kernel = "7.1",
	.driver = "igc",
	.settings = USUAL_NIC
		"rx-csum-plain on rx-csum-sctp on " // igc_rx_checksum(), IGC_RXCSUM_CRCOFL
		"rx-layout split rx-copybreak 256 " // igc_construct_skb(), IGC_RX_HDR_LEN
		"rx-jumbo-mtu 1500 rx-jumbo-chunk 2048 " // igc_add_rx_frag(), IGC_RXBUFFER_2048
		"tx-partial " ALL_TUNNELS " tx-mpls checksum max-mtu 9216 " // igc_probe()
		"offload-ties vlan " // igc_fix_features()
		// igc_ethtool_ops, igc_ethtool_set_rxfh()
		"lacks data-split,copybreak,rss-key,rss-symmetry "
		"max-queues 4 all-queues on " // igc_init_queue_configuration()
		"other-channel on " // igc_ethtool_get_channels()
		// igc_ethtool_set_ringparam(), IGC_DEFAULT_RXD, IGC_DEFAULT_TXD
		"rx-ring-min 64 rx-ring-default 256 tx-ring-min 64 "
		"ring-clamp on ring-rounding up-8 "
		// igc_ethtool_add_nfc_rule(), IGC_MAX_RXNFC_RULES
		"max-rules 65 rule-errno eopnotsupp rule-drop einval rule-while-off allowed "
		"rule-lacks ip4,tcp4,udp4,sctp4,ipsec4,ip6,tcp6,udp6,sctp6,ipsec6,any-location "
		"rss-entries 128 rss-udp-addresses on " // IGC_RETA_SIZE, igc_setup_mrqc()
		"ptp on stamp-refuses some " // igc_ptp_set_timestamp_mode()
		// The callers of igc_down(), igc_reinit_locked() and igc_reinit_queues()
		"reset-on up,mtu,rings,channels,pause,speed,restart,ntuple "
		"reset-msecs 2000 " // the device, which trains its link again
		// igc_xdp_set_prog()
		"xdp-max-mtu 1500 xdp-single-buffer on xdp-target-needs-prog on "
		"xdp-wire-csum on " // igc_process_skb_fields()
		"xdp-lacks vlan-hint,xsk-checksum " // igc_xdp_metadata_ops, igc_xsk_tx_metadata_ops
		"xsk-max-segs 1 xsk-without-prog enxio", // alloc_netdev_mqs(), igc_xsk_wakeup()
	// igc_probe()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-tcp-ecn-segmentation " TUNNEL_OFFLOADS
		    "txvlan rxvlan rx rxhash highdma",
	.optional_offloads = "ntuple",
	.fixed_offloads = "highdma",
	.not_imitated = {
		"TCP over IPv4 in a tunnel gets TSO only with tx-tcp-mangleid-segmentation on",
		"rules have 8 EtherTypes and 16 whole addresses, and match user-def",
		"attaching XDP restarts the queues, and the carrier stays",
		"four transmit timestamps at a time",
		"hw-tc-offload, with TSN, and a launch time for AF_XDP",
	},
};

const Profile ixgbe = {
	.name = "ixgbe",
	.summary = "Intel 82599: tunnels through GSO_PARTIAL",
	.source = "drivers/net/ethernet/intel/ixgbe",
	.kernel = "7.1",
	.driver = "ixgbe",
	.settings = USUAL_NIC
		"rx-csum-plain on rx-csum-sctp on " // ixgbe_rx_checksum(): tunnels need an X550
		// ixgbe_build_skb(), IXGBE_RXBUFFER_3K
		"rx-jumbo-mtu 1500 rx-jumbo-head 3072 rx-jumbo-chunk 3072 "
		// ixgbe_probe(), IXGBE_GSO_PARTIAL_FEATURES
		"tx-partial " ALL_TUNNELS " tx-mpls tso max-mtu 9710 "
		"lacks data-split,copybreak,rss-symmetry " // ixgbe_ethtool_ops
		// IXGBE_MAX_FDIR_INDICES, ixgbe_sw_init(), ixgbe_get_channels()
		"max-queues 63 all-queues on other-channel on "
		// ixgbe_set_ringparam(), IXGBE_MAX_RXD_82599, IXGBE_DEFAULT_RXD
		"rx-ring-min 64 rx-ring-default 512 rx-ring-max 8192 ring-clamp on "
		"tx-ring-min 64 tx-ring-default 512 tx-ring-max 8192 ring-rounding up-8 "
		// ixgbe_add_ethtool_fdir_entry(), ixgbe_flowspec_to_flow_type()
		"max-rules 2046 rule-lacks ether,ipsec4,ip6,tcp6,udp6,sctp6,ipsec6,masks-per-rule,"
		"masks-per-type,any-location "
		// ixgbe_rss_indir_tbl_entries(), ixgbe_setup_mrqc()
		"rss-entries 128 rss-udp-addresses on "
		// ixgbe_get_ts_info(), ixgbe_ptp_set_timestamp_mode()
		"ptp on stamp-filters v1-l4-sync,v1-l4-delay-req,v2-event "
		// The callers of ixgbe_down(), ixgbe_reinit_locked() and ixgbe_setup_tc(), and
		// ixgbe_set_link_ksettings()
		"reset-on up,mtu,rings,channels,pause,speed,restart,xdp,ntuple,lro "
		"reset-msecs 1000 " // the device, which trains its link again
		// ixgbe_xdp_setup()
		"xdp-max-mtu 3050 xdp-single-buffer on xdp-errno einval xdp-merging refused "
		"xdp-target-needs-prog on "
		"xdp-wire-csum on xdp-headroom 192 " // ixgbe_process_skb_fields(), ixgbe_skb_pad()
		"xdp-lacks " NO_HINTS "," NO_XSK_METADATA " " // ixgbe_probe()
		"xsk-max-segs 1 xsk-without-prog einval", // alloc_netdev_mqs(), ixgbe_xsk_wakeup()
	// ixgbe_probe()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp "
		    "tx-checksum-fcoe-crc tx-tcp-segmentation tx-tcp6-segmentation "
		    "tx-udp-segmentation " TUNNEL_OFFLOADS
		    "txvlan rxvlan rx-vlan-filter rx rxhash highdma",
	.optional_offloads = "lro ntuple",
	.fixed_offloads = "tx-checksum-fcoe-crc highdma",
	.not_imitated = {
		"TCP over IPv4 in a tunnel gets TSO only with tx-tcp-mangleid-segmentation on",
		"RSS reaches only the first 16 queues, and a reset overwrites its table",
		"going down, or a reset for XDP or the channels, deletes the rules",
		"a rule's tos is ignored, and its l4proto must be TCP, UDP or SCTP",
		"under XDP the MTU can be raised only to 3046",
		"the PTP clock exists only while the link is up, and latches one timestamp",
		"rx-all, hw-tc-offload, and the offloads for IPsec, FCoE segments and macvlan",
	},
};

const Profile i40e = {
	.name = "i40e",
	.summary = "Intel X710: 8 buffers a frame, an MSS of 64 or more",
	.source = "drivers/net/ethernet/intel/i40e",
	.kernel = "7.1",
	.driver = "i40e",
	.settings = USUAL_NIC
		// i40e_build_skb(), i40e_calculate_vsi_rx_buf_len()
		"rx-jumbo-mtu 1500 rx-jumbo-head 3072 rx-jumbo-chunk 3072 "
		// i40e_chk_linearize(): I40E_MAX_BUFFER_TXD, less the linear part
		"tx-max-frags 7 tx-frags-per-segment on "
		"tx-min-mss 64 " // i40e_features_check()
		"tx-partial " ALL_TUNNELS " tx-mpls tso max-mtu 9702 " // i40e_config_netdev()
		"lacks data-split,copybreak,rss-symmetry " // i40e_ethtool_ops
		"all-queues on other-channel on " // i40e_init_msix(), i40e_get_channels()
		// i40e_set_ringparam(), I40E_DEFAULT_NUM_DESCRIPTORS
		"rx-ring-min 64 rx-ring-default 512 rx-ring-max 8160 refuses rings-with-xsk "
		"tx-ring-min 64 tx-ring-default 512 tx-ring-max 8160 ring-rounding up-32 "
		"max-rules 7680 " // i40e_get_fd_cnt_all(): the device
		// i40e_add_fdir_ethtool(), i40e_check_fdir_input_set()
		"rule-lacks ether,ipsec4,ipsec6,tos,partial-masks,masks-per-rule,any-location "
		"rule-errno eopnotsupp "
		"rss-entries 512 rss-key-size 52 " // I40E_HLUT_ARRAY_SIZE, I40E_HKEY_ARRAY_SIZE
		// i40e_get_ts_info()
		"ptp on stamp-filters v1-l4-sync,v1-l4-delay-req,v2-l4-event,v2-l4-sync,"
		"v2-l4-delay-req,v2-l2-event,v2-l2-sync,v2-l2-delay-req,v2-event,v2-sync,"
		"v2-delay-req "
		"stamp-grants v1-l4-event,v2-event " // i40e_ptp_set_timestamp_mode()
		// The callers of i40e_down() and i40e_prep_for_reset(), and i40e_set_pauseparam(),
		// i40e_set_link_ksettings() and i40e_nway_reset()
		"reset-on mtu,rings,channels,pause,speed,restart,xdp,ntuple "
		"xdp-max-mtu 3046 xdp-errno einval xdp-target-needs-prog on " // i40e_xdp_setup()
		"xdp-wire-csum on xdp-headroom 192 " // i40e_process_skb_fields(), i40e_skb_pad()
		"xdp-linear 3072 " // i40e_vsi_configure_rx()
		"xdp-lacks " NO_HINTS "," NO_XSK_METADATA " " // i40e_config_netdev()
		"xsk-without-prog einval", // i40e_xsk_wakeup()
	// i40e_config_netdev(), and register_netdevice() for the tunnels' ports
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-checksum-sctp tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-tcp-ecn-segmentation tx-udp-segmentation "
		    TUNNEL_OFFLOADS "txvlan rxvlan rx-vlan-filter rx rxhash ntuple "
		    "rx-udp_tunnel-port-offload highdma",
	.fixed_offloads = "rx-vlan-filter",
	.not_imitated = {
		"ethtool -A, -r and -s take the real link down, for seconds",
		"a redirect fails on a CPU whose number is not below the number of queues",
		"setting the RSS key alone resets the table, and rxhash off turns RSS off",
		"a rule for ip4 or ip6 cannot match l4proto or l4data",
		"four receive timestamps and one transmit timestamp at a time",
		"hw-tc-offload, loopback, and the offload for macvlan",
	},
};

const Profile ice = {
	.name = "ice",
	.summary = "Intel E810: as i40e, but sums only TCP, UDP and SCTP",
	.source = "drivers/net/ethernet/intel/ice",
	.kernel = "7.1",
	.driver = "ice",
	.settings = USUAL_NIC
		// ice_clean_rx_irq(), LIBETH_RX_PAGE_LEN
		"rx-jumbo-mtu 1500 rx-jumbo-head 3712 rx-jumbo-chunk 3712 "
		// ice_chk_linearize(): ICE_MAX_BUF_TXD, less the linear part
		"tx-max-frags 7 tx-frags-per-segment on "
		"tx-min-mss 64 " // ICE_TXD_CTX_MIN_MSS
		// ice_set_netdev_features(), ICE_MAX_TSO_SIZE. Its mpls_features take effect
		// only with tx-checksum-ip-generic, which an E830 has and an E810 lacks.
		"tso-max-size 131072 tx-partial gre-csum,udp-tunnel-csum tx-mpls tso "
		"max-mtu 9702 " // ICE_MAX_MTU
		"lacks copybreak " // ice_ethtool_ops
		// ice_set_channels(), ice_set_ringparam()
		"refuses channels-with-rules,rings-with-xsk "
		"all-queues on other-channel on " // ice_get_rxq_count(), ice_get_channels()
		// ice_set_ringparam(), ICE_DFLT_NUM_RX_DESC, ICE_DFLT_NUM_TX_DESC
		"rx-ring-min 64 rx-ring-max 8160 tx-ring-min 64 tx-ring-max 8160 "
		"ring-rounding up-32 "
		"max-rules 14336 " // ice_get_fdir_cnt_all(): the device
		// ice_add_fdir_ethtool(), ice_cfg_fdir_xtrct_seq(), ice_fdir_set_hw_fltr_rule()
		"rule-lacks ipsec4,ipsec6,tos,partial-masks,masks-per-rule,any-location "
		"rule-location-errno enospc "
		"rss-entries 512 " // ice_get_rxfh_indir_size(): the device
		"rss-key-size 52 " // ICE_VSIQF_HKEY_ARRAY_SIZE
		"ptp on stamp-refuses some " // ice_ptp_set_timestamp_mode()
		// The callers of ice_down() and ice_qp_dis(), and ice_set_pauseparam(),
		// ice_set_link_ksettings() and ice_nway_reset()
		"reset-on mtu,rings,channels,pause,speed,restart,xdp,xsk "
		"xdp-max-mtu 3046 xdp-target-needs-prog on " // ice_xdp_setup_prog()
		"xdp-wire-csum on " // ice_clean_rx_irq()
		"xdp-linear 3456 " // libeth_rx_hw_len_mtu()
		"xdp-lacks " NO_XSK_METADATA " " // ice_set_ops()
		"xsk-without-prog einval", // ice_xsk_wakeup()
	// ice_set_netdev_features(), and register_netdevice() for the tunnels' ports
	.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-checksum-sctp "
		    "tx-tcp-segmentation tx-tcp6-segmentation tx-tcp-ecn-segmentation "
		    "tx-udp-segmentation " TUNNEL_OFFLOADS "txvlan rxvlan rx-vlan-filter "
		    "rx-vlan-stag-filter rx rxhash ntuple rx-udp_tunnel-port-offload highdma",
	.optional_offloads = "tx-vlan-stag-hw-insert rx-vlan-stag-hw-parse",
	.not_imitated = {
		"ethtool -A, -r and -s take the real link down, for seconds",
		"it starts with a queue for every two cores, and takes extra rx or tx channels",
		"ethtool -L gets EBUSY while the RDMA driver is bound",
		"most cards have an RSS table of 2048 entries, and symmetric-or-xor is refused",
		"setting the RSS key alone resets the table, and rxhash off turns RSS off",
		"a rule must match some field, and one for ip4 or ip6 not l4proto or l4data",
		"hds-thresh is refused",
		"the offloads for 802.1ad tags exclude those for 802.1Q, and the filters are tied",
		"hw-tc-offload, loopback and rx-fcs",
	},
};
// clang-format on

} // namespace

std::vector<Profile> intel_nics()
{
	return {e1000, e1000e, igc, ixgbe, i40e, ice};
}

} // namespace wirenic
