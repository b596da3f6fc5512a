// SPDX-License-Identifier: GPL-2.0
/*
 * Tells the user why a request was refused. Many operations have no extack, and their reason goes
 * to the kernel's log.
 */
#include "control/refuse.h"

/* For a limit of wirenic's own. Returns @err. */
int wirenic_refuse(struct net_device *dev, struct netlink_ext_ack *extack, int err,
		   const char *reason)
{
	if (extack)
		extack->_msg = reason;
	else if (net_ratelimit())
		netdev_info(dev, "%s\n", reason);
	return err;
}

/*
 * For a limit that a setting imposes. The message should name that setting, and gets the name of
 * the profile added. An extack holds 79 characters, so keep it below 55. Returns @err.
 */
int wirenic_forbid(const struct wirenic_judge *judge, int err, const char *format, ...)
{
	const char *profile = judge->config->based_on;
	char for_log[NETLINK_MAX_FMTMSG_LEN];
	char *message = judge->extack ? netlink_ext_ack_buffer(judge->extack) : for_log;
	va_list args;
	int len;

	va_start(args, format);
	len = vscnprintf(message, sizeof(for_log), format, args);
	va_end(args);
	if (profile[0])
		scnprintf(message + len, sizeof(for_log) - len, " (profile %s)", profile);
	return wirenic_refuse(judge->wn->dev, judge->extack, err, message);
}

/* Refuses with "this NIC KEY WORD", where WORD is the name of @bit in a row's list of @words. */
static int wirenic_forbid_member(const struct wirenic_judge *judge, int err, const char *key,
				 const char *words, u32 bit)
{
	int len;

	for (; bit > 1; bit >>= 1) {
		words = strchr(words, ' ') + 1;
		words += str_has_prefix(words, "and ");
	}
	len = strcspn(words, ", ");
	return wirenic_forbid(judge, err, "this NIC %s %.*s", key, len, words);
}

/* Returns 0 if the end has @operation. */
int wirenic_check_lacks(struct wirenic *wn, enum wirenic_lacks operation,
			struct netlink_ext_ack *extack)
{
	const struct wirenic_judge judge = wirenic_judge(wn, extack);
	int err = operation == WIRENIC_LACKS_TX_HW_STAMPS ? -ERANGE : -EOPNOTSUPP;

	if (!wirenic_lacks(wn, operation))
		return 0;
	return wirenic_forbid_member(&judge, err, "lacks", WIRENIC_LACKS_WORDS, operation);
}

/* Returns the error of the drivers that refuse @change, or 0 if the end is not in that state. */
static int wirenic_refusal_errno(const struct wirenic *wn, enum wirenic_refuses change)
{
	bool up = netif_running(wn->dev);

	switch (change) {
	case WIRENIC_REFUSES_ADDRESS_WHILE_UP:
	case WIRENIC_REFUSES_COPYBREAK_WHILE_UP:
		return up ? -EBUSY : 0;
	case WIRENIC_REFUSES_PAUSE_WHILE_DOWN:
		return up ? 0 : -ENODEV;
	case WIRENIC_REFUSES_RESTART_WHILE_DOWN:
	case WIRENIC_REFUSES_RULES_WHILE_DOWN:
		return up ? 0 : -EAGAIN;
	case WIRENIC_REFUSES_RSS_WHILE_DOWN:
		return up ? 0 : -EOPNOTSUPP;
	case WIRENIC_REFUSES_CHANNELS_WITH_XDP:
		return rtnl_dereference(wn->xdp_prog) ? -EINVAL : 0;
	case WIRENIC_REFUSES_CHANNELS_WITH_RULES:
		return list_empty(&wn->steering.rules) ? 0 : -EOPNOTSUPP;
	case WIRENIC_REFUSES_RINGS_WITH_XSK:
		return wirenic_has_xsk(wn) ? -EBUSY : 0;
	}
	return 0;
}

/* Returns 0 unless the end is in the state in which it refuses @change. */
int wirenic_check_refuses(struct wirenic *wn, enum wirenic_refuses change,
			  struct netlink_ext_ack *extack)
{
	const struct wirenic_judge judge = wirenic_judge(wn, extack);
	int err = judge.config->settings.refuses & change ? wirenic_refusal_errno(wn, change) : 0;

	if (!err)
		return 0;
	return wirenic_forbid_member(&judge, err, "refuses", WIRENIC_REFUSES_WORDS, change);
}
