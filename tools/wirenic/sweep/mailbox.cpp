// SPDX-License-Identifier: GPL-2.0
#include "mailbox.hpp"

#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/text_file.hpp"

namespace wirenic {

void Mailbox::put(const char *name, const std::string &text) const
{
	std::filesystem::path draft = directory_ / (name + std::string(".draft"));

	write_file(draft, text);
	std::filesystem::rename(draft, directory_ / name);
}

std::optional<std::string> Mailbox::take(const char *name) const
{
	constexpr size_t longest = size_t{16} << 20;
	std::filesystem::path path = directory_ / name;

	if (!std::filesystem::exists(path))
		return std::nullopt;

	std::string text = read_small_file(path, longest);
	std::filesystem::remove(path);
	return text;
}

} // namespace wirenic
