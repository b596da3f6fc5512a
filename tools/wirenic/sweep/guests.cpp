// SPDX-License-Identifier: GPL-2.0
#include "guests.hpp"

#include "json.hpp"
#include "mailbox.hpp"
#include "process.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

constexpr std::chrono::milliseconds mail_interval{10};
// Beyond the command's own time, for cleaning up and for the probes of the check.
constexpr std::chrono::seconds time_to_answer{180};
// The first guest may have a kernel and a module to build.
constexpr std::chrono::hours time_to_boot{2};

Words guest_command(const SweepOptions &options, const std::string &directory)
{
	// Another wirenic may come first in the path, and not understand this one's jobs.
	const std::string self = std::filesystem::read_symlink("/proc/self/exe");
	Words words{self, "vm", "--timeout", "0"};

	append(words, options.vm.value_or(Words{}));
	append(words, {"--out", directory, "--", self, "sweep", "--work-for-host", "/run/out"});
	append(words, {"--timeout", std::to_string(options.timeout)});
	if (options.as_veth)
		append(words, {"--as-veth"});
	if (options.verbose || options.only)
		append(words, {"--verbose"});
	if (!options.artifacts.empty())
		append(words, {"--artifacts", options.artifacts});
	append(words, {"--"});
	append(words, options.command);
	return words;
}

} // namespace

// It is started for its first job, and again after it has died.
class Guests::Guest {
public:
	Guest(const SweepOptions &options, std::filesystem::path directory, const Signals &signals)
		: options_(options), directory_(std::move(directory)), mailbox_(directory_),
		  signals_(signals)
	{
		std::filesystem::create_directory(directory_);
	}

	bool is_idle() const { return !job_; }
	bool is_running() const { return vm_.has_value(); }

	void start(Job &job)
	{
		job_ = &job;
		if (vm_ && vm_->has_ended())
			vm_.reset();
		if (!vm_) {
			// The last guest may have answered as it was being ended.
			mailbox_.take(Mailbox::ready);
			mailbox_.take(Mailbox::answer);
			is_ready_ = false;
			vm_.emplace(guest_command(options_, directory_), true, signals_);
		}
		mailbox_.put(Mailbox::job, job_json(job));
		set_deadline();
	}

	// True if that has ended its job.
	bool look()
	{
		bool has_ended = vm_ && vm_->has_ended();

		if (!job_)
			return false;
		if (!is_ready_ && mailbox_.take(Mailbox::ready)) {
			is_ready_ = true;
			set_deadline();
		}
		if (std::optional<std::string> answer = mailbox_.take(Mailbox::answer))
			accept(parse_job(*answer));
		else if (has_ended)
			lose("the guest died");
		else if (std::chrono::steady_clock::now() > deadline_)
			lose("the guest hung");
		return !job_;
	}

private:
	void set_deadline()
	{
		deadline_ = std::chrono::steady_clock::now() +
			    (is_ready_ ? std::chrono::seconds(options_.timeout) + time_to_answer
				       : time_to_boot);
	}

	void accept(Job answer)
	{
		if (answer.outcome && !answer.outcome->artifacts.empty())
			answer.outcome->artifacts =
				mailbox_.artifacts() /
				std::filesystem::path(answer.outcome->artifacts).filename();
		job_->outcome = answer.outcome;
		job_->error = answer.error;
		job_ = nullptr;
	}

	// A test that crashes the kernel has failed, and the search goes on in a new guest.
	void lose(const std::string &reason)
	{
		vm_->end(std::chrono::seconds(10));

		Completion completion = vm_->finish();
		Outcome outcome{{reason}, completion.last_lines()};

		vm_.reset();
		if (!is_ready_)
			throw Error("cannot start a guest: wirenic vm ended with " +
				    (completion.failure.empty() ? "no word" : completion.failure));
		if (job_->step.purpose == Step::Purpose::Locate)
			outcome.why_not = reason;
		if (!options_.artifacts.empty())
			outcome.artifacts = Artifacts(mailbox_.artifacts())
						    .keep(job_->values, job_->step, outcome,
							  {"", completion.output});
		job_->outcome = outcome;
		job_ = nullptr;
	}

	const SweepOptions &options_;
	const std::filesystem::path directory_;
	const Mailbox mailbox_;
	const Signals &signals_;
	std::optional<Process> vm_;
	bool is_ready_ = false;
	Job *job_ = nullptr;
	std::chrono::steady_clock::time_point deadline_;
};

Guests::Guests(const Plan &plan, Signals &signals) : signals_(signals), lookahead_(plan)
{
	std::string name = std::filesystem::temp_directory_path() / "wirenic-sweep-XXXXXX";

	if (!plan.options.artifacts.empty())
		artifacts_.emplace(plan.options.artifacts);
	if (!mkdtemp(name.data()))
		throw SystemError("cannot make " + name);
	directory_ = name;
	for (uint32_t i = 0; i < plan.options.jobs; i++)
		guests_.push_back(std::make_unique<Guest>(plan.options,
							  directory_ / std::to_string(i), signals));
}

Guests::~Guests()
{
	guests_.clear();
	remove_files();
}

void Guests::remove_files() const
{
	std::error_code ignored;

	std::filesystem::remove_all(directory_, ignored);
}

// The most urgent job must not wait for a boot.
void Guests::give_out_jobs()
{
	std::vector<Guest *> idle;

	for (const auto &guest : guests_)
		if (guest->is_idle())
			idle.insert(guest->is_running() ? idle.begin() : idle.end(), guest.get());

	std::vector<Job *> jobs = lookahead_.more_jobs(idle.size());
	for (size_t i = 0; i < jobs.size(); i++)
		idle[i]->start(*jobs[i]);
}

Outcome Guests::run(const Values &values, const Step &step)
{
	std::optional<Outcome> outcome;

	for (bool has_news = true; !(outcome = lookahead_.take(values, step));) {
		if (std::exchange(has_news, false))
			give_out_jobs();
		signals_.throw_if_interrupted(mail_interval);
		for (const auto &guest : guests_)
			has_news |= guest->look();
	}
	if (artifacts_ && !outcome->artifacts.empty())
		outcome->artifacts = artifacts_->take_over(step, outcome->artifacts);
	return *outcome;
}

} // namespace wirenic
