// SPDX-License-Identifier: GPL-2.0
#include "new_link.hpp"

#include <net/if.h>

#include <linux/if_ether.h>

#include <algorithm>
#include <charconv>

#include "tools/wirenic/plumbing/columns.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

// The kernel's bound. The driver has a lower one, and says so itself.
constexpr uint32_t most_queues = 4096;

constexpr std::pair<const char *, const char *> link_words[] = {
	{"peer", "the peer's name; NAMEp by default"},
	{"netns", "the namespace of the peer, or of an uplink"},
	{"link", "the lower device, for an uplink"},
	{"mtu", "68 to 65535, for both ends"},
	{"address", "the Ethernet address"},
	{"peer-address", "that of the peer"},
	{"queues", "how many each end can have; one for each CPU by default"},
	{"numtxqueues", "the same, for sending alone"},
	{"numrxqueues", "the same, for receiving alone"},
};

Words link_word_names()
{
	Words names;

	for (auto [name, help] : link_words)
		names.emplace_back(name);
	return names;
}

// ether_aton() takes an address that is too long, and ignores the rest.
MacAddress parse_address(const std::string &key, const std::string &text)
{
	Words parts = split(text, ":-");
	MacAddress address{};
	bool valid = parts.size() == address.size();

	for (size_t i = 0; valid && i < address.size(); i++) {
		const char *end = parts[i].data() + parts[i].size();

		valid = parts[i].size() <= 2 &&
			std::from_chars(parts[i].data(), end, address[i], 16).ptr == end;
	}
	if (!valid || address[0] & 1 || address == MacAddress{})
		throw UsageError(
			key + ": '" + text +
			"' is not valid: use a unicast address, such as 02:00:00:00:00:01");
	return address;
}

void take(NewLink &link, const std::string &key, const std::string &value)
{
	if (key == "peer" || key == "link") {
		(key == "peer" ? link.peer : link.lower) = checked_name(value);
	} else if (key == "netns") {
		link.netns = value;
	} else if (key == "mtu") {
		link.mtu = parse_in_range(key, value, ETH_MIN_MTU, ETH_MAX_MTU);
	} else if (key.ends_with("address")) {
		(key == "address" ? link.address : link.peer_address) = parse_address(key, value);
	} else {
		uint32_t count = parse_in_range(key, value, 1, most_queues);

		if (key != "numrxqueues")
			link.tx_queues = count;
		if (key != "numtxqueues")
			link.rx_queues = count;
	}
}

} // namespace

const std::string &checked_name(const std::string &name)
{
	if (name.empty() || name.size() >= IFNAMSIZ || name.find_first_of("/: \t\n") != name.npos)
		throw UsageError("'" + name + "' cannot be the name of a link: use 1 to " +
				 std::to_string(IFNAMSIZ - 1) +
				 " characters, without '/', ':' or spaces");
	return name;
}

NewLink parse_new_link(const std::string &name, const Words &words)
{
	const Words own_keys = link_word_names();
	NewLink link;
	Words settings;

	link.name = checked_name(name);
	for (auto next = words.begin(); next != words.end();) {
		const std::string &key = *next++;

		if (key == "peer" && words.end() - next > 1 && *next == "name")
			++next;
		if (std::ranges::count(own_keys, key)) {
			if (next == words.end() || next->empty())
				throw UsageError(key + " needs a value");
			take(link, key, *next++);
			continue;
		}
		if (key != "profile" && key != "quirks" && find_keys(key).empty())
			refuse_key(key, own_keys);
		settings.push_back(key);
		if (next != words.end())
			settings.push_back(*next++);
	}
	if (!link.lower.empty() && (!link.peer.empty() || link.peer_address))
		throw UsageError("an uplink has no peer: give 'peer' or 'link', not both");
	link.settings = parse_settings(settings);
	return link;
}

std::string new_link_text()
{
	std::string text = "The link itself:\n";

	for (auto [name, help] : link_words)
		text += row(name, help);
	return text;
}

} // namespace wirenic
