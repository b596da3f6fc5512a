// SPDX-License-Identifier: GPL-2.0
// Gives "ip link add ... type wirenic" the "peer" syntax of veth.

#include <linux/veth.h>

#include "driver/uapi/wirenic.h"

static_assert(int{IFLA_WIRENIC_PEER} == int{VETH_INFO_PEER});

// iproute2 installs no header for this. Its first four members have been the
// same in every release, and the hooks after them are all optional.
struct link_util {
	link_util *next;
	const char *id;
	int maxattr;
	void (*parse_opt)();
	void (*other_hooks[16])();
};

extern "C" {
// ip exports this, and looks up ours by its name.
extern link_util veth_link_util;
link_util wirenic_link_util = {nullptr, WIRENIC_KIND, 0, veth_link_util.parse_opt, {}};
}
