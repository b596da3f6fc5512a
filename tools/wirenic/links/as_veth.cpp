// SPDX-License-Identifier: GPL-2.0
#include "as_veth.hpp"

#include <fcntl.h>
#include <sys/syscall.h>

#include <fstream>
#include <thread>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

using netlink::Family;
using netlink::Request;

enum class Term { Socket, Standing };

// Anybody's request for a veth loads its module again.
constexpr int most_unloads = 100;
constexpr std::chrono::milliseconds time_to_load{50};
constexpr std::chrono::seconds time_to_return{20};

constexpr const char *cannot_start = "cannot answer for veth";
constexpr const char *cannot_stop = "cannot stop answering for veth";

AsVethState fetch_state(Family &family)
{
	Request request = family.request(WIRENIC_CMD_AS_VETH_GET);
	AsVethState state;

	family.socket().call(request, "cannot ask about veth", [&](const nlmsghdr *message) {
		netlink::Attributes reply = Family::attributes_of(message);
		auto list = reply.bytes(WIRENIC_A_VETH_LIST);

		state.standing = reply.has(WIRENIC_A_STANDING);
		if (reply.has(WIRENIC_A_HOLDER))
			state.holder = reply.get<uint32_t>(WIRENIC_A_HOLDER);
		state.displaced = reply.has(WIRENIC_A_DISPLACED);
		state.served_links = reply.get<uint32_t>(WIRENIC_A_SERVED_LINKS);
		state.veth_links = reply.get<uint32_t>(WIRENIC_A_VETH_LINKS);
		for (wirenic_veth_link link{}; list.size() >= sizeof(link);) {
			std::memcpy(&link, list.data(), sizeof(link));
			list = list.subspan(sizeof(link));
			state.veth_names.push_back(link.name +
						   (" in " + describe_netns(link.netns)));
		}
	});
	return state;
}

std::string links_in_the_way(const AsVethState &state)
{
	Words lines = state.veth_names;

	if (state.veth_links > lines.size())
		lines.push_back("and " + std::to_string(state.veth_links - lines.size()) + " more");
	return "veth has links, and unloading it would delete them:\n" +
	       prefixed(join(lines, "\n"), "  ") +
	       "Delete them or stop their containers, or use a guest: wirenic vm --as-veth";
}

// What the user can do about a refusal.
std::string explain(Family &family, int error)
{
	switch (error) {
	case EPERM:
		return "it takes root in the initial user namespace, with CAP_NET_ADMIN and "
		       "CAP_SYS_MODULE";
	case ENOTEMPTY:
		return links_in_the_way(fetch_state(family));
	case EBUSY:
		if (std::optional<uint32_t> holder = fetch_state(family).holder)
			return describe_holder(*holder) +
			       " has turned it on for a command; wait for it, or end it";
		return "another command had turned it on, and has just ended; try again";
	default:
		return {};
	}
}

// False if veth's module has to go first.
bool ask(Family &family, Request request, Term term, const std::string &action)
{
	if (term == Term::Standing)
		request.put_flag(WIRENIC_A_STANDING);
	try {
		family.socket().call(request, action);
		return true;
	} catch (const SystemError &error) {
		if (error.code == EAGAIN)
			return false;
		if (error.code == EOPNOTSUPP && error.explained)
			throw Error(action + ": veth is built into this kernel; use one with "
					     "CONFIG_VETH=m, as distributions build theirs");
		if (error.code == EOPNOTSUPP)
			throw Error(action + ": the wirenic module that is loaded is too old");
		if (std::string reason = explain(family, error.code); !reason.empty())
			throw SystemError(action, error.code, reason);
		throw;
	}
}

void unload_veth()
{
	if (!syscall(SYS_delete_module, "veth", O_NONBLOCK))
		return;
	// These say that it is on its way in or out. Its loader is one of its users.
	if (errno != EWOULDBLOCK && errno != EBUSY && errno != ENOENT)
		throw SystemError("cannot unload veth");
	std::this_thread::sleep_for(time_to_load);
}

void start(Family &family, const Settings &settings, Term term)
{
	Request request = family.request(WIRENIC_CMD_AS_VETH_START);

	request.nest(WIRENIC_A_SETTINGS, [&] { put_settings(request, settings); });
	for (int unloads = 0; !ask(family, request, term, cannot_start); unloads++) {
		if (unloads == most_unloads)
			throw Error(std::string(cannot_start) +
				    ": its module is in use, or will not stay unloaded; see lsmod");
		unload_veth();
	}
}

bool veth_is_loaded()
{
	std::string state;

	std::ifstream("/sys/module/veth/initstate") >> state;
	return state == "live";
}

// Or until it is on again, as an "install veth" line of modprobe's may have it.
void wait_for_veth(Family &family)
{
	auto deadline = std::chrono::steady_clock::now() + time_to_return;

	while (!veth_is_loaded()) {
		AsVethState state = fetch_state(family);

		if (state.standing || state.holder)
			return;
		if (std::chrono::steady_clock::now() > deadline)
			return note("wirenic: veth has not loaded again; try 'modprobe veth'");
		std::this_thread::sleep_for(time_to_load);
	}
}

void stop(Family &family, Term term)
{
	AsVethState before = fetch_state(family);

	ask(family, family.request(WIRENIC_CMD_AS_VETH_STOP), term, cannot_stop);
	if (before.served_links && (!before.standing || term == Term::Standing))
		note("wirenic: deleted " + counted(before.served_links / 2, "pair") +
		     " that it had made as veth");
	if (before.displaced)
		wait_for_veth(family);
}

} // namespace

std::string describe_holder(uint32_t pid)
{
	return pid ? "process " + std::to_string(pid) : "a process in another PID namespace";
}

AsVethState as_veth_state()
{
	Family family = open_module();

	return fetch_state(family);
}

AsVeth::AsVeth(const Settings &settings)
{
	start(family_, settings, Term::Socket);
}

AsVeth::~AsVeth()
{
	try {
		finish();
	} catch (const Error &error) {
		note(std::string("wirenic: ") + error.what());
	}
}

void AsVeth::finish()
{
	if (std::exchange(finished_, true))
		return;
	try {
		if (fetch_state(family_).holder)
			return stop(family_, Term::Socket);
	} catch (const SystemError &error) {
		if (error.code != ENOENT)
			throw;
	}
	throw Error("the wirenic module was unloaded, so later links were the real veth's");
}

void turn_as_veth_on(const Settings &settings)
{
	Family family = open_module();

	start(family, settings, Term::Standing);
}

void turn_as_veth_off()
{
	Family family = open_module();

	stop(family, Term::Standing);
}

} // namespace wirenic
