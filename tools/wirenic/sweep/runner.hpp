// SPDX-License-Identifier: GPL-2.0
// Runs the command on this machine, and judges each run.
#pragma once

#include "artifacts.hpp"
#include "descendants.hpp"
#include "kernel_log.hpp"
#include "options.hpp"
#include "targets.hpp"
#include "tools/wirenic/links/as_veth.hpp"
#include "tools/wirenic/plumbing/signals.hpp"

namespace wirenic {

class Runner {
public:
	// The signals must outlast it, so that none cuts the restoring of the links short.
	Runner(const SweepOptions &options, Signals &signals);

	std::vector<Values> originals() const { return targets_->originals(); }
	// Gives the links the values. The outcome says if they refuse.
	Outcome offer(const Values &values, const std::string &based_on);
	Outcome run(const Values &values, const Step &step);
	// For the parent of a sweep that was killed, perhaps in the middle of a run.
	void clean_up_after_sigkill(const std::set<pid_t> &spared);

private:
	Outcome run_test(const Values &values, const Step &step);
	Outcome run_checked(const Values &values, const Step &step);
	Outcome run_on_veth(const Step &step);
	Outcome run_command(const Values &values, const Step &step);

	const SweepOptions &options_;
	Signals &signals_;
	std::optional<Artifacts> artifacts_;
	std::unique_ptr<Targets> targets_;
	std::optional<AsVeth> as_veth_;
	KernelLog log_;
};

} // namespace wirenic
