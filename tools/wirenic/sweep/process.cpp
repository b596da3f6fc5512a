// SPDX-License-Identifier: GPL-2.0
#include "process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <algorithm>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds time_to_clean_up{5};
constexpr size_t kept_bytes = 4096;
constexpr size_t kept_lines = 10;

pid_t spawn(Words command, int output, const sigset_t &mask)
{
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	std::vector<char *> argv;
	pid_t pid = 0;

	for (std::string &word : command)
		argv.push_back(word.data());
	argv.push_back(nullptr);

	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
	posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &mask);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);

	int error = posix_spawnp(&pid, argv[0], &files, &attributes, argv.data(), environ);

	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&files);
	if (error)
		throw SystemError("cannot run " + command[0], error);
	return pid;
}

std::string last_lines(const std::string &text)
{
	size_t lines = 0;

	for (size_t i = text.size(); i-- > 0;)
		if (text[i] == '\n' && i + 1 < text.size() && ++lines == kept_lines)
			return text.substr(i + 1);
	return text;
}

std::string describe(int status)
{
	if (WIFSIGNALED(status))
		return "killed by signal " + std::to_string(WTERMSIG(status));
	return status ? "exit status " + std::to_string(WEXITSTATUS(status)) : "";
}

class Process {
public:
	enum class Event { Exit, Timeout, Signal };

	Process(const Words &command, bool echo, Signals &signals) : echo_(echo), signals_(signals)
	{
		int ends[2];

		if (pipe2(ends, O_CLOEXEC))
			throw SystemError("cannot make a pipe");

		Fd write_end(ends[1]);
		pipe_ = Fd(ends[0]);
		fcntl(pipe_, F_SETFL, O_NONBLOCK);
		// An inherited SIG_IGN would discard the exit status.
		std::signal(SIGCHLD, SIG_DFL);
		pid_ = spawn(command, write_end, signals.original_mask());
		exited_ = Fd(syscall(SYS_pidfd_open, pid_, 0));
		if (int error = errno; !exited_) {
			finish();
			throw SystemError("cannot watch " + command[0], error);
		}
	}

	Event wait(std::chrono::seconds limit)
	{
		for (auto deadline = Clock::now() + limit; Clock::now() < deadline;) {
			pollfd events[] = {{signals_.descriptor(), POLLIN, 0},
					   {exited_, POLLIN, 0},
					   {pipe_, POLLIN, 0}};

			poll(events, std::size(events), 250);
			if (events[2].revents)
				read_output();
			if (events[0].revents)
				return Event::Signal;
			if (events[1].revents)
				return Event::Exit;
		}
		return Event::Timeout;
	}

	void ask_to_end()
	{
		kill(-pid_, SIGTERM);
		wait(time_to_clean_up);
	}

	// The group's number is not reused until its leader is reaped.
	Completion finish()
	{
		int status = 0;

		kill(-pid_, SIGKILL);
		kill(pid_, SIGKILL);
		waitpid(pid_, &status, 0);
		read_output();
		return {describe(status), last_lines(output_)};
	}

private:
	// As much as a pipe holds.
	void read_output()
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
		output_.erase(0, output_.size() - std::min(output_.size(), kept_bytes));
	}

	bool echo_;
	Signals &signals_;
	pid_t pid_;
	Fd exited_;
	Fd pipe_;
	std::string output_;
};

} // namespace

Completion run_process(const Words &command, std::chrono::seconds timeout, bool echo,
		       Signals &signals)
{
	Process process(command, echo, signals);
	Process::Event event = process.wait(timeout);
	int signal = signals.take();

	if (event != Process::Event::Exit)
		process.ask_to_end();

	Completion completion = process.finish();
	if (signal)
		throw Interrupted{signal};
	if (event == Process::Event::Timeout)
		completion.failure = "timed out after " + std::to_string(timeout.count()) + " s";
	return completion;
}

} // namespace wirenic
