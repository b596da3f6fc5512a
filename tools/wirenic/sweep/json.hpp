// SPDX-License-Identifier: GPL-2.0
// A sweep's report as JSON, whose members are ABI, and the jobs of its guests, which are not.
#pragma once

#include "lookahead.hpp"
#include "report.hpp"

namespace wirenic {

std::string sweep_json(const SweepReport &report);
// Any number of them, one after another, from this release or an earlier one. Throws Error.
std::vector<SweepReport> parse_reports(const std::string &text);

std::string job_json(const Job &job);
Job parse_job(const std::string &text);

} // namespace wirenic
