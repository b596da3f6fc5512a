/* SPDX-License-Identifier: GPL-2.0 */
/* The sizes that an end's settings allow its XDP program, which both paths need to know. */
#ifndef WIRENIC_CORE_XDP_H
#define WIRENIC_CORE_XDP_H

#include "core/pool.h"

/* The largest MTU at which a frame is certain to fit in a page with XDP's full headroom */
#define WIRENIC_XDP_OWN_MTU	((unsigned int)WIRENIC_PAGE_MAX_FRAME - ETH_HLEN - 2 * VLAN_HLEN)
/*
 * xdp-max-mtu may exceed that by up to half of the headroom, which a long frame then uses. If
 * skb_shared_info is large, even this can be less than the setting asks for.
 */
#define WIRENIC_XDP_MOST_MTU	(WIRENIC_XDP_OWN_MTU + XDP_PACKET_HEADROOM / 2)

static inline unsigned int wirenic_xdp_single_buffer_mtu(const struct wirenic_settings *settings)
{
	return min(settings->xdp_max_mtu ?: WIRENIC_XDP_OWN_MTU, WIRENIC_XDP_MOST_MTU);
}

static inline bool wirenic_xdp_takes_frags(const struct wirenic_settings *settings,
					   const struct bpf_prog *prog)
{
	return prog->aux->xdp_has_frags && !settings->xdp_single_buffer;
}

/* Returns the most bytes that a program with frags support gets in the linear part at @mtu. */
static inline unsigned int wirenic_xdp_max_linear(const struct wirenic_settings *settings,
						  unsigned int mtu)
{
	if (settings->xdp_empty_linear && mtu > wirenic_xdp_single_buffer_mtu(settings))
		return 0;
	return settings->xdp_linear ?: UINT_MAX;
}

#endif /* WIRENIC_CORE_XDP_H */
