// SPDX-License-Identifier: GPL-2.0
// Shards, and jobs side by side, against the plain sweep.
#include <gtest/gtest.h>

#include <random>

#include "simulated_sweep.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/sweep/json.hpp"
#include "tools/wirenic/sweep/merge.hpp"

namespace wirenic {
namespace {

using namespace simulated;

// One passes, one always fails, and one fails under the settings closest to veth's and most others.
std::vector<Predicate> assorted_commands()
{
	return {never,
		std::not_fn(never),
		std::not_fn(under("pad garbage")),
		under("rx-layout paged"),
		under("tx-min-mss 88 gro on"),
		[](const Values &values) {
			return under("rx-csum complete")(values) || under("reset-on xsk")(values);
		}};
}

std::vector<SweepReport> shards_of(const Predicate &fails, uint32_t count, Plan plan = plan_of())
{
	std::string stored;

	for (uint32_t index = count; index; index--) {
		plan.options.shard = {index, count};
		stored += sweep_json(Sweep(fails, plan).report);
	}
	return parse_reports(stored);
}

TEST(Shards, GiveTheVerdictOfThePlainSweep)
{
	for (const Predicate &fails : assorted_commands()) {
		SweepReport plain = Sweep(fails).report;

		for (uint32_t count : {2, 7}) {
			SweepReport merged = merge_shards(shards_of(fails, count));

			EXPECT_EQ(merged.verdict(), plain.verdict());
			EXPECT_EQ(causes_in(merged), causes_in(plain));
			for (size_t i = 0; i < plain.runs.size(); i++)
				EXPECT_EQ(merged.tap_result(i), plain.tap_result(i));
		}
	}
}

std::string complaint_about(const std::vector<SweepReport> &shards)
{
	try {
		return merge_shards(shards).verdict();
	} catch (const Error &error) {
		return error.what();
	}
}

TEST(Shards, MustAllBeThereAndOfOneSweep)
{
	const std::vector<SweepReport> all = shards_of(never, 3);
	SweepReport stranger = all[0];

	stranger.options.command = {"other"};
	EXPECT_EQ(complaint_about({all[0], all[2]}),
		  "shard 2/3 is missing, so there is no verdict");
	EXPECT_EQ(complaint_about({all[1]}), "shards 1/3, 3/3 are missing, so there is no verdict");
	EXPECT_EQ(complaint_about({all[0], all[1], all[2], all[1]}), "shard 2/3 was given twice");
	EXPECT_EQ(complaint_about({stranger, all[1], all[2]}),
		  "shards 1/3 and 3/3 are of different sweeps: their commands differ");
}

TEST(Shards, OneThatFailsUnderEverythingPointsToItsMachine)
{
	SweepReport merged =
		merge_shards({shards_of(never, 2)[0], shards_of(std::not_fn(never), 2)[1]});

	EXPECT_TRUE(merged.text().ends_with("so suspect that machine.\n")) << merged.text();
}

TEST(Shards, AProfileThatForbidsTheLinkFailsEvenIfItComesFirst)
{
	Plan plan = plan_of({"default", "genet"});

	plan.options.shard = {2, 2};
	EXPECT_EQ(causes_in(plan.carry_out([](const Values &values, const Step &) {
			  return Outcome{.made_no_link = below("max-mtu", 9000)(values)};
		  })),
		  Words{"max-mtu 1500: genet"});
}

// Guests that finish their jobs in a random order, or else all at once, in rounds.
struct SideBySide {
	SideBySide(const Predicate &fails, const Plan &plan, size_t guests, bool in_rounds)
	{
		Lookahead lookahead(plan);
		std::vector<Job *> running;
		std::mt19937 random(guests);

		report = plan.carry_out([&](const Values &values, const Step &step) {
			for (;; rounds++) {
				if (std::optional<Outcome> outcome = lookahead.take(values, step))
					return *outcome;
				for (Job *job : lookahead.more_jobs(guests - running.size()))
					running.push_back(job);
				std::ranges::shuffle(running, random);
				for (size_t left = in_rounds ? running.size() : 1; left; left--) {
					Job &job = *running.at(running.size() - 1),
					    sent = parse_job(job_json(job));

					job.outcome = failing(fails)(sent.values, sent.step);
					running.pop_back();
				}
			}
		});
	}

	SweepReport report;
	size_t rounds = 0;
};

TEST(Jobs, GiveTheReportOfThePlainSweep)
{
	for (const Predicate &fails : assorted_commands())
		EXPECT_EQ(sweep_json(SideBySide(fails, plan_of(), 3, false).report),
			  sweep_json(Sweep(fails).report));
}

TEST(Jobs, KeepTwoGuestsBusyInTheSearchToo)
{
	const Plan plan = plan_of(sound_profile_names());
	const Predicate fails = std::not_fn(under("rx-layout linear"));

	EXPECT_EQ(SideBySide(never, plan, 2, true).rounds, plan.runs.size() / 2);
	EXPECT_LE(SideBySide(fails, plan, 2, true).rounds, 0.55 * Sweep(fails, plan).steps.size());
}

} // namespace
} // namespace wirenic
