// SPDX-License-Identifier: GPL-2.0
// Settings as IFLA_WIRENIC_* attributes.
#pragma once

#include "tools/wirenic/plumbing/netlink.hpp"
#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

void put_settings(netlink::Request &request, const Settings &settings);
Settings read_settings(const netlink::Attributes &data);

} // namespace wirenic
