// SPDX-License-Identifier: GPL-2.0
#include "worker.hpp"

#include <poll.h>

#include "json.hpp"
#include "mailbox.hpp"
#include "runner.hpp"

namespace wirenic {

void work_for_host(SweepOptions options, const std::string &directory)
{
	constexpr int ms_between_looks = 25;
	const Mailbox mailbox(directory);

	if (!options.artifacts.empty())
		options.artifacts = mailbox.artifacts();

	Signals signals;
	Runner runner(options, signals);

	mailbox.put(Mailbox::ready, "");
	for (;;) {
		pollfd signal{signals.descriptor(), POLLIN, 0};
		std::optional<std::string> text = mailbox.take(Mailbox::job);

		if (!text) {
			if (poll(&signal, 1, ms_between_looks) > 0)
				throw Interrupted{signals.take()};
			continue;
		}

		Job job = parse_job(*text);
		try {
			job.outcome = runner.run(job.values, job.step);
		} catch (const std::exception &error) {
			job.error = error.what();
		}
		mailbox.put(Mailbox::answer, job_json(job));
	}
}

} // namespace wirenic
