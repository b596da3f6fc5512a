/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * wirenic's interface to user space: the rtnetlink attributes of a link, and a generic netlink
 * family. An end is one net_device. A link is a pair of ends, or one end on top of a lower device.
 */
#ifndef _UAPI_WIRENIC_H
#define _UAPI_WIRENIC_H

#include <linux/const.h>
#include <linux/types.h>

#include "wirenic_quirks.h"

#define WIRENIC_KIND	"wirenic"
#define WIRENIC_VETH_KIND "veth"	/* see WIRENIC_CMD_AS_VETH_START */
/* The module, the command, DKMS and the packages all take their version from this line. */
#define WIRENIC_VERSION	"0.3.0"

/*
 * The attributes in IFLA_INFO_DATA of one end. A message is applied completely or not at all.
 * Settings that are given when a pair is created apply to both ends. Each is a u32 unless its
 * comment says otherwise. settings.h has the defaults, most of which are 0.
 */
enum {
	IFLA_WIRENIC_UNSPEC,
	IFLA_WIRENIC_PEER,		/* as VETH_INFO_PEER; only when creating a pair */
	IFLA_WIRENIC_RX_CSUM,		/* enum wirenic_rx_csum */
	IFLA_WIRENIC_RX_LAYOUT,		/* enum wirenic_rx_layout */
	IFLA_WIRENIC_RX_HEAD,		/* linear bytes, from 14; 0: the layout decides */
	IFLA_WIRENIC_RX_CHUNK,		/* bytes in each further piece; 0: the layout decides */
	IFLA_WIRENIC_RX_ALIGN,		/* the IP header's address modulo 64 */
	IFLA_WIRENIC_RX_COPYBREAK,	/* the same value as ETHTOOL_RX_COPYBREAK */
	IFLA_WIRENIC_PAD,		/* enum wirenic_pad */
	IFLA_WIRENIC_WIRE_MTU,		/* a lower MTU for the wire, from 68; 0: the device's */
	IFLA_WIRENIC_TX_MAX_FRAGS,	/* most pieces after the linear part; 0: no limit */
	IFLA_WIRENIC_TX_MIN_MSS,	/* the stack segments packets with a smaller MSS */
	IFLA_WIRENIC_TSO_MAX_SIZE,	/* the stack segments longer packets */
	IFLA_WIRENIC_TX_SHRED,		/* cut each skb into pieces of this size; 0: off */
	IFLA_WIRENIC_AUDIT,		/* 0 or 1: verify the checksums of each frame sent */
	IFLA_WIRENIC_CORRUPT,		/* flip a bit in one received frame in N; 0: off */
	IFLA_WIRENIC_ALLOC_FAIL,	/* fail one allocation in N; 0: off */
	IFLA_WIRENIC_SEED,		/* seeds every random choice */
	IFLA_WIRENIC_PROFILE,		/* string: names these settings, until the next change */
	IFLA_WIRENIC_OFFLOADS,		/* u64: a bit for each enum wirenic_offload requested */
	IFLA_WIRENIC_OFFLOADS_MASK,	/* u64: bits to change; default: OFFLOADS_USUAL */
	IFLA_WIRENIC_VIOLATIONS,	/* u64[enum wirenic_violation]; read-only */
	IFLA_WIRENIC_UPLINK,		/* flag: IFLA_LINK is a lower device; read-only */
	IFLA_WIRENIC_NLPAD,		/* padding for 64-bit attributes */
	IFLA_WIRENIC_PTP,		/* 0 or 1: a PTP clock and hardware timestamps */
	IFLA_WIRENIC_PTP_DRIFT,		/* s32: parts per billion */
	IFLA_WIRENIC_RX_LINEAR,		/* frames up to this long stay whole in their buffer */
	IFLA_WIRENIC_RX_COPY_ALIGN,	/* as RX_ALIGN for a copied head, 1 to 64; 0: the same */
	IFLA_WIRENIC_RX_CSUM_PLAIN,	/* 0 or 1: verify only the outermost TCP or UDP */
	IFLA_WIRENIC_RX_FILTER,		/* 0 or 1: drop frames for other MAC addresses */
	IFLA_WIRENIC_XDP_MAX_MTU,	/* for programs without frags, from 68; 0: our own limit */
	IFLA_WIRENIC_XDP_SINGLE_BUFFER,	/* 0 or 1: that limit also applies to programs with frags */
	IFLA_WIRENIC_XDP_HALF_QUEUES,	/* 0 or 1: XDP needs half of the queues free */
	IFLA_WIRENIC_RX_FAULT,		/* enum wirenic_rx_fault */
	IFLA_WIRENIC_TX_FAULT,		/* enum wirenic_tx_fault */
	IFLA_WIRENIC_DMA,		/* 0 or 1: access packets through the DMA API */
	IFLA_WIRENIC_RX_GRO_USECS,	/* how long coalescing waits; 0: until the queue is empty */
	IFLA_WIRENIC_BASED_ON,		/* string: the profile that refusals name; "" for none */
	IFLA_WIRENIC_DEFAULTS,		/* flag: what profiles set is at its default unless given */
	IFLA_WIRENIC_FIXED_OFFLOADS,	/* u64: the offloads that ethtool cannot change */
	IFLA_WIRENIC_QUIRKS,		/* nested: see wirenic_quirks.h */
	__IFLA_WIRENIC_MAX
};

#define IFLA_WIRENIC_MAX	(__IFLA_WIRENIC_MAX - 1)

#define WIRENIC_MAX_BYTES	65535	/* of any setting in bytes, and of tx-max-frags */
#define WIRENIC_MAX_RX_ALIGN	63
#define WIRENIC_DEFAULT_RX_ALIGN 16
#define WIRENIC_MAX_XDP_MTU	3562
#define WIRENIC_MIN_TSO_SIZE	2048
#define WIRENIC_MAX_TSO_SIZE	524280	/* also the default */
#define WIRENIC_MAX_PTP_DRIFT	1000000
#define WIRENIC_MAX_GRO_USECS	100000
#define WIRENIC_PROFILE_LEN	32	/* with the NUL */

enum wirenic_rx_csum {
	WIRENIC_RX_CSUM_COMPLETE,
	WIRENIC_RX_CSUM_UNNECESSARY,
	WIRENIC_RX_CSUM_NONE,
};

enum wirenic_rx_layout {
	WIRENIC_RX_LAYOUT_LINEAR,
	WIRENIC_RX_LAYOUT_SPLIT,
	WIRENIC_RX_LAYOUT_PAGED,
	WIRENIC_RX_LAYOUT_FRAGLIST,
	WIRENIC_RX_LAYOUT_MBUF,
	WIRENIC_RX_LAYOUT_STREAMS,
	WIRENIC_RX_LAYOUT_RANDOM,
};

enum wirenic_pad {
	WIRENIC_PAD_ZERO,
	WIRENIC_PAD_GARBAGE,
	WIRENIC_PAD_OFF,
};

enum wirenic_rx_fault {
	WIRENIC_RX_FAULT_NONE,
	WIRENIC_RX_FAULT_BAD_AS_GOOD,	/* a wrong checksum is reported as verified */
	WIRENIC_RX_FAULT_UNSUMMED_PAD,	/* CHECKSUM_COMPLETE omits what follows the IP packet */
};

enum wirenic_tx_fault {
	WIRENIC_TX_FAULT_NONE,
	WIRENIC_TX_FAULT_TUNNEL_CSUM,	/* the checksum inside a UDP tunnel is not finished */
	WIRENIC_TX_FAULT_TUNNEL_PORT,	/* the same, unless the port is 4789 or 6081 */
};

/*
 * These stand for ethtool's features. A profile, which is a set of values that imitates a real NIC,
 * can thus change features and settings in one message.
 */
enum wirenic_offload {
	WIRENIC_OFFLOAD_SG,
	WIRENIC_OFFLOAD_FRAGLIST,
	WIRENIC_OFFLOAD_HW_CSUM,
	WIRENIC_OFFLOAD_IP_CSUM,
	WIRENIC_OFFLOAD_IPV6_CSUM,
	WIRENIC_OFFLOAD_SCTP_CRC,
	WIRENIC_OFFLOAD_TSO,
	WIRENIC_OFFLOAD_TSO6,
	WIRENIC_OFFLOAD_TSO_ECN,
	WIRENIC_OFFLOAD_TSO_MANGLEID,
	WIRENIC_OFFLOAD_GSO_UDP_L4,
	WIRENIC_OFFLOAD_GSO_SCTP,
	WIRENIC_OFFLOAD_GSO_GRE,
	WIRENIC_OFFLOAD_GSO_GRE_CSUM,
	WIRENIC_OFFLOAD_GSO_IPXIP4,
	WIRENIC_OFFLOAD_GSO_IPXIP6,
	WIRENIC_OFFLOAD_GSO_UDP_TUNNEL,
	WIRENIC_OFFLOAD_GSO_UDP_TUNNEL_CSUM,
	WIRENIC_OFFLOAD_GSO_TUNNEL_REMCSUM,
	WIRENIC_OFFLOAD_GSO_PARTIAL,
	WIRENIC_OFFLOAD_GSO_ROBUST,
	WIRENIC_OFFLOAD_HW_VLAN_CTAG_TX,
	WIRENIC_OFFLOAD_HW_VLAN_STAG_TX,
	WIRENIC_OFFLOAD_HW_VLAN_CTAG_RX,
	WIRENIC_OFFLOAD_HW_VLAN_STAG_RX,
	WIRENIC_OFFLOAD_HW_VLAN_CTAG_FILTER,
	WIRENIC_OFFLOAD_HW_VLAN_STAG_FILTER,
	WIRENIC_OFFLOAD_RXCSUM,
	WIRENIC_OFFLOAD_RXHASH,
	WIRENIC_OFFLOAD_GRO,
	WIRENIC_OFFLOAD_GRO_HW,
	WIRENIC_OFFLOAD_LRO,
	WIRENIC_OFFLOAD_GSO_ACCECN,	/* has no effect before Linux 6.15 */
	WIRENIC_OFFLOAD_GSO,
	WIRENIC_OFFLOAD_GRO_FRAGLIST,
	WIRENIC_OFFLOAD_GRO_UDP_FWD,
	WIRENIC_OFFLOAD_FCOE_CRC,
	WIRENIC_OFFLOAD_NTUPLE,		/* stays on while the end has rules */
	WIRENIC_OFFLOAD_RX_UDP_TUNNEL_PORT,
	WIRENIC_OFFLOAD_HIGHDMA,
	WIRENIC_OFFLOAD_COUNT
};

#define WIRENIC_OFFLOAD(name)	_BITULL(WIRENIC_OFFLOAD_##name)
#define WIRENIC_OFFLOADS_ALL	(_BITULL(WIRENIC_OFFLOAD_COUNT) - 1)
/* These are features of the stack, not of a NIC. They change only if a mask names them. */
#define WIRENIC_OFFLOADS_STACK							\
	(WIRENIC_OFFLOAD(GSO) | WIRENIC_OFFLOAD(GRO_FRAGLIST) | WIRENIC_OFFLOAD(GRO_UDP_FWD))
#define WIRENIC_OFFLOADS_USUAL	((WIRENIC_OFFLOAD(NTUPLE) - 1) & ~WIRENIC_OFFLOADS_STACK)
#define WIRENIC_OFFLOADS_DEFAULT						\
	(WIRENIC_OFFLOADS_ALL &							\
	 ~(WIRENIC_OFFLOAD(IP_CSUM) | WIRENIC_OFFLOAD(IPV6_CSUM) |		\
	   WIRENIC_OFFLOAD(GSO_PARTIAL) | WIRENIC_OFFLOAD(HW_VLAN_CTAG_FILTER) |	\
	   WIRENIC_OFFLOAD(HW_VLAN_STAG_FILTER) | WIRENIC_OFFLOAD(GRO) |	\
	   WIRENIC_OFFLOAD(GRO_FRAGLIST) | WIRENIC_OFFLOAD(GRO_UDP_FWD) |	\
	   WIRENIC_OFFLOAD(FCOE_CRC) | WIRENIC_OFFLOAD(NTUPLE) |		\
	   WIRENIC_OFFLOAD(GRO_HW) | WIRENIC_OFFLOAD(LRO)))

/*
 * Ways in which a packet that the stack sends can break its contract with the driver. ethtool -S
 * shows the same counts as audit_*.
 */
enum wirenic_violation {
	WIRENIC_VIOLATION_CSUM_OFFSET,
	WIRENIC_VIOLATION_CSUM_SEED,
	WIRENIC_VIOLATION_GSO_TYPE,
	WIRENIC_VIOLATION_OVER_MTU,
	WIRENIC_VIOLATION_INNER_OFFSET,
	WIRENIC_VIOLATION_BAD_FRAME,	/* detected only with IFLA_WIRENIC_AUDIT */
	WIRENIC_VIOLATION_COUNT
};

/*
 * The generic netlink family, whose name is WIRENIC_KIND. Whatever a socket starts ends when the
 * socket closes, unless it gave STANDING. In the comments below, a name in capitals is a
 * WIRENIC_A_* attribute.
 */
#define WIRENIC_GENL_VERSION	1

enum {
	WIRENIC_CMD_UNSPEC,
	/*
	 * Starts to send this socket the frames of the end IFINDEX. An end can have one capture at
	 * a time. Needs CAP_NET_ADMIN and CAP_NET_RAW in the end's namespace.
	 */
	WIRENIC_CMD_CAPTURE_START,
	/* Stops the capture on IFINDEX. The reply has MISSED, and follows the last frame. */
	WIRENIC_CMD_CAPTURE_STOP,
	/* Sent by the kernel, with FRAME, FRAME_LEN, TIME, MISSED and perhaps OUTGOING. */
	WIRENIC_CMD_CAPTURE_FRAME,
	/* Sent by the kernel, with MISSED, when the end is deleted or leaves the namespace. */
	WIRENIC_CMD_CAPTURE_END,
	/*
	 * Makes SETTINGS the template, which every link that is created from now on starts with.
	 * Only one socket at a time can do this. Needs CAP_NET_ADMIN and CAP_SYS_MODULE in the
	 * initial user namespace.
	 */
	WIRENIC_CMD_TEMPLATE_SET,
	/*
	 * Replies with LINKS and VIOLATIONS, counted over all links since the module was loaded.
	 * Needs the same capabilities.
	 */
	WIRENIC_CMD_VIOLATIONS_GET,
	/*
	 * Makes wirenic answer requests for veth too. Those links start with SETTINGS, unless there
	 * is a template. With STANDING, this continues after the socket closes. Only one socket at
	 * a time can do this, and it needs the same capabilities. The errors are:
	 *
	 *	EAGAIN		unload veth's module and ask again; it gets no links meanwhile
	 *	ENOTEMPTY	veth has links
	 *	EOPNOTSUPP	veth is built into the kernel
	 *	EBUSY		another socket has made this request
	 */
	WIRENIC_CMD_AS_VETH_START,
	/*
	 * Cancels this socket's request, and with STANDING also the standing one. When neither is
	 * left, the links that were created as veths are deleted. If veth was DISPLACED, its module
	 * is loaded again, but the reply does not wait for that.
	 */
	WIRENIC_CMD_AS_VETH_STOP,
	/*
	 * Replies with SERVED_LINKS, VETH_LINKS and VETH_LIST, and perhaps
	 * STANDING, HOLDER and DISPLACED. Without CAP_SYS_MODULE the list is empty.
	 */
	WIRENIC_CMD_AS_VETH_GET,
	/*
	 * Adds FUNCTIONS to this socket's check before it starts, or PROGRAMS afterwards. Only one
	 * socket at a time can have a check, and it needs the same capabilities as a template.
	 */
	WIRENIC_CMD_CHECK_ADD,
	/* Probes those functions, and every module that is loaded from now on. */
	WIRENIC_CMD_CHECK_START,
	/* Removes the probes, and replies with TOTALS. */
	WIRENIC_CMD_CHECK_STOP,
	/* Replies with the FINDING of that INDEX, once the check has stopped. */
	WIRENIC_CMD_CHECK_GET,
	/*
	 * Starts this socket's sweep, which with KEEP_FRAMES also keeps each run's last frames. If
	 * the socket holds the template, the sweep has the ends that are created from now on.
	 */
	WIRENIC_CMD_SWEEP_START,
	/*
	 * Adds the end IFINDEX of the namespace NETNS_FD, or of the socket's, to the sweep. The
	 * error is EBUSY if another sweep has the end or its peer.
	 */
	WIRENIC_CMD_SWEEP_ADD,
	/* Forgets the last run. The next is whatever the caller's descendants do from now on. */
	WIRENIC_CMD_SWEEP_NEXT_RUN,
	/* These dump an ITEM in each message, of a type from wirenic_sweep.h. */
	WIRENIC_CMD_SWEEP_COUNTERS_GET,	/* wirenic_counter: summed over all the sweep's ends */
	WIRENIC_CMD_SWEEP_LINKS_GET,	/* wirenic_run_link */
	WIRENIC_CMD_SWEEP_FRAMES_GET,	/* wirenic_kept_frame, from the oldest */
};

enum {
	WIRENIC_A_UNSPEC,
	WIRENIC_A_NLPAD,
	WIRENIC_A_IFINDEX,	/* u32 */
	WIRENIC_A_FRAME,	/* at most WIRENIC_SNAP_LEN bytes */
	WIRENIC_A_FRAME_LEN,	/* u32: the frame's full length on the wire */
	WIRENIC_A_TIME,		/* u64: CLOCK_REALTIME, in ns */
	WIRENIC_A_OUTGOING,	/* flag: the end sent this frame */
	WIRENIC_A_MISSED,	/* u64: frames so far that did not reach the socket */
	WIRENIC_A_SETTINGS,	/* nested IFLA_WIRENIC_* */
	WIRENIC_A_VIOLATIONS,	/* u64[enum wirenic_violation] */
	WIRENIC_A_LINKS,	/* u64: links created */
	WIRENIC_A_STANDING,	/* flag: lasts until it is cancelled, as with as_veth=1 */
	WIRENIC_A_HOLDER,	/* u32: PID that made the request; 0 if in another PID namespace */
	WIRENIC_A_SERVED_LINKS,	/* u32: wirenic ends of the kind "veth", in all namespaces */
	WIRENIC_A_VETH_LINKS,	/* u32: ends of the real veth, in all namespaces */
	WIRENIC_A_VETH_LIST,	/* struct wirenic_veth_link[]: the first few of those */
	WIRENIC_A_DISPLACED,	/* flag: veth's module was unloaded, and will be loaded again */
	WIRENIC_A_FUNCTIONS,	/* struct wirenic_check_function[], from wirenic_check.h */
	WIRENIC_A_PROGRAMS,	/* u32[]: file descriptors of BPF programs */
	WIRENIC_A_TOTALS,	/* struct wirenic_check_totals */
	WIRENIC_A_INDEX,	/* u32 */
	WIRENIC_A_FINDING,	/* struct wirenic_finding */
	WIRENIC_A_KEEP_FRAMES,	/* flag */
	WIRENIC_A_NETNS_FD,	/* u32 */
	WIRENIC_A_ITEM,		/* a struct, as the command says */
	__WIRENIC_A_MAX
};

struct wirenic_veth_link {
	__u32 netns;		/* the namespace's inode number */
	char name[16];
};

#define WIRENIC_A_MAX		(__WIRENIC_A_MAX - 1)
#define WIRENIC_SNAP_LEN	65528	/* the most that fits in one attribute */

#endif /* _UAPI_WIRENIC_H */
