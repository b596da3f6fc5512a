// SPDX-License-Identifier: GPL-2.0
// The built-in profiles of real NICs.
//
// Beside each value stands the symbol that it comes from, in the kernel that the profile names. A
// profile shows its driver as it starts on x86-64, with pages of 4 KB, on a device with every
// capability that the driver asks about. "The device" marks a usual value that the driver reads
// from its firmware or hypervisor, and that the source therefore cannot confirm.
#pragma once

#include "profiles.hpp"

// What most drivers have. A later value of a key replaces an earlier one.
//
// tso-max-size is TSO_LEGACY_MAX_SIZE and the MTU starts at ETH_MIN_MTU, unless a driver says
// otherwise. rx-align is 14 because NET_IP_ALIGN is 0, so that the frame starts on a cache line.
// The sender's hardware chooses what padding holds, and these use zeros.
#define USUAL_NIC                                                                                  \
	"rx-csum unnecessary rx-align 14 rx-filter on tso-max-size 65536 dma on tx-mpls off "      \
	"channel-kind combined max-rss-contexts 0 "

#define TUNNEL_OFFLOADS                                                                            \
	"tx-gso-partial tx-gre-segmentation tx-gre-csum-segmentation tx-ipxip4-segmentation "      \
	"tx-ipxip6-segmentation tx-udp_tnl-segmentation tx-udp_tnl-csum-segmentation "
#define ALL_TUNNELS "gre,gre-csum,ipxip4,ipxip6,udp-tunnel,udp-tunnel-csum"

// For a driver without xdp_metadata_ops, and for one without xsk_tx_metadata_ops.
#define NO_HINTS "hash-hint,timestamp-hint,vlan-hint"
#define NO_XSK_METADATA "xsk-checksum,xsk-timestamp"

namespace wirenic {

std::vector<Profile> intel_nics();
// The NICs of other vendors.
std::vector<Profile> other_nics();
// The NICs of clouds and hypervisors.
std::vector<Profile> virtual_nics();

} // namespace wirenic
