/* SPDX-License-Identifier: GPL-2.0 */
/* All that watch.bpf.c tells the command of a packet. None of it is an address or payload. */
#ifndef WIRENIC_LEARN_SHAPE_H
#define WIRENIC_LEARN_SHAPE_H

#include <linux/types.h>

struct watched_link {
	__u32 netns;		/* inode number */
	__u32 ifindex;
	__u32 max_frame;	/* anything longer was coalesced */
};

enum shape_csum { SHAPE_NONE, SHAPE_UNNECESSARY, SHAPE_COMPLETE, SHAPE_PARTIAL };
/* SHAPE_HIDDEN is IP whose header is not in the linear part. */
enum shape_kind { SHAPE_OTHER, SHAPE_HIDDEN, SHAPE_TCP, SHAPE_UDP, SHAPE_SCTP };
enum shape_pad { SHAPE_PAD_UNSEEN, SHAPE_PAD_ZERO, SHAPE_PAD_GARBAGE };

/* Lengths count from the Ethernet header. Of a coalesced packet, only that is told. */
struct shape {
	__u16 len;
	__u16 head;		/* linear bytes */
	__u16 headers;		/* up to the payload of TCP or UDP; or 0 */
	__u16 piece;		/* bytes in a further piece: a middle one, if there is one */
	__u8 pieces;		/* after the linear part, counted up to 2 */
	__u8 listed;		/* they are in a frag_list */
	__u8 small;		/* the linear part's buffer is too small to have been the NIC's */
	__u8 align;		/* of what follows the Ethernet header, modulo 64 */
	__u8 csum;		/* enum shape_csum */
	__u8 csum_level;
	__u8 kind;		/* enum shape_kind */
	__u8 pad;		/* enum shape_pad */
	__u8 coalesced;
	__u8 offered_to_gro;
};

#define MAX_SHAPES	32768

#endif /* WIRENIC_LEARN_SHAPE_H */
