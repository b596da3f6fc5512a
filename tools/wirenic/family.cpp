// SPDX-License-Identifier: GPL-2.0
#include "family.hpp"

#include <linux/genetlink.h>

#include "driver/uapi/wirenic.h"
#include "error.hpp"
#include "netns.hpp"

namespace wirenic {

Family::Family(const std::string &netns) : socket_(socket_in_netns(netns, NETLINK_GENERIC))
{
	netlink::Request lookup(GENL_ID_CTRL);

	lookup.put_header(genlmsghdr{CTRL_CMD_GETFAMILY, 1, 0});
	lookup.put_string(CTRL_ATTR_FAMILY_NAME, WIRENIC_KIND);
	try {
		socket_.call(lookup, "cannot reach the module", [&](const nlmsghdr *reply) {
			id_ = attributes_of(reply).get<uint16_t>(CTRL_ATTR_FAMILY_ID);
		});
	} catch (const SystemError &error) {
		if (error.code == ENOENT)
			throw Error("the wirenic module is neither loaded nor installed");
		throw;
	}
}

netlink::Request Family::request(uint8_t command) const
{
	netlink::Request result(id_);

	result.put_header(genlmsghdr{command, WIRENIC_GENL_VERSION, 0});
	return result;
}

uint8_t Family::command_of(const nlmsghdr *message)
{
	return static_cast<const genlmsghdr *>(mnl_nlmsg_get_payload(message))->cmd;
}

netlink::Attributes Family::attributes_of(const nlmsghdr *message)
{
	return {message, sizeof(genlmsghdr)};
}

} // namespace wirenic
