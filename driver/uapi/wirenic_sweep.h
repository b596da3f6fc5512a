/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What the module tells "wirenic sweep" about each run of its command. */
#ifndef _UAPI_WIRENIC_SWEEP_H
#define _UAPI_WIRENIC_SWEEP_H

#include <linux/types.h>

/* The most sweeps at a time, of users who are root only in a user namespace */
#define WIRENIC_MAX_UNPRIVILEGED_SWEEPS	256
/* A sweep keeps so many of a run's last frames, and so much of each. */
#define WIRENIC_KEPT_FRAMES	2048
#define WIRENIC_KEPT_BYTES	2000
/* A longer frame is past the copybreak of every NIC that does not copy all frames. */
#define WIRENIC_LONG_FRAME	256

/*
 * One of ethtool -S, or one of the sweep's own. Those named wire_* count frames by kind.
 * Those named *_by_run and *_by_others count what was made since the run began.
 */
struct wirenic_counter {
	char name[32];
	__u64 value;
};

struct wirenic_kept_frame {
	__u64 time; /* CLOCK_REALTIME, in ns */
	__u32 len; /* on the wire */
	__u32 netns; /* the inode number of the namespace of the end below */
	char name[16]; /* the end that received it, or that sent it if only that one is swept */
	__u32 outgoing;
	__u32 kept; /* the length of bytes */
	__u8 bytes[WIRENIC_KEPT_BYTES];
};

/*
 * A link of any kind that a run made, or moved to another namespace. Namespaces are given by their
 * inode numbers. If the link is a loopback device, the run made its namespace.
 */
struct wirenic_run_link {
	char name[16];
	char former_name[16]; /* before its first move */
	__u32 ifindex;
	__u32 flags; /* IFF_* */
	__u32 netns;
	__u32 link_netns; /* that of its peer, its lower device or its tunnel's socket */
	__u32 moved_from; /* 0 if the run made it */
	__s32 nsid; /* of a namespace other than the socket's; negative unless that is alive */
};

#endif /* _UAPI_WIRENIC_SWEEP_H */
