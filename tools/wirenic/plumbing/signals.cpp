// SPDX-License-Identifier: GPL-2.0
#include "signals.hpp"

#include <poll.h>
#include <sys/signalfd.h>

#include "error.hpp"

namespace wirenic {

Signals::Signals()
{
	sigset_t held;

	sigemptyset(&held);
	for (int signal : {SIGINT, SIGTERM, SIGQUIT, SIGPIPE})
		sigaddset(&held, signal);
	// A blocked signal is queued even if it is ignored, which would defeat nohup.
	if (struct sigaction hangup{};
	    !sigaction(SIGHUP, nullptr, &hangup) && hangup.sa_handler != SIG_IGN)
		sigaddset(&held, SIGHUP);

	pending_ = Fd(signalfd(-1, &held, SFD_NONBLOCK | SFD_CLOEXEC));
	if (!pending_ || sigprocmask(SIG_BLOCK, &held, &original_))
		throw SystemError("cannot catch signals");
}

Signals::~Signals()
{
	while (take())
		;
	sigprocmask(SIG_SETMASK, &original_, nullptr);
}

bool Signals::wait(std::chrono::milliseconds time) const
{
	pollfd signal{pending_, POLLIN, 0};

	return poll(&signal, 1, time.count()) > 0;
}

int Signals::take()
{
	signalfd_siginfo info{};

	return read(pending_, &info, sizeof(info)) > 0 ? info.ssi_signo : 0;
}

void Signals::throw_if_interrupted(std::chrono::milliseconds time)
{
	if (wait(time))
		throw Interrupted{take()};
}

} // namespace wirenic
