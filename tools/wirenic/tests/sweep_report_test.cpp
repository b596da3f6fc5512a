// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include "simulated_sweep.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/sweep/json.hpp"

namespace wirenic {
namespace {

using namespace simulated;
using testing::IsSubstring;

TEST(Report, TheCommandToReproduceIsQuotedForAShell)
{
	Sweep sweep(under("pad zero"));

	EXPECT_EQ(sweep.report.diagnosis.findings.at(0).reproduce,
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
	Finding &finding = sweep.report.diagnosis.findings.at(0);

	finding.why_no_place = "no BTF";
	EXPECT_PRED_FORMAT2(IsSubstring, "\n  place      not found: no BTF\n", sweep.report.text());

	finding.why_no_place.clear();
	finding.places = {{"BPF program <nat> (ID 7): csum-complete", "{}"}};
	EXPECT_PRED_FORMAT2(IsSubstring,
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

TEST(Report, TheCommandCannotBreakOutOfMarkdown)
{
	Outcome outcome{{"a | b `c` <i>"}, "```\n# heading\r```` \xff\n"};
	std::string text =
		Sweep([&](auto &, auto &) { return outcome; }, plan_of({"gve"})).report.markdown();

	EXPECT_PRED_FORMAT2(IsSubstring, "\n`````text\nNo setting is the cause", text);
	EXPECT_PRED_FORMAT2(IsSubstring, "# heading?```` ?\n", text);
	EXPECT_PRED_FORMAT2(IsSubstring, "| **failed** | 0 | `` a / b `c` <i> `` |\n", text);
}

SweepReport after_counting(const Counters &some)
{
	Counters counters = some;

	counters.insert(
		{{"wire_frames", 0}, {"wire_housekeeping_frames", 0}, {"ends_by_others", 0}});
	for (const Behaviour &behaviour : all_behaviours())
		for (const std::string &name : split(behaviour.counters))
			counters.emplace(name, 0);
	return plan_of({"gve", "bnxt"}).carry_out([&](auto &, auto &) {
		return Outcome{.coverage = Coverage::of(counters)};
	});
}

TEST(Report, SaysWhatTheTrafficMetAndWhatToSend)
{
	std::string text =
		after_counting({{"wire_frames", 9}, {"rx_gro_hw_frames", 2}, {"rx_lro_frames", 3}})
			.text();

	EXPECT_PRED_FORMAT2(IsSubstring,
			    "Covered, by 18 frames:\n  coalescing    10 frames merged by the "
			    "NIC\nNot covered:\n  padding       send ",
			    text);
	EXPECT_TRUE(text.ends_with("\n\n2 passed, 0 failed\n")) << text;
}

TEST(Report, HousekeepingIsNoTraffic)
{
	SweepReport report = after_counting({{"wire_housekeeping_frames", 4}});

	EXPECT_TRUE(report.text().starts_with("No frame crossed a swept link, but for ARP"));
	EXPECT_EQ(report.coverage().not_met().size(), all_behaviours().size());
}

TEST(Report, IsTheSameAfterBeingStored)
{
	Plan plan = plan_of({"mlx5", "i40e", "e1000e", "bnxt"});
	auto fails = [](const Values &values) {
		return !under("stamp-filters all")(values) || under("reset-on rss")(values);
	};

	plan.options.as_veth = true;

	SweepReport report = plan.carry_out([&](const Values &values, const Step &) {
		return Outcome{.reasons = values.empty() || fails(values) ? Words{"no"} : Words{},
			       .output = "line\n",
			       .coverage = {3, 1, 2, {{"vlans", 2}, {"xdp", 0}}},
			       .removed = {"link a0"},
			       .artifacts = "here",
			       .places = {{"f(): lengths", R"({"rule": "lengths"})"}}};
	});
	SweepReport again = parse_reports(sweep_json(report)).at(0);

	ASSERT_EQ(causes_in(report),
		  (Words{"stamp-filters without all: i40e", "reset-on rss: bnxt"}));
	EXPECT_EQ(sweep_json(again), sweep_json(report));
	EXPECT_EQ(again.text(), report.text());
	EXPECT_EQ(again.junit(), report.junit());
}

TEST(Report, OneOfTheFirstReleaseOpens)
{
	SweepReport report = parse_reports(R"({"passed": false,
		"runs": [{"profile": "gve", "passed": false, "seconds": 0.1,
			  "reasons": ["exit status 1"], "output": "no\n"}],
		"findings": [{"cause": {"rx-layout": "paged"}, "profiles": ["gve"],
			      "repeatable": false, "reasons": ["exit status 1"], "output": "no\n",
			      "set": ["rx-layout", "paged"], "reproduce": "wirenic sweep"}]})")
				     .at(0);

	EXPECT_EQ(report.verdict(), "cause");
	EXPECT_FALSE(report.diagnosis.findings.at(0).repeatable);
	EXPECT_EQ(report.text(),
		  "0 passed, 1 failed\n\nCause: rx-layout paged\n  profiles   gve\n"
		  "  failure    exit status 1\n  output     no\n  reproduce  wirenic sweep\n");
}

TEST(Report, OtherJsonIsRefused)
{
	std::string whole = sweep_json(Sweep(never).report), other_shard = whole;

	other_shard.replace(whole.find("\"count\": 1"), 10, "\"count\": 2");
	for (const std::string &text : Words{"[]", "{}", "7", R"({"runs": [], "findings": []})",
					     whole.substr(0, 99), whole + "x", other_shard})
		EXPECT_THROW(parse_reports(text), Error) << text;
}

} // namespace
} // namespace wirenic
