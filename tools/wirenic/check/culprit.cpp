// SPDX-License-Identifier: GPL-2.0
#include "culprit.hpp"

#include <algorithm>
#include <functional>

#include "roles.hpp"
#include <span>

namespace wirenic {
namespace {

// A function of the kernel's that is not probed takes no skb. Unless it shows that it has one, by
// passing it on, it counts as a part of the call that it works for.
bool has_no_skb(const Symbol &caller, const wirenic_point &callee)
{
	return !callee.takes_skb && caller.is_known() && !caller.is_program() &&
	       caller.module.empty() && caller.name == caller.function();
}

// The code that ran between two inspections.
struct Stretch {
	explicit Stretch(const wirenic_step &step)
		: begin(step.from.is_return ? step.from.caller : step.from.function),
		  end(step.to.is_return ? step.to.function : step.to.caller)
	{
		if (!step.exact || !step.depth)
			return;

		Symbol call(step.stack[0].function);

		if (begin.in_same_code(call) && has_no_skb(end, step.to))
			end = call;
		else if (end.in_same_code(call) && has_no_skb(begin, step.from))
			begin = call;
	}

	Symbol begin;
	Symbol end;
};

// Each probed function and then its caller, which need not be probed. Innermost first.
std::vector<Symbol> calls_of(const wirenic_step &step)
{
	std::vector<Symbol> calls;

	for (const wirenic_point &call :
	     std::span(step.stack, std::min<size_t>(step.depth, WIRENIC_CHECK_DEPTH))) {
		calls.emplace_back(call.function);
		calls.emplace_back(call.caller);
	}
	return calls;
}

std::optional<Blame> blame_caller_of_helper(const std::vector<Symbol> &calls)
{
	auto caller = std::ranges::find_if_not(calls, &Symbol::is_helper);

	if (caller == calls.end() || !caller->is_known())
		return std::nullopt;
	return Blame{*caller, std::prev(caller)->function()};
}

// After a tail call, the program that was entered is no longer the one that runs.
const Symbol &program_in(const Stretch &stretch, const Symbol &entered)
{
	const auto &[begin, end] = stretch;

	return begin.is_program() ? begin : end.is_program() ? end : entered;
}

// A write between helpers shows no address, so no other program may have run in the stretch.
std::optional<Blame> blame_program(const Stretch &stretch, const Symbol &entered)
{
	const auto &[begin, end] = stretch;
	const Symbol &program = program_in(stretch, entered);
	bool is_alone = !program.jumps;

	if (end.is_program())
		is_alone = !entered.is_program() &&
			   (begin.is_program() ? begin.in_same_code(end) : !end.is_jumped_to);
	return is_alone ? std::optional(Blame{program, {}}) : std::nullopt;
}

std::optional<Blame> blame_function(const Stretch &stretch)
{
	const auto &[begin, end] = stretch;

	// A helper gets here only if it is not probed, and then its caller is not known. A hook's
	// dispatcher gets here only if the code that it runs cannot be probed.
	if (!begin.is_known() || !begin.in_same_code(end) || begin.is_helper() ||
	    runs_hooks(begin.name))
		return std::nullopt;
	return Blame{end.offset.empty() ? begin : end, {}};
}

// Only the two rules for a complete sum have errors that are amounts, to which each step adds.
bool is_undone(std::span<const wirenic_step> steps, uint32_t rule, const Symbol &code)
{
	int64_t total = 0, previous = 0;

	for (const wirenic_step &step : steps) {
		std::optional<Blame> blame = blame_for(step, rule);
		int64_t error = static_cast<int32_t>(step.error);

		if (blame && blame->culprit.in_same_code(code))
			total += error - previous;
		previous = error;
	}
	if (rule == WIRENIC_RULE_CSUM_COMPLETE)
		return total % UINT16_MAX == 0;
	return rule == WIRENIC_RULE_CSUM_PULL && total == 0;
}

} // namespace

std::vector<wirenic_step> steps_of(const wirenic_finding &finding)
{
	std::span all(finding.steps, std::min<size_t>(finding.step_count, WIRENIC_CHECK_STEPS));
	std::vector<wirenic_step> left;

	for (const wirenic_step &step : all) {
		std::optional<Blame> blame = blame_for(step, finding.rule);

		if (!blame || finding.more_steps || !is_undone(all, finding.rule, blame->culprit))
			left.push_back(step);
	}
	return left;
}

std::optional<Blame> blame_for(const wirenic_step &step, uint32_t rule)
{
	std::vector<Symbol> calls = calls_of(step);
	Symbol entered(step.program);
	Stretch stretch(step);

	if (!step.exact)
		return std::nullopt;
	if (!calls.empty() && calls.front().is_helper())
		return blame_caller_of_helper(calls);
	// A program cannot move skb->data by itself, but the code that runs it does.
	if (rule != WIRENIC_RULE_CSUM_PULL &&
	    (stretch.begin.is_program() || stretch.end.is_program() || entered.is_program()))
		return blame_program(stretch, entered);
	return blame_function(stretch);
}

std::optional<Blame> blame_for(const wirenic_finding &finding)
{
	std::optional<Blame> first;

	if (finding.more_steps)
		return std::nullopt;
	for (const wirenic_step &step : steps_of(finding)) {
		std::optional<Blame> blame = blame_for(step, finding.rule);

		if (!blame || (first && !first->culprit.in_same_code(blame->culprit)))
			return std::nullopt;
		if (!first)
			first = blame;
	}
	return first;
}

std::string step_text(const wirenic_step &step, uint32_t rule)
{
	Stretch stretch(step);
	const auto &[begin, end] = stretch;
	Symbol program = program_in(stretch, Symbol(step.program));

	if (std::optional<Blame> blame = blame_for(step, rule))
		return blame->culprit.title();
	if (!Symbol(step.from.function).is_known())
		return "before " + Symbol(step.to.function).title() + " first saw the skb";
	if (!step.exact)
		return "out of sight, after " + Symbol(step.from.function).title() +
		       " and before " + Symbol(step.to.function).title();
	if (program.is_program() && rule != WIRENIC_RULE_CSUM_PULL)
		return program.title() + ", or a program that ran with it";
	if (begin.in_same_code(end))
		return "within " + begin.title();
	return "between " + begin.title() + " and " + end.title();
}

Words stack_of(const wirenic_step &step, uint32_t rule)
{
	std::vector<Symbol> calls = calls_of(step);
	Words frames;

	// A culprit that is not probed, as no BPF program is, is not among the calls.
	if (std::optional<Blame> blame = blame_for(step, rule); blame && blame->helper.empty())
		calls.insert(calls.begin(), blame->culprit);
	std::erase_if(calls, [](const Symbol &call) { return !call.is_known(); });
	// A probed caller comes twice, and first with its offset.
	calls.erase(std::unique(calls.begin(), calls.end(), std::mem_fn(&Symbol::in_same_code)),
		    calls.end());
	std::ranges::transform(calls, std::back_inserter(frames), &Symbol::frame);
	return frames;
}

} // namespace wirenic
