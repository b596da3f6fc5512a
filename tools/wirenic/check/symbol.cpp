// SPDX-License-Identifier: GPL-2.0
#include "symbol.hpp"

#include "roles.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

Symbol::Symbol(const wirenic_symbol &symbol)
	: prog_id(symbol.prog_id), jumps(symbol.prog_jumps), is_jumped_to(symbol.prog_is_jumped_to)
{
	Words words = split(text_of(symbol.text), " []");

	if (is_program()) {
		name = text_of(symbol.prog_name);
		return;
	}
	if (words.empty() || words[0].starts_with("0x"))
		return;

	name = words[0].substr(0, words[0].find('+'));
	offset = words[0].substr(name.size());
	if (words.size() > 1)
		module = words[1];
}

bool Symbol::is_helper() const
{
	return !is_program() && module.empty() && wirenic::is_helper(source_name(name));
}

bool Symbol::in_same_code(const Symbol &other) const
{
	return prog_id == other.prog_id && module == other.module && function() == other.function();
}

std::string Symbol::function() const
{
	return std::string(source_name(name));
}

std::string Symbol::title() const
{
	if (is_program())
		return "BPF program " + name + (name.empty() ? "(ID " : " (ID ") +
		       std::to_string(prog_id) + ")";
	if (!is_known())
		return "unnamed code";
	return function() + "()" + (module.empty() ? "" : " in " + module);
}

std::string Symbol::frame() const
{
	if (is_program())
		return title();
	return name + offset + (module.empty() ? "" : " [" + module + "]");
}

} // namespace wirenic
