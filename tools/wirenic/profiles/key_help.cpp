// SPDX-License-Identifier: GPL-2.0
#include "key_help.hpp"

#include "profiles.hpp"
#include "tools/wirenic/plumbing/columns.hpp"

namespace wirenic {

std::string keys_text()
{
	std::string text =
		"Keys:\n" +
		wrapped_row("profile", split(join(profile_names(), ", ") + " or a file"));
	Words offloads;

	for (const Key &key : all_keys()) {
		if (key.offload)
			offloads.emplace_back(key.name);
		else
			text += wrapped_row(key.name, split(key.valid_values()));
	}
	return text + "\nOffloads are keys too, each on or off:\n" +
	       wrapped_row("one each", offloads) +
	       row("as ethtool -K", "sg tx tso rx txvlan rxvlan rxhash");
}

} // namespace wirenic
