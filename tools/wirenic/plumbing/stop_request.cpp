// SPDX-License-Identifier: GPL-2.0
#include "stop_request.hpp"

#include <unistd.h>

namespace wirenic {
namespace {

volatile std::sig_atomic_t first_signal, overdue;

void note_request(int signal)
{
	if (first_signal)
		return;
	first_signal = signal;
	alarm(1);
}

void note_overdue(int /*signal*/)
{
	overdue = true;
	alarm(1);
}

} // namespace

StopRequest::StopRequest()
{
	catch_signal(SIGALRM, note_overdue);
	for (int signal : {SIGINT, SIGTERM, SIGHUP}) {
		struct sigaction action = {};

		// nohup, and a shell's "&", ignore some on purpose.
		if (!sigaction(signal, nullptr, &action) && action.sa_handler != SIG_IGN)
			catch_signal(signal, note_request);
	}
}

StopRequest::~StopRequest()
{
	alarm(0);
	for (const auto &[signal, action] : original_)
		sigaction(signal, &action, nullptr);
	first_signal = 0;
	overdue = false;
}

void StopRequest::catch_signal(int signal, void (*handler)(int))
{
	struct sigaction action = {};

	action.sa_handler = handler;
	sigaction(signal, &action, &original_[signal]);
}

int StopRequest::signal()
{
	return first_signal;
}

bool StopRequest::is_overdue()
{
	return overdue;
}

} // namespace wirenic
