// SPDX-License-Identifier: GPL-2.0
#include "nics.hpp"

namespace wirenic {
namespace {

// clang-format off
const Profile ena = {
	.name = "ena",
	.summary = "Amazon EC2: sums only plain TCP and UDP, no VLAN offload",
	.source = "drivers/net/ethernet/amazon/ena",
	.kernel = "7.1",
	.driver = "ena",
	.settings = USUAL_NIC
		"rx-csum-plain on " // ena_rx_checksum()
		"rx-copybreak 256 " // ENA_DEFAULT_RX_COPYBREAK
		"rx-jumbo-mtu 1500 rx-jumbo-head 3712 rx-jumbo-chunk 3712 " // ena_alloc_rx_buffer()
		// ena_check_and_linearize_skb(): below ENA_PKT_MAX_BUFS; the device can have fewer
		"tx-max-frags 18 "
		"min-mtu 128 max-mtu 9216 " // ENA_MIN_MTU; the device
		// ena_netdev_ops, ena_ethtool_ops
		"lacks address,data-split,pause,restart,self-test,speed,rules,rss-symmetry,promisc "
		"all-queues on " // ena_probe(), ena_calc_max_io_queue_num()
		// ena_set_ringparam(), ENA_MIN_RING_SIZE, ENA_DEFAULT_RING_SIZE; the device
		"rx-ring-min 256 rx-ring-default 1024 rx-ring-max 8192 ring-clamp on "
		"tx-ring-min 256 tx-ring-default 1024 tx-ring-max 1024 ring-rounding down-pow2 "
		"rss-entries 128 " // ENA_RX_RSS_TABLE_SIZE
		"reset-on rings,channels,xdp " // the callers of ena_close() and ena_down()
		// ena_xdp_set(), ENA_XDP_MAX_MTU, ena_xdp_legal_queue_count()
		"xdp-max-mtu 3498 xdp-single-buffer on xdp-half-queues on xdp-errno einval "
		"xdp-mtu-change capped xdp-target-needs-prog on "
		"xdp-hides on " // ena_set_channels()
		"xdp-wire-csum on " // ena_clean_rx_irq()
		// ena_probe(), ena_xdp_handle_buff()
		"xdp-lacks zero-copy,redirect-frags,meta," NO_HINTS,
	// ena_set_dev_offloads()
	.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-tcp-ecn-segmentation rx rxhash highdma",
	.not_imitated = {
		"many instances offer neither TSO nor checksums for IPv6",
		"after ethtool -G or -L under a program, XDP has 64 bytes of headroom",
		"ethtool -L resets the RSS table and key",
		"an rx-copybreak above the MTU is refused",
		"the cloud decides which multicast groups and source addresses pass",
	},
};

// What gve's two queue formats share
#define GVE                                                                                        \
	USUAL_NIC                                                                                  \
	"rx-layout paged rx-chunk 2048 " /* napi_get_frags(), GVE_DEFAULT_RX_BUFFER_SIZE */        \
	"rx-copybreak 256 " /* GVE_DEFAULT_RX_COPYBREAK */                                         \
	"max-mtu 8896 max-queues 16 all-queues on " /* gve_init_priv(): the device */              \
	"channel-kind separate " /* gve_set_channels() */                                          \
	/* gve_set_ringparam(), GVE_DEFAULT_MIN_RX_RING_SIZE; the device */                        \
	"rx-ring-min 512 rx-ring-default 1024 tx-ring-min 256 ring-rounding pow2-einval "          \
	/* gve_generate_flow_rule(), gve_add_flow_rule() */                                        \
	"rule-lacks ether,ip4,ip6,any-location rule-drop eopnotsupp "                              \
	"rss-entries 128 " /* GVE_RSS_INDIR_SIZE; with GQI, the device */                          \
	/* gve_verify_xdp_configuration() */                                                       \
	"xdp-single-buffer on xdp-half-queues on xdp-merging refused "                             \
	"xdp-mtu-change unchecked " /* gve_netdev_ops */                                           \
	"xdp-target-needs-prog on " /* gve_turnup() */                                             \
	"xdp-wire-csum on " /* gve_rx_complete_skb(), gve_rx() */                                  \
	"xsk-max-segs 1 xsk-without-prog einval " /* alloc_netdev_mqs(), gve_xsk_wakeup() */
// gve_netdev_ops, gve_ethtool_ops
#define GVE_LACKS "lacks address,pause,restart,self-test,speed,rss-symmetry,hash-fields,promisc"
// gve_probe()
#define GVE_OFFLOADS                                                                               \
	"tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation tx-tcp6-segmentation "       \
	"tx-tcp-ecn-segmentation rx rxhash highdma"
#define GVE_NOT_IMITATED                                                                           \
	"it starts at its largest MTU, and refuses zero-copy if a chunk cannot hold that much",    \
	"a rule's tos is ignored",                                                                 \
	"an rx-copybreak above the size of a buffer is refused"

const Profile gve = {
	.name = "gve",
	.summary = "Google Cloud, DQO queues: frames over 256 bytes arrive in pages",
	.source = "drivers/net/ethernet/google/gve",
	.kernel = "7.1",
	.driver = "gve",
	.settings = GVE GVE_LACKS " "
		"rx-csum-plain on rx-csum-sctp on rx-csum-icmp on " // gve_rx_skb_csum()
		// gve_can_send_tso(): GVE_TX_MAX_DATA_DESCS, less the linear part
		"tx-max-frags 9 tx-frags-per-segment on "
		"tx-min-mss 88 tx-drop-small-mss on " // gve_prep_tso(), GVE_TX_MIN_TSO_MSS_DQO
		"tso-max-size 262143 " // GVE_DQO_TX_MAX
		"rx-ring-max 4096 tx-ring-default 1024 tx-ring-max 4096 " // the device
		"reset-on rings,channels,xdp,xsk,rx-gro-hw " // the callers of gve_adjust_config()
		"xdp-max-mtu 2034 " // gve_verify_xdp_configuration()
		// gve_set_netdev_xdp_features(), gve_rx_dqo(), gve_xdp_metadata_ops
		"xdp-lacks redirect-frags,meta,hash-hint,vlan-hint," NO_XSK_METADATA,
	// gve_adminq_describe_device(), gve_enable_supported_features()
	.offloads = GVE_OFFLOADS " tx-udp-segmentation rx-gro-hw",
	.optional_offloads = "ntuple",
	.not_imitated = {
		"TSO with ECN, a fixed IP ID or an untrusted source is dropped",
		"some devices have buffers of 4096 bytes, and stamp received frames",
		"a frame that is too long for XDP shows the program its first 2048 bytes",
		"tcp-data-split and XDP rule each other out",
		GVE_NOT_IMITATED,
		"the cloud decides which multicast groups and source addresses pass",
	},
};

const Profile gve_gqi = {
	.name = "gve-gqi",
	.summary = "Google Cloud, GQI queues: CHECKSUM_COMPLETE, and no headroom for XDP",
	.source = "drivers/net/ethernet/google/gve",
	.kernel = "7.1",
	.settings = GVE
		// gve_header_split_supported(), gve_get_coalesce()
		GVE_LACKS ",data-split,coalesce "
		"rx-csum complete " // gve_rx()
		"rx-align 16 rx-copy-align 14 " // GVE_RX_PAD, gve_rx_copy()
		"rx-ring-max 2048 tx-ring-default 512 tx-ring-max 2048 " // the device
		"reset-on rings,channels,xdp " // the callers of gve_adjust_config()
		"xdp-max-mtu 2032 " // gve_verify_xdp_configuration()
		"xdp-headroom 2 " // gve_rx(), GVE_RX_PAD
		// gve_set_netdev_xdp_features(), gve_rx(), gve_init_priv()
		"xdp-lacks redirect-frags,meta," NO_HINTS "," NO_XSK_METADATA,
	.offloads = GVE_OFFLOADS,
	.optional_offloads = "ntuple",
	.not_imitated = {
		"a program can grow a frame only to 1726 bytes, and has no headroom with AF_XDP",
		"a frame that is too long for XDP goes round the program",
		GVE_NOT_IMITATED,
		"the cloud decides which multicast groups and source addresses pass",
	},
};

const Profile netvsc = {
	.name = "netvsc",
	.summary = "Azure and Hyper-V: copies every frame",
	.source = "drivers/net/hyperv",
	.kernel = "7.1",
	.driver = "hv_netvsc",
	.settings = USUAL_NIC
		"rx-csum-plain on rx-copybreak 65535 " // netvsc_alloc_recv_skb() copies every frame
		"dma off " // netvsc_dma_map() is for confidential guests
		"rx-any-group on " // rndis_set_multicast()
		"tso-max-size 62780 " // rndis_netdev_set_hwcaps(): the device
		"max-mtu 65521 " // netvsc_probe()
		// ethtool_ops in netvsc_drv.c
		"lacks data-split,coalesce,pause,restart,self-test,copybreak,rules,rss-symmetry "
		"refuses address-while-up " // netvsc_set_mac_addr()
		"max-queues 64 all-queues on " // VRSS_CHANNEL_MAX, netvsc_devinfo_get()
		// netvsc_set_ringparam(), NETVSC_DEFAULT_RX, NETVSC_DEFAULT_TX
		"rx-ring-min 10 rx-ring-default 9709 rx-ring-max 18811 ring-clamp on "
		"tx-ring-min 10 tx-ring-default 170 tx-ring-max 2560 "
		"rss-entries 128 " // ITAB_NUM; the device
		"reset-on mtu,rings,channels " // the callers of netvsc_detach()
		"xdp-max-mtu 3506 xdp-single-buffer on xdp-merging refused " // netvsc_xdp_set()
		"xdp-mtu-change eopnotsupp " // netvsc_attach()
		"xdp-wire-csum on " // netvsc_alloc_recv_skb()
		// netvsc_probe(), netvsc_run_xdp()
		"xdp-lacks zero-copy,redirect-frags,meta," NO_HINTS,
	// netvsc_probe(), rndis_netdev_set_hwcaps()
	.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
		    "tx-tcp6-segmentation txvlan rxvlan rx rxhash lro highdma",
	.fixed_offloads = "txvlan rxvlan highdma",
	.not_imitated = {
		"LRO makes linear skbs without a gso_size",
		"XDP_TX puts a stripped tag back",
		"a reset clears an RSS table that the user has set",
		"traffic that goes through a virtual function",
	},
};

const Profile mana = {
	.name = "mana",
	.summary = "Azure's accelerated networking: sums only plain TCP and UDP",
	.source = "drivers/net/ethernet/microsoft/mana",
	.kernel = "7.1",
	.driver = "mana",
	.settings = USUAL_NIC
		"rx-csum-plain on " // mana_rx_skb()
		"tso-max-size 524280 " // mana_probe_port()
		"max-mtu 9000 " // mana_query_device_cfg(): the device
		// mana_devops, mana_start_xmit(), and mana_ethtool_ops, which takes neither
		// rx-usecs nor rx-frames
		"lacks address,data-split,set-coalesce,pause,restart,self-test,speed,copybreak,"
		"rules,rss-symmetry,hash-fields,promisc,tx-sw-stamps "
		"refuses rss-while-down " // mana_set_rxfh()
		"max-queues 64 all-queues on " // MANA_MAX_NUM_QUEUES, mana_probe_port()
		// mana_set_ringparam(), DEF_RX_BUFFERS_PER_QUEUE, DEF_TX_BUFFERS_PER_QUEUE
		"rx-ring-min 128 rx-ring-default 1024 rx-ring-max 8192 "
		"tx-ring-min 128 tx-ring-max 16384 ring-rounding up-pow2 "
		"rss-entries 64 " // MANA_INDIRECT_TABLE_DEF_SIZE; the device
		// mana_xdp_set(), MANA_XDP_MTU_MAX
		"xdp-max-mtu 3506 xdp-single-buffer on xdp-mtu-change capped "
		"xdp-wire-csum on " // mana_rx_skb()
		"xdp-lacks zero-copy,redirect-frags," NO_HINTS, // mana_probe_port()
	// mana_probe_port()
	.offloads = "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
		    "tx-tcp6-segmentation txvlan rxvlan rx rxhash",
	.fixed_offloads = "txvlan rxvlan",
	.not_imitated = {
		"the MTU, rings, channels and XDP restart the queues, and the carrier stays",
		"each such restart resets the RSS table",
		"XDP_TX puts a stripped tag back",
		"a GSO packet whose headers are not all linear is dropped",
		"a received tag loses its priority",
		"it starts with at most 16 queues, and ethtool -C takes rx-cqe-frames",
		"the cloud decides which multicast groups and source addresses pass",
	},
};

const Profile virtio = {
	.name = "virtio",
	.summary = "virtio-net: long frames arrive in pages, coalesced by the host",
	.source = "drivers/net/virtio_net.c",
	.kernel = "6.12",
	.driver = "virtio_net",
	.settings = USUAL_NIC
		"rx-csum-plain on " // virtnet_receive_done(): the device
		// page_to_skb(), GOOD_COPY_LEN: a frame is linear if its buffer of 1,536 bytes has
		// room for skb_shared_info too
		"rx-layout paged rx-copybreak 128 rx-linear 1204 "
		"rx-jumbo-mtu 1500 rx-jumbo-head 14 "
		"rx-align 26 rx-copy-align 14 " // in its buffer, the frame follows a 12-byte header
		"pad off " // start_xmit() pads nothing
		"dma off " // vring_use_dma_api()
		// virtnet_ethtool_ops, on a device without VIRTIO_NET_F_RSS
		"lacks data-split,set-coalesce,pause,restart,self-test,copybreak,rules,rss-table,"
		"rss-key,rss-symmetry,set-hash-fields "
		// virtnet_probe(), virtnet_set_channels()
		"all-queues on refuses channels-with-xdp "
		// virtnet_set_ringparam(), virtqueue_resize(); the device
		"rx-ring-min 1 rx-ring-default 256 rx-ring-max 256 "
		"tx-ring-min 20 tx-ring-max 256 ring-rounding pow2-enomem "
		// virtnet_xdp_set()
		"xdp-max-mtu 3506 xdp-errno einval xdp-merging paused xdp-target-needs-prog on "
		"xdp-mtu-change unchecked " // virtnet_netdev
		"xdp-wire-csum on xdp-linear 3508 " // receive_buf(), get_mergeable_buf_len()
		// virtnet_probe(), virtnet_xdp_metadata_ops
		"xdp-lacks zero-copy," NO_HINTS,
	// virtnet_probe()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-tcp-ecn-segmentation tx-gso-robust rx-vlan-filter rx "
		    "rx-gro-hw highdma",
	.fixed_offloads = "tx-gso-robust rx-vlan-filter rx highdma",
	.not_imitated = {
		"the host can leave checksums unfinished",
		"a host can offer RSS, UDP segmentation, larger rings or a largest MTU",
		"from Linux 6.13 each page starts with 16 bytes of the driver's: add rx-align 42",
		"from Linux 6.13 it has zero-copy AF_XDP, if it uses the DMA API",
		"by Linux 7.1 it has page pools, and keeps some full-sized frames linear",
	},
};

const Profile vmxnet3 = {
	.name = "vmxnet3",
	.summary = "VMware: offload for UDP tunnels",
	.source = "drivers/net/vmxnet3",
	.kernel = "6.12",
	.driver = "vmxnet3",
	.settings = USUAL_NIC
		"rx-csum-sctp off " // vmxnet3_rx_csum()
		"rx-jumbo-mtu 1500 rx-jumbo-head 3072 " // VMXNET3_MAX_SKB_BUF_SIZE
		"min-mtu 60 max-mtu 9000 " // VMXNET3_MIN_MTU, VMXNET3_MAX_MTU
		// vmxnet3_ethtool_ops, vmxnet3_tq_xmit()
		"lacks set-channels,data-split,pause,restart,self-test,speed,copybreak,rules,"
		"rss-key,rss-symmetry,tx-sw-stamps "
		// vmxnet3_probe_device(), vmxnet3_get_channels()
		"max-queues 8 all-queues on other-channel on "
		// vmxnet3_set_ringparam(), VMXNET3_DEF_RX_RING_SIZE, VMXNET3_DEF_TX_RING_SIZE
		"rx-ring-min 1 rx-ring-default 1024 tx-ring-min 1 tx-ring-default 512 "
		"ring-rounding up-32 "
		// VMXNET3_RSS_IND_TABLE_SIZE, VMXNET3_RSS_FIELDS_DEFAULT
		"rss-entries 128 rss-udp-addresses on "
		"reset-on mtu,rings,xdp " // the callers of vmxnet3_quiesce_dev()
		// vmxnet3_xdp_set(), VMXNET3_XDP_MAX_MTU
		"xdp-max-mtu 3494 xdp-single-buffer on xdp-merging off xdp-target-needs-prog on "
		"xdp-mtu-change unchecked " // vmxnet3_change_mtu()
		"xdp-wire-csum on " // vmxnet3_rq_rx_complete()
		// vmxnet3_probe_device(), vmxnet3_process_xdp()
		"xdp-lacks zero-copy,redirect-frags,meta," NO_HINTS,
	// vmxnet3_declare_features()
	.offloads = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation "
		    "tx-tcp6-segmentation tx-udp_tnl-segmentation tx-udp_tnl-csum-segmentation "
		    "txvlan rxvlan rx-vlan-filter rx rxhash lro highdma",
	.fixed_offloads = "rx-vlan-filter",
	.not_imitated = {
		"it takes redirected frames without a program, until one has been detached",
		"a reset makes it forget its XDP program",
		"while LRO is on, skbs go round GRO",
		"checksums inside tunnels are verified, on the usual ports",
		"a reset overwrites the RSS table",
		"the rings rx-mini and rx-jumbo",
	},
};
// clang-format on

Profile with_tunnel_fault(Profile profile)
{
	profile.name = "vmxnet3-faulty";
	profile.summary = "the same, with a wrong inner checksum; swept only if named";
	profile.source = profile.kernel = profile.driver = "";
	profile.settings += " tx-fault tunnel-csum";
	profile.faulty = true;
	return profile;
}

} // namespace

std::vector<Profile> virtual_nics()
{
	return {ena, gve, gve_gqi, netvsc, mana, virtio, vmxnet3, with_tunnel_fault(vmxnet3)};
}

} // namespace wirenic
