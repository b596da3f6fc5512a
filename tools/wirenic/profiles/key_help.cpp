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
	std::string quirks = row("quirks", "off");
	Words offloads;

	for (const Key &key : all_keys()) {
		if (key.offload)
			offloads.emplace_back(key.name);
		else
			(key.is_quirk ? quirks : text) +=
				wrapped_row(key.name, split(key.valid_values()));
	}
	return text + "\nQuirks of particular drivers, which 'quirks off' lifts all at once:\n" +
	       quirks + "\nOffloads are keys too, each on or off:\n" +
	       wrapped_row("one each", offloads) +
	       row("as ethtool -K", "sg tx tso rx txvlan rxvlan rxhash");
}

} // namespace wirenic
