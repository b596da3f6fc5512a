// SPDX-License-Identifier: GPL-2.0
#include "leftovers.hpp"

#include <sys/mount.h>
#include <sys/vfs.h>

#include <linux/magic.h>

#include "descendants.hpp"
#include "keeper.hpp"
#include "patience.hpp"
#include "tools/wirenic/plumbing/netns.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

// "ip netns add" makes its file just before the namespace.
constexpr std::chrono::milliseconds time_to_make_a_namespace{500};

std::set<std::filesystem::path> netns_names()
{
	std::error_code unreadable;

	return {std::filesystem::directory_iterator("/run/netns", unreadable), {}};
}

bool is_namespace(const std::filesystem::path &path)
{
	struct statfs system {};

	return !statfs(path.c_str(), &system) && system.f_type == NSFS_MAGIC;
}

std::string describe_name(const std::filesystem::path &path)
{
	return "namespace " + printable(path.filename().string());
}

} // namespace

Cleaner::Cleaner(Session &session) : session_(session), older_names_(netns_names()) {}

void Cleaner::prepare()
{
	const RunLinks links(session_);

	links.return_borrowed(removal_);
	// A name may be a symbolic link to a process's namespace.
	find_names(links);
}

Removal Cleaner::clean(const std::set<pid_t> &spared)
{
	// Even if the command has unloaded the module, its processes must end.
	removal_.attempt([&] { prepare(); });
	end_descendants(removal_, time_to_clean_up(), spared);

	const RunLinks links(session_);
	std::set<uint32_t> named;

	find_names(links);
	for (const auto &[path, netns] : names_)
		named.insert(netns);
	links.delete_made(named, removal_);
	for (const auto &[path, netns] : names_) {
		if (links.has_borrowed_link_in(netns))
			removal_.failed.push_back(describe_name(path) +
						  ": it holds a link that the run did not make");
		else
			remove_name(path);
	}
	remove_dead_names();
	if (!eventually([&] { return !RunLinks(session_).has_link_in_dying_namespace(); }))
		removal_.failed.emplace_back("a namespace that the kernel has not yet destroyed");
	return removal_;
}

void Cleaner::find_names(const RunLinks &links)
{
	for (const Path &path : netns_names())
		if (uint32_t netns = inode_of(path);
		    is_namespace(path) && links.made_namespace(netns))
			names_[path] = netns;
}

// The command may have done it since, as it ended.
void Cleaner::remove_name(const Path &path)
{
	removal_.attempt([&] {
		if (umount2(path.c_str(), MNT_DETACH | UMOUNT_NOFOLLOW) && errno == EBUSY)
			throw SystemError(describe_name(path));
		if (!unlink(path.c_str()))
			removal_.done.push_back(describe_name(path));
		else if (errno != ENOENT)
			throw SystemError(describe_name(path));
	});
}

// A name outlives its namespace if it was a link to a process, or was mounted in a mount namespace
// of the run's own. No file says who made it. It is the run's if nobody else has made a namespace.
void Cleaner::remove_dead_names()
{
	for (const Path &path : netns_names()) {
		if (older_names_.contains(path) || names_.contains(path))
			continue;

		bool is_dead =
			!eventually([&] { return is_namespace(path); }, time_to_make_a_namespace);
		Counters counters = session_.counters();
		bool by_others = counters.at("namespaces_by_others");

		if (is_dead && !by_others && counters.at("namespaces_by_run"))
			remove_name(path);
		else if (is_dead || !by_others)
			removal_.failed.push_back(
				describe_name(path) +
				": the name is new, but may be another program's");
	}
}

} // namespace wirenic
