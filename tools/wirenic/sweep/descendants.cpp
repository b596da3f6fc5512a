// SPDX-License-Identifier: GPL-2.0
#include "descendants.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <map>
#include <utility>

#include "patience.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {
namespace {

// A process that the command killed as its last act is not worth a word.
constexpr std::chrono::milliseconds time_to_die{200};

bool has_children()
{
	pid_t reaped = 0;

	while ((reaped = waitpid(-1, nullptr, WNOHANG)) > 0)
		continue;
	return reaped == 0;
}

// The words after the label, in a process's status.
Words status_of(const std::filesystem::path &process, std::string_view label)
{
	std::ifstream status(process / "status");

	for (std::string line; std::getline(status, line);)
		if (line.starts_with(label))
			return split(std::string_view(line).substr(label.size()));
	return {};
}

// Only the kernel's word that a process is our child counts. Its ID then cannot pass to another
// process until we have reaped it, so a signal never reaches a stranger.
std::map<pid_t, std::string> children_by_id()
{
	std::map<pid_t, std::string> children;
	std::error_code unreadable;

	if (!has_children())
		return {};

	// /proc may be that of an outer PID namespace, and then has other numbers than we do.
	const size_t depth = status_of("/proc/self", "NSpid:").size();
	for (const auto &entry : std::filesystem::directory_iterator("/proc", unreadable)) {
		std::optional<uint32_t> pid = parse_number(entry.path().filename().string());

		if (pid && depth > 1) {
			Words ids = status_of(entry, "NSpid:");

			pid = ids.size() < depth ? std::nullopt : parse_number(ids[depth - 1]);
		}
		if (pid && waitpid(*pid, nullptr, WNOHANG) == 0)
			children[*pid] = "process " + printable(join(status_of(entry, "Name:")));
	}
	return children;
}

} // namespace

void adopt_orphans()
{
	// An inherited SIG_IGN would discard their exit status.
	std::signal(SIGCHLD, SIG_DFL);
	if (prctl(PR_SET_CHILD_SUBREAPER, 1))
		throw SystemError("cannot adopt the command's processes");
}

std::set<pid_t> living_children()
{
	std::set<pid_t> ids;

	for (const auto &[pid, name] : children_by_id())
		ids.insert(pid);
	return ids;
}

void reap_all_but(pid_t spared)
{
	for (;;) {
		siginfo_t ended{};

		waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT);
		if (!ended.si_pid || ended.si_pid == spared)
			return;
		waitpid(ended.si_pid, nullptr, 0);
	}
}

void end_descendants(Removal &removal, std::chrono::seconds time_to_end,
		     const std::set<pid_t> &spared)
{
	std::map<pid_t, std::string> found, living;
	std::map<pid_t, int> sent;
	// As each child ends, its own children become ours.
	auto are_gone_after = [&](int signal) {
		bool gone = true;

		living = children_by_id();
		for (const auto &[pid, name] : living) {
			if (spared.contains(pid))
				continue;
			if (signal)
				found[pid] = name;
			if (kill(pid, std::exchange(sent[pid], signal) == signal ? 0 : signal) == 0)
				gone = false;
		}
		return gone;
	};

	if (time_to_end.count()) {
		eventually([&] { return are_gone_after(0); }, time_to_die);
		eventually([&] { return are_gone_after(SIGTERM); }, time_to_end);
	}
	eventually([&] { return are_gone_after(SIGKILL); });

	if (living.empty() && has_children())
		removal.failed.emplace_back("processes: /proc does not show them");
	for (const auto &[pid, name] : found) {
		if (!living.contains(pid))
			removal.done.push_back(name);
		else
			removal.failed.push_back(name + (kill(pid, 0) ? ": it is another user's"
								      : ": it outlasts SIGKILL"));
	}
}

} // namespace wirenic
