// SPDX-License-Identifier: GPL-2.0
/* The requests of "wirenic check". A check belongs to a netlink socket, and ends with it. */
#include <linux/security.h>

#include "check/calls.h"
#include "check/findings.h"
#include "check/functions.h"
#include "check/hooks.h"
#include "check/programs.h"
#include "uapi/wirenic.h"

/* Protected by session_lock. */
static struct {
	enum { WIRENIC_UNCLAIMED, WIRENIC_CHOOSING, WIRENIC_PROBING, WIRENIC_STOPPED } state;
	const struct net *net; /* with portid, identifies the socket */
	u32 portid;
} session;
static DEFINE_MUTEX(session_lock);

static bool wirenic_holds_session(const struct net *net, u32 portid)
{
	return session.state != WIRENIC_UNCLAIMED && session.net == net && session.portid == portid;
}

static int wirenic_out_of_turn(struct genl_info *info)
{
	GENL_SET_ERR_MSG(info, "a check's order is functions, start, programs, stop, findings");
	return -EINVAL;
}

static int wirenic_session_add(struct genl_info *info)
{
	const struct nlattr *functions = info->attrs[WIRENIC_A_FUNCTIONS];
	const struct nlattr *programs = info->attrs[WIRENIC_A_PROGRAMS];
	int i, err;

	if (functions && session.state == WIRENIC_CHOOSING) {
		err = wirenic_functions_add(nla_data(functions), nla_len(functions) /
					    sizeof(struct wirenic_check_function));
		if (err == -E2BIG)
			GENL_SET_ERR_MSG(info, "there are too many functions to probe");
		return err;
	}
	/* Only the probes can tell when a program is freed. */
	if (!programs || session.state != WIRENIC_PROBING)
		return wirenic_out_of_turn(info);

	for (i = 0; i < nla_len(programs) / sizeof(u32); i++) {
		err = wirenic_program_add_fd(((const u32 *)nla_data(programs))[i]);
		if (err) {
			GENL_SET_ERR_MSG(info, "too many BPF programs are loaded");
			return err;
		}
	}
	return 0;
}

static int wirenic_session_start(struct genl_info *info, wirenic_xmit_t *xmit)
{
	int err;

	err = wirenic_findings_init();
	if (err)
		return err;

	err = wirenic_trails_init();
	if (err)
		goto err_findings;

	err = wirenic_calls_init(xmit);
	if (err)
		goto err_trails;

	err = wirenic_hooks_start(info->extack);
	if (err)
		goto err_calls;
	session.state = WIRENIC_PROBING;
	return 0;

err_calls:
	wirenic_calls_exit();
err_trails:
	wirenic_trails_exit();
err_findings:
	wirenic_findings_exit();
	return err;
}

static void wirenic_session_stop(void)
{
	wirenic_hooks_stop();
	wirenic_calls_exit();
	wirenic_programs_clear();
	wirenic_trails_exit();
	session.state = WIRENIC_STOPPED;
}

static void wirenic_session_end(void)
{
	if (session.state == WIRENIC_PROBING)
		wirenic_session_stop();
	if (session.state == WIRENIC_STOPPED)
		wirenic_findings_exit();
	wirenic_functions_clear();
	session.state = WIRENIC_UNCLAIMED;
}

static int wirenic_session_reply(const struct genl_family *family, struct genl_info *info,
				 int attribute, const void *data, size_t len)
{
	struct sk_buff *reply = genlmsg_new(nla_total_size(len), GFP_KERNEL);
	void *header;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, family, 0, info->genlhdr->cmd);
	nla_put(reply, attribute, len, data);
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

static int wirenic_session_serve(const struct genl_family *family, struct genl_info *info,
				 wirenic_xmit_t *xmit)
{
	const struct wirenic_finding *finding;
	struct wirenic_check_totals totals;
	u8 command = info->genlhdr->cmd;

	if (command == WIRENIC_CMD_CHECK_ADD)
		return wirenic_session_add(info);
	if (command == WIRENIC_CMD_CHECK_START && session.state == WIRENIC_CHOOSING)
		return wirenic_session_start(info, xmit);
	if (command == WIRENIC_CMD_CHECK_STOP && session.state == WIRENIC_PROBING) {
		wirenic_session_stop();
		wirenic_findings_total(&totals);
		return wirenic_session_reply(family, info, WIRENIC_A_TOTALS, &totals,
					     sizeof(totals));
	}
	if (command != WIRENIC_CMD_CHECK_GET || session.state != WIRENIC_STOPPED)
		return wirenic_out_of_turn(info);

	if (GENL_REQ_ATTR_CHECK(info, WIRENIC_A_INDEX))
		return -EINVAL;
	finding = wirenic_finding_get(nla_get_u32(info->attrs[WIRENIC_A_INDEX]));
	if (!finding)
		return -ENOENT;
	return wirenic_session_reply(family, info, WIRENIC_A_FINDING, finding, sizeof(*finding));
}

int wirenic_check_request(const struct genl_family *family, struct genl_info *info,
			  wirenic_xmit_t *xmit)
{
	int err = -EBUSY;

	if (security_locked_down(LOCKDOWN_KPROBES)) {
		GENL_SET_ERR_MSG(info, "the kernel is locked down, which forbids probes");
		return -EPERM;
	}

	mutex_lock(&session_lock);
	if (session.state == WIRENIC_UNCLAIMED) {
		session.state = WIRENIC_CHOOSING;
		session.net = genl_info_net(info);
		session.portid = info->snd_portid;
	}
	if (wirenic_holds_session(genl_info_net(info), info->snd_portid))
		err = wirenic_session_serve(family, info, xmit);
	else
		GENL_SET_ERR_MSG(info, "another check is running");
	mutex_unlock(&session_lock);
	return err;
}

void wirenic_check_socket_closed(const struct net *net, u32 portid)
{
	mutex_lock(&session_lock);
	if (wirenic_holds_session(net, portid))
		wirenic_session_end();
	mutex_unlock(&session_lock);
}

void wirenic_check_exit(void)
{
	mutex_lock(&session_lock);
	wirenic_session_end();
	mutex_unlock(&session_lock);
}
