// SPDX-License-Identifier: GPL-2.0
#include "foreground.hpp"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "error.hpp"
#include "exec.hpp"
#include "output.hpp"

namespace wirenic {
namespace {

constexpr int ms_to_clean_up = 5000;
constexpr int cannot_execute = 126, not_found = 127, by_signal = 128;

[[noreturn]] void become(const Words &command, const sigset_t &mask, int output)
{
	// What it was started under ends with us, even if we are killed.
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	sigprocmask(SIG_SETMASK, &mask, nullptr);
	dup2(output, STDOUT_FILENO);
	exec(command);

	SystemError error("wirenic: cannot run " + command[0]);
	note(error.what());
	_exit(error.code == ENOENT ? not_found : cannot_execute);
}

// The terminal has sent it to the command too.
bool is_from_keyboard(const signalfd_siginfo &signal)
{
	return signal.ssi_code == SI_KERNEL &&
	       (signal.ssi_signo == SIGINT || signal.ssi_signo == SIGQUIT);
}

// Returns the signal that asks us to end, or 0 if the command has ended first.
int wait_for_either(const Fd &exited, const Signals &signals)
{
	for (;;) {
		pollfd events[] = {{signals.descriptor(), POLLIN, 0}, {exited, POLLIN, 0}};
		signalfd_siginfo signal{};

		poll(events, std::size(events), -1);
		if (read(signals.descriptor(), &signal, sizeof(signal)) > 0 &&
		    !is_from_keyboard(signal))
			return signal.ssi_signo;
		if (events[1].revents)
			return 0;
	}
}

void end(pid_t pid, const Fd &exited, int signal)
{
	pollfd exit{exited, POLLIN, 0};

	kill(pid, signal);
	if (poll(&exit, 1, ms_to_clean_up) <= 0)
		kill(pid, SIGKILL);
}

} // namespace

int run_in_foreground(const Words &command, Signals &signals, int output)
{
	int status = 0;

	signals.throw_if_interrupted();
	// An inherited SIG_IGN would discard the exit status.
	std::signal(SIGCHLD, SIG_DFL);

	pid_t pid = fork();
	if (pid < 0)
		throw SystemError("cannot run " + command[0]);
	if (!pid)
		become(command, signals.original_mask(), output);

	Fd exited(syscall(SYS_pidfd_open, pid, 0));
	if (!exited)
		throw SystemError("cannot watch " + command[0]);

	int signal = wait_for_either(exited, signals);
	if (signal)
		end(pid, exited, signal);
	waitpid(pid, &status, 0);

	// A shell stops its loop after Ctrl-C only if we die of it too.
	if (!signal && WIFSIGNALED(status) && WTERMSIG(status) == SIGINT)
		signal = SIGINT;
	if (signal)
		throw Interrupted{signal};
	return WIFSIGNALED(status) ? by_signal + WTERMSIG(status) : WEXITSTATUS(status);
}

} // namespace wirenic
