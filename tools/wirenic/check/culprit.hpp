// SPDX-License-Identifier: GPL-2.0
// Who made a change to an skb. Where the module's record leaves a doubt, nobody is named.
#pragma once

#include <optional>

#include "symbol.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

struct Blame {
	Symbol culprit;
	// The helper that it called to make the change, if it did not make it itself.
	std::string helper;
};

// Without those of a function that undid its own change, as by a push and a later pull.
std::vector<wirenic_step> steps_of(const wirenic_finding &finding);

std::optional<Blame> blame_for(const wirenic_step &step, uint32_t rule);
// Only if all of its steps have the same culprit.
std::optional<Blame> blame_for(const wirenic_finding &finding);

// The step's culprit, or else the stretch of code in which it lies.
std::string step_text(const wirenic_step &step, uint32_t rule);
// Innermost first.
Words stack_of(const wirenic_step &step, uint32_t rule);

} // namespace wirenic
