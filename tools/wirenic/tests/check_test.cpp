// SPDX-License-Identifier: GPL-2.0
// From the module's findings to the report. The selftests have findings that a kernel made.
#include <arpa/inet.h>
#include <gtest/gtest.h>

#include "gso/rules.h"
#include "tools/wirenic/check/report.hpp"

namespace wirenic {
namespace {

using enum CheckReport::Verdict;

wirenic_symbol code_at(const char *text)
{
	wirenic_symbol symbol{};

	std::snprintf(symbol.text, sizeof(symbol.text), "%s", text);
	return symbol;
}

wirenic_symbol bpf_program(const char *name, uint32_t id)
{
	wirenic_symbol symbol = code_at("bpf_prog_0123456789abcdef_x+0x40/0x80");

	symbol.prog_id = id;
	std::snprintf(symbol.prog_name, sizeof(symbol.prog_name), "%s", name);
	return symbol;
}

wirenic_point entry_to(const char *function, const wirenic_symbol &caller)
{
	return {code_at(function), caller, false, true};
}

wirenic_point return_from(const char *function, const wirenic_symbol &caller)
{
	return {code_at(function), caller, true, true};
}

wirenic_step step_between(const wirenic_point &from, const wirenic_point &to,
			  std::initializer_list<wirenic_point> stack)
{
	wirenic_step step{};

	step.from = from;
	step.to = to;
	step.exact = true;
	step.depth = stack.size();
	std::ranges::copy(stack, step.stack);
	return step;
}

// A change that the innermost of the calls made, with no probed call of its own.
wirenic_step step_within(std::initializer_list<wirenic_point> stack)
{
	wirenic_point back = *stack.begin();

	back.is_return = true;
	return step_between(*stack.begin(), back, stack);
}

wirenic_finding finding_with(std::initializer_list<wirenic_step> steps,
			     uint32_t rule = WIRENIC_RULE_CSUM_COMPLETE)
{
	wirenic_finding finding{};

	finding.count = 1;
	finding.rule = rule;
	finding.checkpoint = entry_to("ip6_rcv_core", code_at("ipv6_rcv+0x20/0x100"));
	finding.step_count = steps.size();
	std::ranges::copy(steps, finding.steps);
	for (uint32_t i = 0; i < finding.step_count; i++)
		finding.steps[i].error = i + 1;
	return finding;
}

Fault only_fault(const wirenic_finding &finding)
{
	return faults_in({&finding, 1}).at(0);
}

std::string culprit_of(const wirenic_finding &finding)
{
	Fault fault = only_fault(finding);

	return fault.blame ? fault.place() : "nobody";
}

std::string culprit_of(const wirenic_step &step, uint32_t rule = WIRENIC_RULE_CSUM_COMPLETE)
{
	return culprit_of(finding_with({step}, rule));
}

wirenic_point pedit_call()
{
	return entry_to("tcf_pedit_act [act_pedit]", code_at("tcf_action_exec+0x3a/0x90"));
}

wirenic_point classifier_call()
{
	return entry_to("cls_bpf_classify [cls_bpf]", code_at("tcf_classify+0x70/0x200"));
}

// A change after a helper returned to @begin, and before @end called another.
wirenic_step step_from_to(const wirenic_symbol &begin, const wirenic_symbol &end)
{
	return step_between(return_from("skb_ensure_writable", begin), entry_to("skb_pull", end),
			    {classifier_call()});
}

TEST(Culprit, IsTheFunctionThatHoldsBothEnds)
{
	EXPECT_EQ(culprit_of(step_within({pedit_call()})), "tcf_pedit_act() in act_pedit");
	EXPECT_EQ(culprit_of(step_from_to(code_at("mangle.isra.0+0x10/0x90"),
					  code_at("mangle.cold+0x8/0x20"))),
		  "mangle()");
}

TEST(Culprit, IsNobodyIfTheEndsDiffer)
{
	wirenic_step step = step_from_to(code_at("first+0x10/0x90"), code_at("second+0x8/0x20"));

	EXPECT_EQ(culprit_of(step), "nobody");
	EXPECT_EQ(only_fault(finding_with({step})).steps, Words{"between first() and second()"});
	EXPECT_EQ(
		culprit_of(step_from_to(code_at("xmit+0x1/0x9 [a]"), code_at("xmit+0x1/0x9 [b]"))),
		"nobody");
}

TEST(Culprit, IsNobodyWhereTheSkbWasOutOfSight)
{
	wirenic_step step = step_within({pedit_call()});

	step.exact = false;
	EXPECT_EQ(culprit_of(step), "nobody");
}

TEST(Culprit, IsNeverABareAddressOrAHelper)
{
	wirenic_symbol address = code_at("0xffffffffc0001234"), helper = code_at("skb_put+0x1/0x9");

	EXPECT_EQ(culprit_of(step_from_to(address, address)), "nobody");
	EXPECT_EQ(culprit_of(step_from_to(helper, helper)), "nobody");
	EXPECT_EQ(culprit_of(step_within({entry_to("skb_push", address), pedit_call()})), "nobody");
	EXPECT_EQ(culprit_of(step_within({entry_to("skb_push", helper)})), "nobody");
}

TEST(Culprit, IsTheFirstCallerOfAHelperThatIsNoHelper)
{
	wirenic_point inner = entry_to("skb_store_bits", code_at("__skb_edit+0x9/0x50"));
	wirenic_point outer = entry_to("skb_edit", code_at("set_ttl+0x44/0x80 [nft]"));

	EXPECT_EQ(culprit_of(step_within({inner, outer, pedit_call()})),
		  "set_ttl() in nft, through skb_edit()");
	inner.caller = bpf_program("nat", 7);
	EXPECT_EQ(culprit_of(step_within({inner, classifier_call()})),
		  "BPF program nat (ID 7), through skb_store_bits()");
}

TEST(Culprit, MayHaveAHelpersNameInAModule)
{
	EXPECT_EQ(culprit_of(step_within({entry_to("skb_edit [mine]", code_at("f"))})),
		  "skb_edit() in mine");
}

TEST(Culprit, IsTheOneProgramThatRan)
{
	wirenic_step step = step_within({classifier_call()});

	step.program = bpf_program("entered", 3);
	EXPECT_EQ(culprit_of(step), "BPF program entered (ID 3)");
	EXPECT_EQ(culprit_of(step, WIRENIC_RULE_CSUM_PULL), "cls_bpf_classify() in cls_bpf");

	step.from = return_from("bpf_skb_pull_data", bpf_program("tail", 4));
	EXPECT_EQ(culprit_of(step), "BPF program tail (ID 4)");
	step.to = entry_to("bpf_skb_pull_data", bpf_program("tail", 5));
	EXPECT_EQ(culprit_of(step), "nobody");
}

TEST(Culprit, IsNoProgramThatAnotherMayHaveRunBeside)
{
	wirenic_step step = step_within({classifier_call()});

	step.program = bpf_program("first", 3);
	step.program.prog_jumps = true;
	EXPECT_EQ(culprit_of(step), "nobody");

	step.program.prog_jumps = false;
	step.to = entry_to("bpf_skb_load_bytes", bpf_program("second", 4));
	EXPECT_EQ(culprit_of(step), "nobody");

	step.program = {};
	EXPECT_EQ(culprit_of(step), "BPF program second (ID 4)");
	step.to.caller.prog_is_jumped_to = true;
	EXPECT_EQ(culprit_of(step), "nobody");
	EXPECT_EQ(step_text(step, WIRENIC_RULE_CSUM_COMPLETE),
		  "BPF program second (ID 4), or a program that ran with it");
}

TEST(Culprit, IsNotTheDispatcherOfCodeThatCannotBeProbed)
{
	wirenic_step step = step_within({classifier_call()});

	step.from = entry_to("nf_hook_slow", {});
	step.to = return_from("nf_hook_slow", {});
	step.stack[0] = step.from;
	EXPECT_EQ(culprit_of(step), "nobody");
	EXPECT_EQ(step_text(step, WIRENIC_RULE_CSUM_COMPLETE), "within nf_hook_slow()");
}

TEST(Culprit, AnswersForACalleeThatHasNoSkb)
{
	wirenic_step step = step_within({pedit_call()});

	step.to = entry_to("inet6_addr_hash.isra.0", code_at("ipv6_chk_addr+0x10/0x20"));
	step.to.takes_skb = false;
	EXPECT_EQ(culprit_of(step), "tcf_pedit_act() in act_pedit");
	step.to.takes_skb = true;
	EXPECT_EQ(culprit_of(step), "nobody");
}

TEST(Culprit, HasMadeEveryStep)
{
	wirenic_step own = step_within({pedit_call()}), other = step_within({classifier_call()});
	wirenic_finding finding = finding_with({own, own});

	EXPECT_EQ(culprit_of(finding), "tcf_pedit_act() in act_pedit");
	finding.more_steps = true;
	EXPECT_EQ(culprit_of(finding), "nobody");
	EXPECT_EQ(culprit_of(finding_with({own, other})), "nobody");
	EXPECT_EQ(culprit_of(finding_with({})), "nobody");
}

TEST(Culprit, IsNotAFunctionThatUndidItsChange)
{
	auto culprit_after = [](uint32_t rule, std::array<int32_t, 3> errors) {
		wirenic_step around = step_within({classifier_call()});
		wirenic_finding finding =
			finding_with({around, step_within({pedit_call()}), around}, rule);

		for (size_t i = 0; i < errors.size(); i++)
			finding.steps[i].error = errors[i];
		return culprit_of(finding);
	};
	const char *pedit = "tcf_pedit_act() in act_pedit";

	EXPECT_EQ(culprit_after(WIRENIC_RULE_CSUM_PULL, {14, -10, -24}), pedit);
	EXPECT_EQ(culprit_after(WIRENIC_RULE_CSUM_PULL, {14, -10, -22}), "nobody");
	EXPECT_EQ(culprit_after(WIRENIC_RULE_CSUM_COMPLETE, {0xf000, 0x1001, 0x2000}), pedit);
	EXPECT_EQ(culprit_after(WIRENIC_RULE_CSUM_COMPLETE, {0xf000, 0x1001, 0x2001}), "nobody");
	EXPECT_EQ(culprit_after(WIRENIC_RULE_LENGTHS, {1, 3, 2}), "nobody");
}

TEST(Fault, IsOneForEachRuleAndPlace)
{
	wirenic_step direct = step_within({pedit_call()}), unseen = direct;
	wirenic_step helped = step_within(
		{entry_to("skb_store_bits", code_at("tcf_pedit_act+0x99/0x4e0 [act_pedit]"))});

	unseen.exact = false;

	std::vector findings{finding_with({direct}),
			     finding_with({unseen}),
			     finding_with({direct}, WIRENIC_RULE_LENGTHS),
			     finding_with({helped}),
			     finding_with({unseen, helped}),
			     finding_with({helped, unseen}),
			     finding_with({step_within({classifier_call()})})};
	std::vector<uint64_t> counts;

	findings[3].count = 10;
	for (const Fault &fault : faults_in(findings))
		counts.push_back(fault.count);
	EXPECT_EQ(counts, (std::vector<uint64_t>{11, 2, 1, 1, 1}));
}

TEST(Fault, DecodesItsError)
{
	EXPECT_EQ(rule_detail(WIRENIC_RULE_CSUM_PULL, -14U),
		  "skb->data has moved, and skb->csum is still the sum from 14 bytes before it");
	EXPECT_EQ(rule_detail(WIRENIC_RULE_CSUM_PARTIAL, 0xbeef0000 | GSO_BREACH_SEED),
		  "the checksum field differs from the pseudo-header's sum by 0xbeef");
	EXPECT_EQ(rule_detail(WIRENIC_RULE_HEADER_OFFSETS, WIRENIC_BAD_TRANSPORT_HEADER),
		  "transport_header is past the end of the packet");
	EXPECT_EQ(rule_detail(WIRENIC_RULE_HEADER_OFFSETS, 0), "error 0x0000");
	EXPECT_STREQ(rule_name(WIRENIC_RULE_COUNT), "unknown");
}

std::vector<uint8_t> bytes_from_hex(const std::string &text)
{
	std::vector<uint8_t> bytes;

	for (const std::string &word : split(text))
		for (size_t i = 0; i < word.size(); i += 2)
			bytes.push_back(std::stoi(word.substr(i, 2), nullptr, 16));
	return bytes;
}

constexpr const char *udp_behind_options = "60000000 0010 00 40 fd000000000000000000000000000001 "
					   "fd000000000000000000000000000002 1100010400000000 "
					   "1388 0035 0008 0000";

TEST(PacketFlow, HasPortsOnlyWhereThePacketDoes)
{
	auto ipv4 = [](const std::string &fragment_and_protocol) {
		return flow_of(0x800, bytes_from_hex("46000020 0000" + fragment_and_protocol +
						     "0000 0a000001 0a000002 01010100 1388 0050"))
			.text();
	};

	EXPECT_EQ(ipv4("2000 4006"), "TCP 10.0.0.1:5000 > 10.0.0.2:80");
	EXPECT_EQ(ipv4("0001 4006"), "TCP 10.0.0.1 > 10.0.0.2");
	EXPECT_EQ(ipv4("0000 40fd"), "IP protocol 253 10.0.0.1 > 10.0.0.2");
	EXPECT_EQ(flow_of(0x892f, bytes_from_hex(udp_behind_options)).text(), "EtherType 0x892f");
}

TEST(PacketFlow, MayBeCutShortAnywhere)
{
	std::vector<uint8_t> whole = bytes_from_hex(udp_behind_options);

	for (size_t len = 0; len <= whole.size(); len++) {
		PacketFlow flow = flow_of(0x86dd, std::vector(whole.data(), whole.data() + len));

		EXPECT_EQ(flow.source.empty(), len < 40) << len;
		EXPECT_EQ(flow.ports.has_value(), len >= 52) << len;
	}
}

CheckReport report_of(const wirenic_finding &finding)
{
	CheckReport report;

	report.faults = {only_fault(finding)};
	report.totals.received = 3;
	report.command_status = 0;
	return report;
}

TEST(CheckReport, ShowsTheCulpritAndWhatItChanged)
{
	wirenic_step step =
		step_within({pedit_call(), entry_to("tcf_action_exec", code_at("classify"))});
	std::vector<uint8_t> packet = bytes_from_hex(udp_behind_options);

	step.before.ip_summed = step.after.ip_summed = 2;
	step.after.sum = 0x100;
	step.bytes = {7, 19, {0x40, 0xfd}, {0x41, 0xfd}};
	step.bytes.after[18] = 1;

	wirenic_finding finding = finding_with({step});

	finding.error = 0x100;
	finding.state.protocol = htons(0x86dd);
	finding.network_len = packet.size();
	std::ranges::copy(packet, finding.network);
	std::ranges::copy("b0\x1b", finding.dev);

	CheckReport report = report_of(finding);

	report.faults[0].netns_name = "namespace b";
	EXPECT_EQ(report.text(),
		  R"(csum-complete: skb->csum differs from the sum of the bytes by 0x0100
  culprit         tcf_pedit_act() in act_pedit
  stack           tcf_pedit_act [act_pedit]
                  tcf_action_exec+0x3a/0x90
                  classify
  noticed         on entry to ip6_rcv_core(), in 1 skb
  device          b0? in namespace b
  flow            UDP [fd00::1]:5000 > [fd00::2]:53
  changed         sum_of_bytes 0x0000 -> 0x0100
  bytes           at offset 7 from skb->data
    before        40 fd 00 00 00 00 00 00 00 00 00 00 00 00 00 00
    after         41 fd 00 00 00 00 00 00 00 00 00 00 00 00 00 00
                  ^^
  bytes           at offset 23 from skb->data
    before        00 00 00
    after         00 00 01
                        ^^
  repair          Call skb_postpull_rcsum() on the bytes before they change and
                  skb_postpush_rcsum() after, or set ip_summed to CHECKSUM_NONE.
                  Trim with pskb_trim_rcsum().

1 finding in 3 skbs received and 0 sent
)");
}

TEST(CheckReport, GivesTwoPointsAndEachPartWithoutACulprit)
{
	wirenic_step own = step_within({pedit_call()}), other = step_within({classifier_call()});

	EXPECT_PRED_FORMAT2(testing::IsSubstring, R"(
  culprit         not known
  last sound      on entry to tcf_pedit_act()
  first unsound   on return from tcf_pedit_act()
  had a part      tcf_pedit_act() in act_pedit
                  cls_bpf_classify() in cls_bpf
)",
			    report_of(finding_with({own, other})).text());
	own.from = {};
	own.exact = false;
	EXPECT_EQ(only_fault(finding_with({own})).place(),
		  "unsound when first seen, on return from tcf_pedit_act()");
}

TEST(CheckReport, IsCleanOnlyIfItSawSkbsAndLostNothing)
{
	CheckReport clean;

	clean.command_status = 0;
	EXPECT_EQ(clean.verdict(), Incomplete);
	clean.totals.sent = 1;
	EXPECT_EQ(clean.verdict(), Clean);
	for (auto lost :
	     {&wirenic_check_totals::lost_skbs, &wirenic_check_totals::lost_calls,
	      &wirenic_check_totals::lost_findings, &wirenic_check_totals::lost_modules}) {
		CheckReport report = clean;

		report.totals.*lost = 1;
		EXPECT_EQ(report.verdict(), Incomplete);
		EXPECT_PRED_FORMAT2(testing::IsSubstring, "is incomplete: 1 ", report.text());
	}
	clean.error = "the module was unloaded";
	EXPECT_EQ(clean.verdict(), Incomplete);
	EXPECT_PRED_FORMAT2(testing::IsSubstring, "is incomplete", clean.text());
}

TEST(CheckReport, PutsAFindingBeforeTheCommandsFailure)
{
	CheckReport report = report_of(finding_with({}));

	report.command_status = 1;
	EXPECT_EQ(report.verdict(), Findings);
	report.faults.clear();
	EXPECT_EQ(report.verdict(), CommandFailed);
}

} // namespace
} // namespace wirenic
