// SPDX-License-Identifier: GPL-2.0
// Whole sweeps of imaginary commands, through the code that decides a real one.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tools/wirenic/profiles/lookup.hpp"
#include "tools/wirenic/sweep/refusals.hpp"
#include "tools/wirenic/sweep/sweep.hpp"

namespace wirenic {
namespace {

using Predicate = std::function<bool(const Values &)>;

Values values_of(const char *settings)
{
	return parse_values(split(settings));
}

// For a set, that it has these members.
bool has(const Values &values, const Values &part)
{
	return std::ranges::all_of(part, [&](const auto &wanted) {
		Value mask = wanted.first->kind == Key::Kind::Set ? wanted.second : ~Value{0};

		return (values.at(wanted.first) & mask) == wanted.second;
	});
}

Predicate under(const char *settings)
{
	return [part = values_of(settings)](const Values &values) { return has(values, part); };
}

Predicate below(const char *name, Value least)
{
	return [&key = key_named(name), least](const Values &values) {
		return values.at(&key) < least;
	};
}

bool never(const Values &)
{
	return false;
}

// These few stay fixed, so that the expected lists do not grow with the built-in profiles.
const Words few_profiles = split("default no-offload e1000e mlx5 gve virtio worst-case");

std::vector<Run> runs_of(const Words &profiles)
{
	std::vector<Run> runs;

	for (const std::string &name : profiles)
		runs.push_back({name, profile_named(name).values(), name});
	return runs;
}

struct Sweep {
	explicit Sweep(const Predicate &fails, uint32_t repeat = 1, uint32_t seed = 0,
		       std::vector<Run> runs = runs_of(few_profiles),
		       const Predicate &refuses = never, const std::vector<Values> &originals = {})
	{
		Offer offer = [&](const Values &values, const std::string &based_on) {
			return refuses(values) ? Outcome{{"not " + based_on}, "", 0, true}
					       : Outcome{};
		};
		Trial trial = [&](const Values &values, const Step &step) {
			if (Outcome offered = offer(values, step.based_on); offered.refused)
				return offered;
			steps.push_back(step);
			return fails(values) ? Outcome{{"failed"}, "<\xff\x1b\xc3\xa9&>\n"}
					     : Outcome{};
		};

		options.devices = {"B/b0"};
		options.command = {"sh", "-c", "echo 'it' $HOME", ""};
		options.repeat = repeat;
		report.runs = std::move(runs);
		for (size_t i = 0; i < report.runs.size(); i++)
			try_profile(report.runs, i, repeat, trial);
		report.diagnosis = diagnose(report.runs, repeat, seed, trial,
					    explain_refusals(report.runs, originals, offer));
	}

	SweepOptions options;
	SweepReport report{options, {}, {}};
	// Those in which the command ran.
	std::vector<Step> steps;
};

Words blame(const Predicate &fails, const Predicate &refuses = never,
	    const std::vector<Values> &originals = {})
{
	Sweep sweep(fails, 1, 0, runs_of(few_profiles), refuses, originals);
	Words lines;

	for (const Finding &finding : sweep.report.diagnosis.findings) {
		Values again = parse_settings(SweepReport::settings_for(finding)).values;

		lines.push_back(changes_text(finding.cause) + ": " + join(finding.profiles));
		EXPECT_EQ(refuses(again), finding.outcome.refused);
		EXPECT_TRUE(refuses(again) || fails(again));
		EXPECT_TRUE(finding.repeatable());
	}
	EXPECT_EQ(sweep.report.diagnosis.unexplained, Words{});
	return lines;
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
	Sweep sweep(std::not_fn(under("stamp-filters all")), 1, 0, runs_of({"mlx5", "i40e"}));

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
	Sweep sweep(never, 1, 0, runs_of(few_profiles), below("max-mtu", 9000));

	EXPECT_EQ(sweep.steps.size(), few_profiles.size());
	EXPECT_EQ(sweep.steps.back().based_on, "gve");
	EXPECT_EQ(sweep.report.diagnosis.findings.at(0).outcome.reasons, Words{"not gve"});
	EXPECT_STREQ(sweep.report.verdict(), "cause");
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
		Sweep sweep(never, repeat);

		ASSERT_EQ(sweep.steps.size(), repeat * few_profiles.size());
		EXPECT_EQ(sweep.steps.front().runs_left, sweep.steps.size() - 1);
		EXPECT_EQ(sweep.steps.back().runs_left, 0U);
		EXPECT_STREQ(sweep.report.verdict(), "passed");
	}
}

TEST(Verdict, ASureCauseTakesFewRuns)
{
	Sweep sweep(under("pad garbage"));

	EXPECT_EQ(sweep.steps.at(few_profiles.size()).subject, "worst-case");
	EXPECT_LE(sweep.steps.size(), few_profiles.size() + 25);
	EXPECT_STREQ(sweep.report.verdict(), "cause");
}

TEST(Verdict, AFailureThatDoesNotRepeatIsFlaky)
{
	int runs = 0;
	Sweep sweep([&](const Values &) { return ++runs == 3; });
	const Diagnosis &diagnosis = sweep.report.diagnosis;

	EXPECT_STREQ(sweep.report.verdict(), "flaky");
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

		EXPECT_STREQ(sweep.report.verdict(), "flaky") << period;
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
	const std::vector<Run> runs = runs_of(sound_profile_names());
	Score score;

	for (uint32_t seed = 0; seed < 200; seed++) {
		const Values &cause = causes[seed % std::size(causes)];
		std::mt19937 random(~seed);
		auto happens = [&](double rate) { return random() < rate * 0x1p32; };
		auto fails = [&](const Values &values) {
			return happens(chance) || (has(values, cause) && happens(bite));
		};
		Sweep sweep(fails, repeat, seed, runs);
		const std::vector<Finding> &findings = sweep.report.diagnosis.findings;

		if (!findings.empty()) {
			bool right = bite > 0 && findings.size() == 1 &&
				     values_given(findings[0].cause) == cause;

			(right ? score.right : score.wrong)++;
		}
		score.runs += sweep.steps.size();
	}
	std::printf("# %u right, %u wrong, %zu runs a sweep of %zu profiles\n", score.right,
		    score.wrong, score.runs / 200, runs.size());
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

TEST(Report, TheCommandToReproduceIsQuotedForAShell)
{
	Sweep sweep(under("pad zero"));

	EXPECT_EQ(sweep.report.command_for(sweep.report.diagnosis.findings.at(0)),
		  "wirenic sweep --only 'profile default rx-csum unnecessary pad zero' B/b0 -- "
		  "sh -c 'echo '\\''it'\\'' $HOME' ''");
}

TEST(Report, JunitNamesTheMembersOfASet)
{
	std::string xml = Sweep(under("reset-on mtu")).report.junit();

	EXPECT_NE(xml.find(R"(<failure message="cause: reset-on mtu; failed">)"), xml.npos) << xml;
}

TEST(Report, GivesThePlaceOrSaysInOneLineWhyNot)
{
	Sweep sweep(under("pad zero"));
	CheckReport &check = sweep.report.diagnosis.findings.at(0).check.emplace();

	check.error = "no BTF\nhere";
	EXPECT_PRED_FORMAT2(testing::IsSubstring, "\n  place      not found: no BTF here\n",
			    sweep.report.text());

	Symbol &culprit = check.faults.emplace_back().blame.emplace().culprit;

	culprit.name = "<nat>";
	culprit.prog_id = 7;
	EXPECT_PRED_FORMAT2(testing::IsSubstring,
			    "\n  place      BPF program &#60;nat&#62; (ID 7): csum-complete\n",
			    sweep.report.junit());
}

TEST(Report, JunitIsWellFormedWhateverTheCommandPrints)
{
	std::string xml = Sweep(under("pad garbage")).report.junit();

	for (const char *part : {R"( tests="7" failures="1")", R"( name="gve" time="0.000"/>)",
				 R"(<failure message="cause: pad garbage; failed">)",
				 "<system-out>&#60;??\xc3\xa9&#38;&#62;\n</system-out>"})
		EXPECT_NE(xml.find(part), xml.npos) << part << " is not in " << xml;
}

} // namespace
} // namespace wirenic
