// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <cstring>
#include <string>

#include "driver/uapi/wirenic_check.h"

namespace wirenic {

// A place in a kernel function or in a BPF program.
struct Symbol {
	Symbol() = default;
	explicit Symbol(const wirenic_symbol &symbol);

	// False if there is none, or if the kernel had no name for the address.
	bool is_known() const { return is_program() || !name.empty(); }
	bool is_program() const { return prog_id; }
	bool is_helper() const;
	// The parts that the compiler splits off a function count as that function.
	bool in_same_code(const Symbol &other) const;

	// As the source has it.
	std::string function() const;
	// "tcf_pedit_act() in act_pedit", or "BPF program translate (ID 7)"
	std::string title() const;
	// As a line of the kernel's own traces, which scripts/faddr2line reads.
	std::string frame() const;

	std::string name;
	// "+0x1c/0x90", or empty.
	std::string offset;
	// Empty for the kernel itself.
	std::string module;
	uint32_t prog_id = 0;
	// As in struct wirenic_symbol.
	bool jumps = false;
	bool is_jumped_to = false;
};

template <size_t size>
std::string text_of(const char (&field)[size])
{
	return {field, strnlen(field, size)};
}

} // namespace wirenic
