// SPDX-License-Identifier: GPL-2.0
#include "template.hpp"

namespace wirenic {
namespace {

template <typename T>
T total(netlink::Family &family, uint16_t attribute)
{
	netlink::Request request = family.request(WIRENIC_CMD_VIOLATIONS_GET);
	T value{};

	family.socket().call(request, "cannot read the violations", [&](const nlmsghdr *reply) {
		value = netlink::Family::attributes_of(reply).get<T>(attribute);
	});
	return value;
}

} // namespace

void LinkTemplate::set(const Settings &settings)
{
	netlink::Request request = family_.request(WIRENIC_CMD_TEMPLATE_SET);

	request.nest(WIRENIC_A_SETTINGS, [&] { put_settings(request, settings); });
	family_.socket().call(request, "cannot choose the settings of new links");
}

uint64_t LinkTemplate::links_created()
{
	return total<uint64_t>(family_, WIRENIC_A_LINKS);
}

Violations LinkTemplate::violations()
{
	return total<Violations>(family_, WIRENIC_A_VIOLATIONS);
}

} // namespace wirenic
