// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "simulated_sweep.hpp"

namespace wirenic {
namespace {

using namespace simulated;

Plan refusing(const Predicate &refuses, const std::vector<Values> &originals = {})
{
	Plan plan = plan_of();

	plan.originals = originals;
	plan.offer = [refuses](const Values &values, const std::string &based_on) {
		return refuses(values) ? Outcome{{"not " + based_on}, "", 0, true} : Outcome{};
	};
	return plan;
}

Words blame(const Predicate &fails, const Predicate &refuses = never,
	    const std::vector<Values> &originals = {})
{
	Sweep sweep(fails, refusing(refuses, originals));

	for (const Finding &finding : sweep.report.diagnosis.findings) {
		Values again = parse_settings(finding.set).values;

		EXPECT_EQ(refuses(again), finding.outcome.refused);
		EXPECT_TRUE(refuses(again) || fails(again));
		EXPECT_TRUE(finding.repeatable);
	}
	EXPECT_EQ(sweep.report.diagnosis.unexplained, Words{});
	return causes_in(sweep.report);
}

TEST(Verdict, NamesASettingThatIsADefault)
{
	EXPECT_EQ(blame(under("rx-csum complete")),
		  Words{"rx-csum complete: default mlx5 worst-case"});
}

TEST(Verdict, NamesSettingsThatFailOnlyTogether)
{
	EXPECT_EQ(blame(under("tx-min-mss 88 gro on")), Words{"tx-min-mss 88 gro on: gve"});
}

TEST(Verdict, FindsASecondCauseBehindTheFirst)
{
	EXPECT_EQ(blame([](const Values &values) {
			  return under("rx-csum complete")(values) || under("pad garbage")(values);
		  }),
		  (Words{"rx-csum complete: default mlx5 worst-case", "pad garbage: worst-case"}));
}

TEST(Verdict, NarrowsAgainstAProfileWhenTheForgivingSettingsFail)
{
	EXPECT_EQ(blame(under("pad off")), Words{"pad off: virtio"});
}

TEST(Verdict, NamesTheMembersOfASetThatMatter)
{
	EXPECT_EQ(blame(under("reset-on mtu")), Words{"reset-on mtu: e1000e mlx5"});
	EXPECT_EQ(blame(under("reset-on rings,xsk")), Words{"reset-on rings,xsk: gve"});
	EXPECT_EQ(blame(under("fixed-offloads lro")),
		  Words{"fixed-offloads lro: e1000e gve virtio"});
}

TEST(Verdict, FindsASecondMemberBehindTheFirst)
{
	Words lines = blame([](const Values &values) {
		return under("lacks address")(values) || under("lacks pause")(values);
	});

	std::ranges::sort(lines);
	EXPECT_EQ(lines, (Words{"lacks address: gve", "lacks pause: gve virtio"}));
}

TEST(Verdict, NamesAMemberThatIsMissing)
{
	Sweep sweep(std::not_fn(under("stamp-filters all")), plan_of({"mlx5", "i40e"}));

	EXPECT_NE(sweep.report.text().find("\nCause: stamp-filters without all\n"),
		  std::string::npos);
}

TEST(Verdict, NamesASettingThatTheLinkRefuses)
{
	EXPECT_EQ(blame(never, below("max-mtu", 9500)),
		  (Words{"max-mtu 9212: e1000e", "max-mtu 8896: gve"}));
	EXPECT_EQ(blame(never, under("xdp-lacks native")), Words{"xdp-lacks native: e1000e"});
}

TEST(Verdict, ARefusalTakesOneRunForTheRestOfItsProfile)
{
	Sweep sweep(never, refusing(below("max-mtu", 9000)));

	EXPECT_EQ(sweep.steps.size(), few_profiles.size());
	EXPECT_EQ(sweep.steps.back().based_on, "gve");
	EXPECT_EQ(sweep.report.diagnosis.findings.at(0).outcome.reasons, Words{"not gve"});
	EXPECT_EQ(sweep.report.verdict(), "cause");
}

TEST(Verdict, ARefusalHidesNoOtherCause)
{
	EXPECT_EQ(blame(under("tx-min-mss 88"), below("max-mtu", 9000)),
		  (Words{"max-mtu 8896: gve", "tx-min-mss 88: gve"}));
	EXPECT_EQ(blame(std::not_fn(never), below("max-mtu", 9000)),
		  (Words{"max-mtu 8896: gve", ": " + join(few_profiles)}));
}

TEST(Verdict, ALinkMayRefuseTheDefaults)
{
	EXPECT_EQ(blame(never, below("rx-ring-max", 8192), {profile_named("mlx5").values()}),
		  (Words{"rx-ring-max 4096: default no-offload e1000e gve worst-case",
			 "rx-ring-max 256: virtio"}));
}

TEST(Verdict, BlamesNoSettingWhenNothingPasses)
{
	EXPECT_EQ(blame([](const Values &) { return true; }), Words{": " + join(few_profiles)});
}

TEST(Verdict, ASoundCommandTakesOneRunAProfile)
{
	for (uint32_t repeat : {1, 5}) {
		Sweep sweep(never, plan_of(few_profiles, repeat));

		ASSERT_EQ(sweep.steps.size(), repeat * few_profiles.size());
		EXPECT_EQ(sweep.steps.front().runs_left, sweep.steps.size() - 1);
		EXPECT_EQ(sweep.steps.back().runs_left, 0U);
		EXPECT_EQ(sweep.report.verdict(), "passed");
	}
}

TEST(Verdict, ASureCauseTakesFewRuns)
{
	Sweep sweep(under("pad garbage"));

	EXPECT_EQ(sweep.steps.at(few_profiles.size()).subject, "worst-case");
	EXPECT_LE(sweep.steps.size(), few_profiles.size() + 25);
	EXPECT_EQ(sweep.report.verdict(), "cause");
}

TEST(Verdict, AFailureThatDoesNotRepeatIsFlaky)
{
	int runs = 0;
	Sweep sweep([&](const Values &) { return ++runs == 3; });
	const Diagnosis &diagnosis = sweep.report.diagnosis;

	EXPECT_EQ(sweep.report.verdict(), "flaky");
	EXPECT_EQ(diagnosis.unexplained, Words{"e1000e"});
	EXPECT_EQ(diagnosis.background, (Counts{1, uint32_t(runs)}));
	EXPECT_LE(runs, few_profiles.size() + 6);
	EXPECT_NE(sweep.report.text().find("\nFlaky: "), std::string::npos);
}

// What one run leaves behind may break the next, so failures need not be independent.
TEST(Verdict, APatternInTimeIsNoCause)
{
	for (unsigned period : {2, 3, 8, 30, 1000}) {
		unsigned runs = 0;
		auto fails = [&](const Values &) {
			return (runs++ + period / 2 - 3) % period >= period / 2;
		};
		Sweep sweep(fails);

		EXPECT_EQ(sweep.report.verdict(), "flaky") << period;
		EXPECT_LE(runs, few_profiles.size() + run_limit(1));
	}
}

struct Score {
	// Sweeps that named the cause and nothing else, and those that named something else.
	unsigned right = 0;
	unsigned wrong = 0;
	size_t runs = 0;
};

// Each cause is in one profile, in a few or in most, is two settings together, or is in a set.
Score score_200_sweeps(double chance, double bite, uint32_t repeat)
{
	const Values causes[] = {values_of("pad garbage"),	    values_of("rx-layout paged"),
				 values_of("rx-csum complete"),	    values_of("gro on"),
				 values_of("tx-min-mss 88 gro on"), values_of("reset-on mtu")};
	Plan plan = plan_of(sound_profile_names(), repeat);
	Score score;

	for (uint32_t seed = 0; seed < 200; seed++) {
		const Values &cause = causes[seed % std::size(causes)];
		std::mt19937 random(~seed);
		auto happens = [&](double rate) { return random() < rate * 0x1p32; };
		auto fails = [&](const Values &values) {
			return happens(chance) || (has(values, cause) && happens(bite));
		};

		plan.seed = seed;

		Sweep sweep(fails, plan);
		const std::vector<Finding> &findings = sweep.report.diagnosis.findings;

		if (!findings.empty()) {
			bool right = bite > 0 && findings.size() == 1 &&
				     values_given(findings[0].cause) == cause;

			(right ? score.right : score.wrong)++;
		}
		score.runs += sweep.steps.size();
	}
	std::printf("# %u right, %u wrong, %zu runs a sweep of %zu profiles\n", score.right,
		    score.wrong, score.runs / 200, plan.runs.size());
	return score;
}

TEST(Verdict, ChanceIsHardlyEverBlamedOnASetting)
{
	Score score = score_200_sweeps(0.2, 0, 1);

	EXPECT_LE(score.wrong, 2U);
	EXPECT_LE(score.runs / 200, 4 * sound_profile_names().size());
}

TEST(Verdict, ARealCauseIsFound)
{
	EXPECT_EQ(score_200_sweeps(0, 1, 1).right, 200U);
}

TEST(Verdict, AlsoAmongFailuresByChance)
{
	EXPECT_GE(score_200_sweeps(0.2, 1, 1).right, 195U);
}

TEST(Verdict, RepeatsFindOneThatBitesHalfOfTheTime)
{
	EXPECT_GE(score_200_sweeps(0, 0.5, 5).right, 180U);
}

// Of the changes that a quick sweep meets, in a test that fails exactly with that one.
TEST(Verdict, AQuickSweepNamesASteadyCauseWithin25Runs)
{
	Plan plan = plan_of(quick_profile_names());
	size_t most = 0;
	Changes all;

	plan.options.as_veth = true;
	for (const auto &run : plan.runs)
		all.merge(changes_from(forgiving_values(), run.values));
	for (const Change &change : all) {
		plan.seed++;

		Sweep sweep([&](const Values &values) { return holds(values, {change}); }, plan);
		const std::vector<Finding> &findings = sweep.report.diagnosis.findings;

		ASSERT_EQ(findings.size(), 1U) << changes_text({change});
		EXPECT_EQ(findings[0].cause, Changes{change});
		EXPECT_LE(sweep.steps.size(), 25U) << changes_text({change});
		most = std::max(most, sweep.steps.size());
	}
	std::printf("# %zu causes, in at most %zu runs\n", all.size(), most);
}

Trial skipping(const Predicate &skips, const Predicate &fails)
{
	return [=](const Values &values, const Step &step) {
		return skips(values) ? Outcome{.skipped = true} : failing(fails)(values, step);
	};
}

TEST(Verdict, ASkipIsNeitherAPassNorAFailure)
{
	SweepReport some = Sweep(skipping(under("gro on"), never), plan_of()).report;
	SweepReport all =
		Sweep(skipping(std::not_fn(never), never), plan_of(few_profiles, 3)).report;

	EXPECT_EQ(some.verdict(), "passed");
	EXPECT_EQ(some.text(), "3 passed, 0 failed, 4 skipped\n");
	EXPECT_EQ(all.verdict(), "skipped");
	EXPECT_FALSE(all.passed());
}

TEST(Verdict, WhatLetsTheCommandRunAtAllIsNoCause)
{
	Predicate lacks_ptp = under("ptp off");
	Plan plan = plan_of(sound_profile_names());

	EXPECT_EQ(causes_in(Sweep(skipping(lacks_ptp, under("rx-csum complete")), plan).report),
		  Words{"rx-csum complete: mlx5"});
	EXPECT_EQ(Sweep(skipping(lacks_ptp, std::not_fn(never)), plan).report.verdict(), "failed");
}

// The control is the only run without settings.
SweepReport with_control(const Predicate &fails, const Outcome &on_veth)
{
	Plan plan = plan_of();

	plan.options.as_veth = true;
	return plan.carry_out([&](const Values &values, const Step &step) {
		return values.empty() ? on_veth : failing(fails)(values, step);
	});
}

TEST(Verdict, FailingOnVethTooIsAVerdictOfItsOwn)
{
	const Predicate always = std::not_fn(never);

	EXPECT_EQ(with_control(always, {{"no"}}).verdict(), "fails-on-veth");
	EXPECT_EQ(with_control(always, {}).verdict(), "failed");
	EXPECT_EQ(with_control(always, {.why_not = "it was on"}).control_text(),
		  "The control on real veth was not run: it was on\n");
	EXPECT_EQ(with_control(under("pad garbage"), {{"no"}}).verdict(), "cause");
	EXPECT_FALSE(with_control(never, {{"no"}}).control);
}

} // namespace
} // namespace wirenic
