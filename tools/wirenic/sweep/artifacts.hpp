// SPDX-License-Identifier: GPL-2.0
// The folders of --artifacts.
#pragma once

#include <filesystem>

#include "driver/uapi/wirenic_sweep.h"
#include "trial.hpp"

namespace wirenic {

// What is known of a run beside its outcome.
struct RunRecord {
	std::string output;
	std::string kernel_log = {};
	// None if the guest that made the run has died.
	Counters counters = {};
	std::vector<wirenic_kept_frame> frames = {};
};

class Artifacts {
public:
	// Makes the directory. What it holds already is left alone.
	explicit Artifacts(std::filesystem::path directory);

	// These return the new folder.
	std::string keep(const Values &values, const Step &step, const Outcome &outcome,
			 const RunRecord &record);
	std::string take_over(const Step &step, const std::filesystem::path &folder);

private:
	std::filesystem::path new_folder(const Step &step);

	std::filesystem::path directory_;
	uint32_t number_ = 0;
};

} // namespace wirenic
