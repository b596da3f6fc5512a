// SPDX-License-Identifier: GPL-2.0
/* Capturing an end's frames as they are on the wire, by sending copies to a netlink socket. */
#include "wire/capture.h"

/* An end has at most one. It is added and removed under captures_lock, and read under RCU. */
struct wirenic_capture {
	struct wirenic *wn;
	const struct genl_family *family;
	struct net *net; /* needs no reference: the capture ends before the device leaves it */
	u32 portid;
	atomic64_t missed; /* frames that could not be sent to the socket */
	struct list_head list;
};

static LIST_HEAD(captures);
/* If RTNL protected the list, every netlink socket that closes would have to take RTNL. */
static DEFINE_MUTEX(captures_lock);

static struct sk_buff *wirenic_capture_new_msg(const struct wirenic_capture *capture, u8 command,
					       u32 seq, size_t extra_len, gfp_t gfp)
{
	struct sk_buff *msg = genlmsg_new(nla_total_size_64bit(sizeof(u64)) + extra_len, gfp);

	if (msg) {
		genlmsg_put(msg, capture->portid, seq, capture->family, 0, command);
		nla_put_u64_64bit(msg, WIRENIC_A_MISSED, atomic64_read(&capture->missed),
				  WIRENIC_A_NLPAD);
	}
	return msg;
}

static int wirenic_capture_send_msg(const struct wirenic_capture *capture, struct sk_buff *msg)
{
	if (!msg)
		return -ENOMEM;
	nlmsg_end(msg, nlmsg_hdr(msg));
	return genlmsg_unicast(capture->net, msg, capture->portid);
}

/* @data is NULL for a frame whose bytes are not available. The capture counts that as missed. */
void wirenic_capture_frame(struct wirenic *wn, const u8 *data, unsigned int len, bool outgoing)
{
	struct wirenic_capture *capture = wirenic_dereference(wn->capture);
	unsigned int snap = min_t(unsigned int, len, WIRENIC_SNAP_LEN);
	struct sk_buff *msg = NULL;

	if (!capture)
		return;

	if (data)
		msg = wirenic_capture_new_msg(capture, WIRENIC_CMD_CAPTURE_FRAME, 0,
					      nla_total_size(sizeof(u32)) +
					      nla_total_size_64bit(sizeof(u64)) +
					      nla_total_size(0) + nla_total_size(snap),
					      GFP_ATOMIC | __GFP_NOWARN);
	if (msg) {
		nla_put_u32(msg, WIRENIC_A_FRAME_LEN, len);
		nla_put_u64_64bit(msg, WIRENIC_A_TIME, ktime_get_real_ns(), WIRENIC_A_NLPAD);
		if (outgoing)
			nla_put_flag(msg, WIRENIC_A_OUTGOING);
		nla_put(msg, WIRENIC_A_FRAME, snap, data);
	}
	if (wirenic_capture_send_msg(capture, msg))
		atomic64_inc(&capture->missed);
}

/*
 * Ends @capture. Unless @last_command is WIRENIC_CMD_UNSPEC, the socket gets that
 * command after the last frame.
 */
static int wirenic_capture_destroy(struct wirenic_capture *capture, u8 last_command, u32 seq)
{
	int err = 0;

	lockdep_assert_held(&captures_lock);
	RCU_INIT_POINTER(capture->wn->capture, NULL);
	list_del(&capture->list);
	synchronize_net();

	if (last_command != WIRENIC_CMD_UNSPEC)
		err = wirenic_capture_send_msg(capture,
					       wirenic_capture_new_msg(capture, last_command, seq,
								       0, GFP_KERNEL));
	kfree(capture);
	return err;
}

static struct wirenic_capture *wirenic_capture_of(const struct wirenic *wn)
{
	return rcu_dereference_protected(wn->capture, lockdep_is_held(&captures_lock));
}

int wirenic_capture_start(struct wirenic *wn, const struct genl_family *family,
			  struct genl_info *info)
{
	struct wirenic_capture *capture;

	/* The caller holds RTNL, so no other capture can start after this check. */
	if (rcu_access_pointer(wn->capture)) {
		GENL_SET_ERR_MSG(info, "this end is being captured already");
		return -EBUSY;
	}

	capture = kzalloc(sizeof(*capture), GFP_KERNEL_ACCOUNT);
	if (!capture)
		return -ENOMEM;
	capture->wn = wn;
	capture->family = family;
	capture->net = genl_info_net(info);
	capture->portid = info->snd_portid;

	mutex_lock(&captures_lock);
	list_add(&capture->list, &captures);
	rcu_assign_pointer(wn->capture, capture);
	mutex_unlock(&captures_lock);
	return 0;
}

int wirenic_capture_stop(struct wirenic *wn, struct genl_info *info)
{
	struct wirenic_capture *capture;
	int err = -ENOENT;

	mutex_lock(&captures_lock);
	capture = wirenic_capture_of(wn);
	if (capture && capture->portid == info->snd_portid)
		err = wirenic_capture_destroy(capture, WIRENIC_CMD_CAPTURE_STOP, info->snd_seq);
	else
		GENL_SET_ERR_MSG(info, "this socket is not capturing this end");
	mutex_unlock(&captures_lock);
	return err;
}

void wirenic_capture_socket_closed(const struct net *net, u32 portid)
{
	struct wirenic_capture *capture, *next;

	mutex_lock(&captures_lock);
	list_for_each_entry_safe(capture, next, &captures, list)
		if (net_eq(capture->net, net) && capture->portid == portid)
			wirenic_capture_destroy(capture, WIRENIC_CMD_UNSPEC, 0);
	mutex_unlock(&captures_lock);
}

/* Called when @wn is deleted or leaves its namespace. */
void wirenic_capture_end_gone(struct wirenic *wn)
{
	mutex_lock(&captures_lock);
	if (wirenic_capture_of(wn))
		wirenic_capture_destroy(wirenic_capture_of(wn), WIRENIC_CMD_CAPTURE_END, 0);
	mutex_unlock(&captures_lock);
}
