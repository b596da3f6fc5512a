// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/profiles/profiles.hpp"
#include "tools/wirenic/sweep/descendants.hpp"
#include "tools/wirenic/sweep/kernel_log.hpp"
#include "tools/wirenic/sweep/narrow.hpp"
#include "tools/wirenic/sweep/process.hpp"

namespace wirenic {
namespace {

using namespace std::chrono_literals;

Changes changes_for(const char *settings)
{
	return changes_from(profile_defaults(), parse_values(split(settings)));
}

TEST(Changes, ASetChangesMemberByMember)
{
	const Changes changes = changes_for("pad off reset-on mtu,rings stamp-filters v2-event");
	const Changes mtu = changes_for("reset-on mtu");

	EXPECT_EQ(changes.size(), 5U);
	EXPECT_EQ(changes_text(changes),
		  "pad off stamp-filters v2-event without all reset-on mtu,rings");
	EXPECT_EQ(changes_text(changes_for("stamp-filters none")), "stamp-filters without all");
	EXPECT_TRUE(holds(parse_values(split("reset-on up,mtu")), mtu));
	EXPECT_FALSE(holds(parse_values(split("reset-on up,rings")), mtu));
	EXPECT_EQ(changed(parse_values(split("reset-on up")), mtu),
		  parse_values(split("reset-on up,mtu")));
}

TEST(Changes, TheGrantedFiltersChangeAsAWhole)
{
	const Values none = profile_defaults();
	const Changes changes = changes_from(parse_values(split("stamp-grants all,v2-event")),
					     parse_values(split("stamp-grants v2-event")));

	EXPECT_EQ(changes_text(changes), "stamp-grants v2-event");
	EXPECT_FALSE(holds(none, changes));
}

// Narrows to the cause, and returns the number of runs that it took.
unsigned runs_to_find(const Changes &all, const Changes &cause)
{
	unsigned runs = 0;

	EXPECT_EQ(narrow(all,
			 [&](const Changes &changes) {
				 runs++;
				 return std::ranges::includes(changes, cause);
			 }),
		  cause);
	return runs;
}

TEST(Narrow, FindsExactlyTheChangesThatFailTogether)
{
	const Changes all = changes_from({}, profile_defaults());
	std::mt19937 random(1);

	for (int round = 0; round < 60; round++) {
		Changes cause;

		std::sample(all.begin(), all.end(), std::inserter(cause, cause.end()),
			    1 + round % 4, random);
		EXPECT_LE(runs_to_find(all, cause), 14 * cause.size() * cause.size());
	}
}

TEST(Narrow, FindsEachMemberOfASet)
{
	const Changes all = changes_from(profile_defaults(), profile_named("e1000e").values());

	for (const Change &change : all)
		EXPECT_LE(runs_to_find(all, {change}), 22U) << changes_text({change});
}

TEST(KernelLog, OnlyTheKernelsOwnWarningsCount)
{
	EXPECT_EQ(warning_in("3,901,5,-;b0: hw csum failure\n SUBSYSTEM=net\n"),
		  "b0: hw csum failure");
	EXPECT_EQ(warning_in("4,9,5,-;WARNING: CPU: 0 PID: 1 at a;b\n"),
		  "WARNING: CPU: 0 PID: 1 at a;b");
	EXPECT_EQ(warning_in("12,9,5,-;WARNING: from a process\n"), std::nullopt);
	EXPECT_EQ(warning_in("4,9,5,-;a0: mixed HW and IP checksum settings.\n"), std::nullopt);
	EXPECT_EQ(warning_in(""), std::nullopt);
}

Completion shell(const char *script, std::chrono::seconds timeout = 300s)
{
	Signals signals;

	return run_process({"sh", "-c", script}, timeout, false, signals);
}

TEST(Process, TellsHowTheCommandEnded)
{
	Signals signals;

	EXPECT_EQ(shell("true").failure, "");
	EXPECT_EQ(shell("exit 3").failure, "exit status 3");
	EXPECT_EQ(shell("kill -KILL $$").failure, "killed by signal 9");
	EXPECT_EQ(shell("exec sleep 600", 1s).failure, "timed out after 1 s");
	EXPECT_THROW(run_process({"/nonexistent"}, 1s, false, signals), Error);
	EXPECT_THROW(shell("kill -TERM $PPID; exec sleep 600"), Interrupted);
}

TEST(Process, KeepsTheLastLinesOfBothStreams)
{
	EXPECT_EQ(shell("seq 99999; seq 9 >&2").last_lines(), "99999\n1\n2\n3\n4\n5\n6\n7\n8\n9\n");
}

TEST(Process, WhatItLeavesRunningIsEndedEvenInAnotherSession)
{
	int ends[2];
	char byte = 0;
	Removal removal;

	// The pipe reads as ended once the last process that inherited it is gone.
	ASSERT_EQ(pipe(ends), 0);
	EXPECT_EQ(shell("trap '' TERM; setsid sh -c 'sleep 600 & wait' &").failure, "");
	end_descendants(removal, 1s);
	close(ends[1]);
	alarm(300);
	EXPECT_EQ(read(ends[0], &byte, 1), 0);
	alarm(0);
	close(ends[0]);
	EXPECT_FALSE(removal.done.empty());
	EXPECT_EQ(removal.failed, Words{});
}

TEST(Process, AnOrphanThatEndsDoesNotLinger)
{
	EXPECT_EQ(shell("pid=$(true & echo $!); while kill -0 $pid; do sleep 0.01; done").failure,
		  "");
}

} // namespace
} // namespace wirenic
