// SPDX-License-Identifier: GPL-2.0
#include "worker.hpp"

#include "json.hpp"
#include "mailbox.hpp"
#include "runner.hpp"

namespace wirenic {

void work_for_host(SweepOptions options, const std::string &directory)
{
	constexpr std::chrono::milliseconds mail_interval{25};
	const Mailbox mailbox(directory);

	if (!options.artifacts.empty())
		options.artifacts = mailbox.artifacts();

	Signals signals;
	Runner runner(options, signals);

	mailbox.put(Mailbox::ready, "");
	for (;;) {
		std::optional<std::string> text = mailbox.take(Mailbox::job);

		if (!text) {
			signals.throw_if_interrupted(mail_interval);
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
