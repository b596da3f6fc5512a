// SPDX-License-Identifier: GPL-2.0
#include "session.hpp"

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"

namespace wirenic {

Session::Session(netlink::Family &family, bool keep_frames) : family_(family)
{
	netlink::Request request = family_.request(WIRENIC_CMD_SWEEP_START);

	if (keep_frames)
		request.put_flag(WIRENIC_A_KEEP_FRAMES);
	try {
		family_.socket().call(request, "cannot sweep");
	} catch (const SystemError &error) {
		if (error.code == EOPNOTSUPP)
			throw Error("cannot sweep: the wirenic module that is loaded is too old");
		throw;
	}
}

void Session::add(const Link &link)
{
	netlink::Request request = family_.request(WIRENIC_CMD_SWEEP_ADD);
	Fd netns = link.netns().empty() ? Fd() : open_netns(link.netns());

	request.put_u32(WIRENIC_A_IFINDEX, link.ifindex());
	if (netns)
		request.put_u32(WIRENIC_A_NETNS_FD, netns);
	family_.socket().call(request, "cannot sweep " + link.path());
}

void Session::next_run()
{
	netlink::Request request = family_.request(WIRENIC_CMD_SWEEP_NEXT_RUN);

	family_.socket().call(request, "cannot start a run");
}

template <typename Item>
std::vector<Item> Session::dump(uint8_t command, const std::string &what)
{
	netlink::Request request = family_.request(command, NLM_F_DUMP);
	std::vector<Item> items;

	try {
		family_.socket().call(
			request, "cannot read the run's " + what, [&](const nlmsghdr *reply) {
				items.push_back(netlink::Family::attributes_of(reply).get<Item>(
					WIRENIC_A_ITEM));
			});
	} catch (const SystemError &error) {
		if (error.code == ENOENT)
			throw Error("the wirenic module was unloaded during the sweep");
		throw;
	}
	return items;
}

Counters Session::counters()
{
	Counters all;

	for (const auto &counter :
	     dump<wirenic_counter>(WIRENIC_CMD_SWEEP_COUNTERS_GET, "counters"))
		all[counter.name] = counter.value;
	return all;
}

std::vector<wirenic_run_link> Session::links()
{
	auto all = dump<wirenic_run_link>(WIRENIC_CMD_SWEEP_LINKS_GET, "links");

	// The kernel's order is that of their addresses.
	std::ranges::sort(all, {}, [](const auto &link) { return std::string_view(link.name); });
	return all;
}

std::vector<wirenic_kept_frame> Session::frames()
{
	return dump<wirenic_kept_frame>(WIRENIC_CMD_SWEEP_FRAMES_GET, "frames");
}

} // namespace wirenic
