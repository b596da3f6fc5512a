// SPDX-License-Identifier: GPL-2.0
/* Native XDP. Programs see finished frames, so the sender keeps its offloads. */
#include <linux/bpf.h>
#include <linux/bpf_trace.h>
#include <linux/filter.h>

#include "buffer.h"
#include "event.h"
#include "tx.h"
#include "xdp.h"

int wirenic_xdp_xmit(struct net_device *dev, int count, struct xdp_frame **frames, u32 flags)
{
	if (flags & ~XDP_XMIT_FLAGS_MASK)
		return -EINVAL;
	if (!netif_running(dev) || !netif_carrier_ok(dev))
		return -ENETDOWN;
	return wirenic_tx_xdp(netdev_priv(dev), frames, count);
}

/* Copies a frame from the staging area into as many pages as it takes. */
static int scatter(struct wirenic_lane *lane, const struct wirenic_frame *frame,
		   struct xdp_buff *xdp)
{
	unsigned int headroom = wirenic_headroom(lane);
	unsigned int done = min_t(unsigned int, frame->len,
				  PAGE_SIZE - WIRENIC_SHINFO_SIZE - headroom);
	struct skb_shared_info *shinfo;
	struct wirenic_buffer buffer;

	if (wirenic_buffer_get(lane, &buffer, PAGE_SIZE))
		return -ENOMEM;
	xdp_prepare_buff(xdp, buffer.start, headroom, done, true);
	memcpy(xdp->data, frame->data, done);

	shinfo = xdp_get_shared_info_from_buff(xdp);
	shinfo->nr_frags = 0;
	shinfo->xdp_frags_size = frame->len - done;
	while (done < frame->len) {
		unsigned int len = min_t(unsigned int, frame->len - done, PAGE_SIZE);

		if (wirenic_buffer_get(lane, &buffer, PAGE_SIZE)) {
			xdp_return_buff(xdp);
			return -ENOMEM;
		}
		memcpy(buffer.start, frame->data + done, len);
		skb_frag_fill_page_desc(&shinfo->frags[shinfo->nr_frags++], buffer.page, 0, len);
		xdp_buff_set_frags_flag(xdp);
		done += len;
	}
	return 0;
}

/* And back again, metadata and all, so that it can be laid out like any other. */
static void gather(struct wirenic_lane *lane, struct wirenic_frame *frame, struct xdp_buff *xdp)
{
	const struct skb_shared_info *shinfo = xdp_get_shared_info_from_buff(xdp);
	unsigned int i;

	frame->data = lane->staging + wirenic_headroom(lane);
	memcpy(frame->data - frame->meta_len, xdp->data_meta, frame->meta_len + frame->len);
	for (i = 0; xdp_buff_has_frags(xdp) && i < shinfo->nr_frags; i++) {
		const skb_frag_t *frag = &shinfo->frags[i];

		memcpy(frame->data + frame->len, skb_frag_address(frag), skb_frag_size(frag));
		frame->len += skb_frag_size(frag);
	}
	xdp_return_buff(xdp);
}

static void pass(struct wirenic_lane *lane, struct wirenic_frame *frame, struct xdp_buff *xdp)
{
	frame->data = xdp->data;
	frame->len = xdp->data_end - xdp->data;
	frame->meta_len = xdp->data - xdp->data_meta;
	if (!frame->buffer.page)
		gather(lane, frame, xdp);
	/* The program may have written anywhere. */
	frame->sum = wirenic_frame_sum(frame->data, frame->len);
}

static enum wirenic_rx_counter act(struct wirenic_lane *lane, struct xdp_buff *xdp, u32 action)
{
	struct net_device *dev = lane->owner->dev;
	struct xdp_frame *frame;

	switch (action) {
	case XDP_PASS:
		return WIRENIC_RX_XDP_PASS;
	case XDP_DROP:
		xdp_return_buff(xdp);
		return WIRENIC_RX_XDP_DROP;
	case XDP_TX:
		frame = xdp_convert_buff_to_frame(xdp);
		if (frame && wirenic_tx_xdp(lane->owner, &frame, 1))
			return WIRENIC_RX_XDP_TX;
		break;
	case XDP_REDIRECT:
		if (xdp_do_redirect(dev, xdp, lane->prog))
			break;
		lane->redirected = true;
		return WIRENIC_RX_XDP_REDIRECT;
	case XDP_ABORTED:
		break;
	default:
		bpf_warn_invalid_xdp_action(dev, lane->prog, action);
	}

	trace_xdp_exception(dev, lane->prog, action);
	xdp_return_buff(xdp);
	return WIRENIC_RX_XDP_ERRORS;
}

/* Returns 1 if the frame goes on, 0 if it was consumed, or -ENOMEM before the program ran. */
int wirenic_xdp_run(struct wirenic_lane *lane, struct wirenic_frame *frame)
{
	enum wirenic_rx_counter outcome;
	struct xdp_buff xdp;
	u32 action;

	xdp_init_buff(&xdp, PAGE_SIZE, &lane->xdp_rxq);
	if (frame->buffer.page)
		xdp_prepare_buff(&xdp, frame->buffer.start, frame->data - frame->buffer.start,
				 frame->len, true);
	else if (scatter(lane, frame, &xdp))
		return -ENOMEM;

	action = bpf_prog_run_xdp(lane->prog, &xdp);
	outcome = act(lane, &xdp, action);
	wirenic_count_rx(lane->stats, outcome, 1);
	if (outcome != WIRENIC_RX_XDP_PASS)
		return 0;
	pass(lane, frame, &xdp);
	return 1;
}

bool wirenic_xdp_allows_mtu(const struct bpf_prog *prog, unsigned int mtu)
{
	return !prog || prog->aux->xdp_has_frags ||
	       mtu + ETH_HLEN + 2 * VLAN_HLEN <= WIRENIC_XDP_MAX_FRAME;
}

static int set_prog(struct wirenic *wn, struct bpf_prog *prog, struct netlink_ext_ack *extack)
{
	struct wirenic_geometry geometry = wn->geometry;
	struct bpf_prog *old;

	if (!wirenic_xdp_allows_mtu(prog, geometry.mtu)) {
		NL_SET_ERR_MSG_MOD(extack,
				   "the MTU is too large for a program without frags support");
		return -EOPNOTSUPP;
	}

	/* Only lanes that were built for XDP run the program. */
	old = rcu_replace_pointer(wn->xdp_prog, prog, lockdep_rtnl_is_held());
	geometry.xdp = prog;
	/* They also work without one, so detaching cannot fail. */
	if (geometry.xdp != wn->geometry.xdp && wirenic_lanes_change(wn, &geometry) && prog) {
		RCU_INIT_POINTER(wn->xdp_prog, NULL);
		NL_SET_ERR_MSG_MOD(extack, "no memory for XDP's receive buffers");
		return -ENOMEM;
	}

	if (old)
		bpf_prog_put(old);
	return 0;
}

int wirenic_bpf(struct net_device *dev, struct netdev_bpf *bpf)
{
	if (bpf->command != XDP_SETUP_PROG)
		return -EOPNOTSUPP;
	return set_prog(netdev_priv(dev), bpf->prog, bpf->extack);
}
