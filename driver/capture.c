// SPDX-License-Identifier: GPL-2.0
/* Sending copies of an end's wire frames to a netlink socket. */
#include "capture.h"
#include "genl.h"

struct wirenic_capture {
	struct wirenic *wn;
	struct net *net; /* the device's: the capture ends before the device leaves it */
	u32 portid;
	atomic64_t missed;
	struct list_head list;
};

static LIST_HEAD(captures);
/* Not RTNL, which every closing netlink socket would then have to take. */
static DEFINE_MUTEX(captures_lock);

static struct sk_buff *new_message(const struct wirenic_capture *capture, u8 command, u32 seq,
				   size_t more, gfp_t gfp)
{
	struct sk_buff *msg = genlmsg_new(nla_total_size_64bit(sizeof(u64)) + more, gfp);

	if (msg) {
		genlmsg_put(msg, capture->portid, seq, &wirenic_genl_family, 0, command);
		nla_put_u64_64bit(msg, WIRENIC_A_MISSED, atomic64_read(&capture->missed),
				  WIRENIC_A_NLPAD);
	}
	return msg;
}

static int send_message(const struct wirenic_capture *capture, struct sk_buff *msg)
{
	if (!msg)
		return -ENOMEM;
	nlmsg_end(msg, nlmsg_hdr(msg));
	return genlmsg_unicast(capture->net, msg, capture->portid);
}

/* @data is NULL for a frame that was on the wire but never in a buffer. */
void wirenic_capture_frame(struct wirenic *wn, const u8 *data, unsigned int len, bool outgoing)
{
	struct wirenic_capture *capture = wirenic_dereference(wn->capture);
	unsigned int snap = min_t(unsigned int, len, WIRENIC_SNAP_LEN);
	struct sk_buff *msg = NULL;

	if (!capture)
		return;

	if (data)
		msg = new_message(capture, WIRENIC_CMD_CAPTURE_FRAME, 0,
				  nla_total_size(sizeof(u32)) + nla_total_size_64bit(sizeof(u64)) +
				  nla_total_size(0) + nla_total_size(snap),
				  GFP_ATOMIC | __GFP_NOWARN);
	if (msg) {
		nla_put_u32(msg, WIRENIC_A_FRAME_LEN, len);
		nla_put_u64_64bit(msg, WIRENIC_A_TIME, ktime_get_real_ns(), WIRENIC_A_NLPAD);
		if (outgoing)
			nla_put_flag(msg, WIRENIC_A_OUTGOING);
		nla_put(msg, WIRENIC_A_FRAME, snap, data);
	}
	if (send_message(capture, msg))
		atomic64_inc(&capture->missed);
}

/* Sends @farewell, if it is a command, after the last frame. */
static int end_capture(struct wirenic_capture *capture, u8 farewell, u32 seq)
{
	int err = 0;

	lockdep_assert_held(&captures_lock);
	RCU_INIT_POINTER(capture->wn->capture, NULL);
	list_del(&capture->list);
	synchronize_net();

	if (farewell != WIRENIC_CMD_UNSPEC)
		err = send_message(capture, new_message(capture, farewell, seq, 0, GFP_KERNEL));
	kfree(capture);
	return err;
}

static struct wirenic_capture *capture_of(const struct wirenic *wn)
{
	return rcu_dereference_protected(wn->capture, lockdep_is_held(&captures_lock));
}

static int start(struct wirenic *wn, struct genl_info *info)
{
	struct wirenic_capture *capture;

	if (capture_of(wn)) {
		GENL_SET_ERR_MSG(info, "this end is being captured already");
		return -EBUSY;
	}

	capture = kzalloc(sizeof(*capture), GFP_KERNEL_ACCOUNT);
	if (!capture)
		return -ENOMEM;
	capture->wn = wn;
	capture->net = genl_info_net(info);
	capture->portid = info->snd_portid;
	list_add(&capture->list, &captures);
	rcu_assign_pointer(wn->capture, capture);
	return 0;
}

static int stop(struct wirenic *wn, struct genl_info *info)
{
	struct wirenic_capture *capture = capture_of(wn);

	if (!capture || capture->portid != info->snd_portid) {
		GENL_SET_ERR_MSG(info, "this socket is not capturing this end");
		return -ENOENT;
	}
	return end_capture(capture, WIRENIC_CMD_CAPTURE_STOP, info->snd_seq);
}

static int on_named_end(struct genl_info *info, int (*action)(struct wirenic *, struct genl_info *))
{
	struct net_device *dev;
	int err = -ENODEV;

	if (GENL_REQ_ATTR_CHECK(info, WIRENIC_A_IFINDEX))
		return -EINVAL;

	rtnl_lock();
	dev = __dev_get_by_index(genl_info_net(info), nla_get_u32(info->attrs[WIRENIC_A_IFINDEX]));
	if (dev && netif_is_wirenic(dev)) {
		mutex_lock(&captures_lock);
		err = action(netdev_priv(dev), info);
		mutex_unlock(&captures_lock);
	} else {
		GENL_SET_ERR_MSG(info, "no wirenic device has that index");
	}
	rtnl_unlock();
	return err;
}

int wirenic_capture_start(struct sk_buff *skb, struct genl_info *info)
{
	if (!netlink_net_capable(skb, CAP_NET_RAW)) {
		GENL_SET_ERR_MSG(info, "capturing needs CAP_NET_RAW");
		return -EPERM;
	}
	return on_named_end(info, start);
}

int wirenic_capture_stop(struct sk_buff *skb, struct genl_info *info)
{
	return on_named_end(info, stop);
}

void wirenic_capture_socket_closed(const struct net *net, u32 portid)
{
	struct wirenic_capture *capture, *next;

	mutex_lock(&captures_lock);
	list_for_each_entry_safe(capture, next, &captures, list)
		if (net_eq(capture->net, net) && capture->portid == portid)
			end_capture(capture, WIRENIC_CMD_UNSPEC, 0);
	mutex_unlock(&captures_lock);
}

/* A move to another namespace counts too: the listener has no rights there. */
static int device_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct wirenic_capture *capture;

	if (event != NETDEV_UNREGISTER || !netif_is_wirenic(dev))
		return NOTIFY_DONE;

	mutex_lock(&captures_lock);
	capture = capture_of(netdev_priv(dev));
	if (capture)
		end_capture(capture, WIRENIC_CMD_CAPTURE_END, 0);
	mutex_unlock(&captures_lock);
	return NOTIFY_DONE;
}

struct notifier_block wirenic_capture_notifier = {
	.notifier_call = device_event,
};
