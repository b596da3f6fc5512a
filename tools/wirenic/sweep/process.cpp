// SPDX-License-Identifier: GPL-2.0
#include "process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>

#include "descendants.hpp"
#include "keeper.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/exec.hpp"

namespace wirenic {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds time_between_looks{50};
constexpr size_t shown_bytes = 4096;
constexpr size_t shown_lines = 10;

// Returns only if it fails. posix_spawn() could not tie the command's life to ours.
void become_command(const Words &command, int output, const sigset_t &mask)
{
	setpgid(0, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	// The sweep ignores this one for its own sake.
	std::signal(SIGTTOU, SIG_DFL);
	sigprocmask(SIG_SETMASK, &mask, nullptr);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
	exec(command);
}

std::pair<Fd, Fd> make_pipe()
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		throw SystemError("cannot make a pipe");
	return {Fd(ends[0]), Fd(ends[1])};
}

pid_t spawn(const Words &command, int output, const sigset_t &mask)
{
	auto [from_child, to_parent] = make_pipe();
	pid_t pid = fork();
	int error = errno;

	if (!pid) {
		become_command(command, output, mask);
		error = errno;
		_exit(write(to_parent, &error, sizeof(error)) < 0);
	}
	to_parent = Fd();
	if (pid > 0 && read(from_child, &error, sizeof(error)) <= 0)
		return pid;
	if (pid > 0)
		waitpid(pid, nullptr, 0);
	throw SystemError("cannot run " + command[0], error);
}

std::string describe(int status)
{
	if (WIFSIGNALED(status))
		return "killed by signal " + std::to_string(WTERMSIG(status));
	return status ? "exit status " + std::to_string(WEXITSTATUS(status)) : "";
}

} // namespace

std::string Completion::last_lines() const
{
	std::string text = output.substr(output.size() - std::min(output.size(), shown_bytes));
	size_t lines = 0;

	for (size_t i = text.size(); i-- > 0;)
		if (text[i] == '\n' && i + 1 < text.size() && ++lines == shown_lines)
			return text.substr(i + 1);
	return text;
}

Process::Process(const Words &command, bool echo, const Signals &signals)
	: echo_(echo), signals_(signals)
{
	auto [read_end, write_end] = make_pipe();

	pipe_ = std::move(read_end);
	fcntl(pipe_, F_SETFL, O_NONBLOCK);
	adopt_orphans();
	pid_ = spawn(command, write_end, signals.original_mask());
	exited_ = Fd(syscall(SYS_pidfd_open, pid_, 0));
	if (int error = errno; !exited_) {
		kill(-pid_, SIGKILL);
		finish();
		throw SystemError("cannot watch " + command[0], error);
	}
}

Process::~Process()
{
	if (!pid_)
		return;
	end(time_to_clean_up());
	finish();
}

bool Process::has_ended(std::chrono::milliseconds wait)
{
	pollfd events[] = {
		{exited_, POLLIN, 0}, {pipe_, POLLIN, 0}, {signals_.descriptor(), POLLIN, 0}};

	poll(events, std::size(events), wait.count());
	if (events[1].revents)
		read_output();
	return events[0].revents;
}

// The group's number is not reused until its leader is reaped.
void Process::end(std::chrono::seconds time)
{
	auto deadline = Clock::now() + time;

	kill(-pid_, time.count() ? SIGTERM : SIGKILL);
	while (Clock::now() < deadline && !has_ended(time_between_looks) && !signals_.wait())
		continue;
	kill(-pid_, SIGKILL);
	kill(pid_, SIGKILL);
}

Completion Process::finish()
{
	int status = 0;

	waitpid(std::exchange(pid_, 0), &status, 0);
	read_output();
	output_.erase(0, output_.size() - std::min(output_.size(), max_output_bytes));
	return {describe(status), WIFEXITED(status) ? WEXITSTATUS(status) : -1, std::move(output_)};
}

// As much as a pipe holds.
void Process::read_output()
{
	char buffer[65536];
	ssize_t len = read(pipe_, buffer, sizeof(buffer));

	if (len == 0)
		pipe_ = Fd();
	if (len <= 0)
		return;
	if (echo_)
		std::fwrite(buffer, 1, len, stderr);
	output_.append(buffer, len);
	if (output_.size() > 2 * max_output_bytes)
		output_.erase(0, max_output_bytes);
}

Completion run_process(const Words &command, std::chrono::seconds timeout, bool echo,
		       Signals &signals, const std::function<void()> &before_ending_it)
{
	Process process(command, echo, signals);
	auto deadline = Clock::now() + timeout;
	bool ended = false;
	int signal = 0;

	while (!ended && !signal && Clock::now() < deadline) {
		ended = process.has_ended(time_between_looks);
		signal = signals.take();
		reap_all_but(process.pid());
	}
	if (!ended) {
		before_ending_it();
		process.end(time_to_clean_up());
	}

	Completion completion = process.finish();
	if (signal)
		throw Interrupted{signal};
	if (!ended) {
		completion.failure = "timed out after " + std::to_string(timeout.count()) + " s";
		completion.exit_status = -1;
	}
	return completion;
}

} // namespace wirenic
