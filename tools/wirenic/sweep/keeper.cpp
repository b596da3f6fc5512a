// SPDX-License-Identifier: GPL-2.0
#include "keeper.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>

#include "descendants.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"

namespace wirenic {
namespace {

pid_t keeper;

// Returns the child's status.
int pass_signals_on(pid_t child, const sigset_t &awaited)
{
	for (int status = 0;;) {
		int signal = sigwaitinfo(&awaited, nullptr);

		if (signal == SIGCHLD) {
			reap_all_but(child);
			if (waitpid(child, &status, WNOHANG) == child)
				return status;
		} else if (signal == SIGTSTP) {
			kill(child, SIGSTOP);
			raise(SIGSTOP);
			kill(child, SIGCONT);
		} else if (signal > 0) {
			kill(child, signal);
			kill(child, SIGCONT);
		}
	}
}

[[noreturn]] void end_as(int status, const Signals &held)
{
	if (WIFEXITED(status))
		_exit(WEXITSTATUS(status));
	sigprocmask(SIG_SETMASK, &held.original_mask(), nullptr);
	raise(WTERMSIG(status));
	_exit(128 + WTERMSIG(status));
}

void become_child(const sigset_t &mask)
{
	// What kills the parent by its group or by its name must miss the child.
	setpgid(0, 0);
	prctl(PR_SET_NAME, "sweep");
	// That group is in the terminal's background, and must still be able to write there.
	std::signal(SIGTTOU, SIG_IGN);
	sigprocmask(SIG_SETMASK, &mask, nullptr);

	prctl(PR_SET_PDEATHSIG, SIGTERM);
	if (getppid() != keeper)
		raise(SIGTERM);
}

} // namespace

void continue_in_child(const Signals &held, const CleanUp &clean_up)
{
	sigset_t mask, awaited;

	adopt_orphans();
	// A shell leaves us the reader of "> >(tee log)" as a child.
	const std::set<pid_t> inherited = living_children();

	sigprocmask(SIG_BLOCK, nullptr, &mask);
	awaited = mask;
	sigaddset(&awaited, SIGCHLD);
	sigaddset(&awaited, SIGTSTP);
	sigprocmask(SIG_BLOCK, &awaited, nullptr);

	keeper = getpid();
	pid_t child = fork();
	if (child < 0)
		throw SystemError("cannot start the sweep");
	if (!child)
		return become_child(mask);

	int status = pass_signals_on(child, awaited);
	try {
		// The child dies of a signal that it holds only when it has cleaned up.
		if (WIFSIGNALED(status) && !sigismember(&mask, WTERMSIG(status)))
			clean_up(inherited);
	} catch (const Error &error) {
		note(std::string("wirenic: ") + error.what());
	}
	end_as(status, held);
}

std::chrono::seconds time_to_clean_up()
{
	return std::chrono::seconds(keeper && getppid() != keeper ? 0 : 5);
}

} // namespace wirenic
