/* SPDX-License-Identifier: GPL-2.0 */
/* The transmit side of zero-copy AF_XDP. */
#ifndef WIRENIC_TX_XSK_H
#define WIRENIC_TX_XSK_H

#include "core/inbox.h"
#include "core/xsk.h"

#ifdef HAVE_XSK_TX_METADATA
void wirenic_xsk_offer_metadata(struct xsk_tx_metadata_ops *ops, u32 xdp_lacks);
#endif
struct wirenic_inbox *wirenic_xsk_inbox(const struct wirenic *wn, unsigned int index);
bool wirenic_xsk_transmit(struct wirenic_xsk *xsk);
void wirenic_xsk_complete(const struct wirenic_descriptor *descriptor);

#endif /* WIRENIC_TX_XSK_H */
