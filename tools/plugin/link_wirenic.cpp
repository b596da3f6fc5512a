// SPDX-License-Identifier: GPL-2.0
// Teaches ip "type wirenic": the settings, and the "peer" syntax of veth.

#include <linux/veth.h>

#include "iproute2.hpp"
#include "tools/wirenic/links/attributes.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/profiles/key_help.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

static_assert(int{IFLA_WIRENIC_PEER} == int{VETH_INFO_PEER});

namespace wirenic {
namespace {

void print_help(link_util *, int, char **, FILE *out)
{
	std::fprintf(out,
		     "Usage: ip link add NAME type wirenic [KEY VALUE...] [peer OPTIONS]\n"
		     "       ip link add NAME link LOWER type wirenic [KEY VALUE...]\n"
		     "       ip link set DEV type wirenic KEY VALUE...\n\n"
		     "OPTIONS are those of 'ip link help', for the peer.\n"
		     "A new pair gets the keys on both ends. See wirenic(8).\n\n%s",
		     keys_text().c_str());
}

// Among the peer's options a key may be a mere name, as in "peer name rx".
bool starts_settings(const Words &words, size_t at)
{
	const std::string &word = words[at];

	if (at + 1 == words.size() ||
	    std::ranges::count(split("peer name dev netns master link alias"), words[at - 1]))
		return false;

	std::vector<const Key *> keys = find_keys(word);
	bool is_ambiguous = word.find('-') == word.npos && !keys.empty() && keys.front()->offload;

	if (is_ambiguous)
		return words[at + 1] == "on" || words[at + 1] == "off";
	return word == "profile" || word == "quirks" || !keys.empty();
}

void add_settings(nlmsghdr *request, const Words &words)
{
	netlink::Request encoded(0);

	put_settings(encoded, parse_settings(words));

	nlmsghdr *header = encoded.header();
	if (ip::addraw_l(request, ip::request_size, NLMSG_DATA(header), NLMSG_PAYLOAD(header, 0)))
		throw Error("the request is too long for ip: use 'wirenic set'");
}

int parse_options(link_util *self, int argc, char **argv, nlmsghdr *request)
try {
	Words words(argv, argv + argc);
	size_t peer = 0;

	if (words == Words{"help"}) {
		print_help(self, 0, nullptr, stderr);
		return -1;
	}
	while (peer < words.size() && words[peer] != "peer")
		peer += 2;
	peer = std::min(peer, words.size());

	size_t peer_end = std::min(peer + 1, words.size());
	while (peer_end < words.size() && !starts_settings(words, peer_end))
		peer_end++;

	words.erase(words.begin() + peer, words.begin() + peer_end);
	add_settings(request, words);
	if (peer == peer_end)
		return 0;
	return ip::veth_link_util.parse_opt(self, peer_end - peer, argv + peer, request);
} catch (const std::exception &error) {
	std::fprintf(stderr, "wirenic: %s\n", error.what());
	return -1;
}

Settings settings_in(rtattr **attributes)
{
	std::vector<uint8_t> stream;

	for (const rtattr *attribute : std::span(attributes, IFLA_WIRENIC_MAX + 1)) {
		const auto *bytes = reinterpret_cast<const uint8_t *>(attribute);

		if (attribute)
			stream.insert(stream.end(), bytes, bytes + RTA_ALIGN(attribute->rta_len));
	}
	return read_settings(netlink::Attributes(stream));
}

void print_json_values(const Values &values, bool offloads)
{
	for (auto [key, value] : values) {
		if (offloads != (key->offload != 0))
			continue;
		if (key->kind == Key::Kind::Choice || key->kind == Key::Kind::Set)
			ip::print_color_string(ip::json_only, 0, key->name, nullptr,
					       key->format(value).c_str());
		else if (key->kind == Key::Kind::Switch)
			ip::print_color_bool(ip::json_only, 0, key->name, nullptr, value);
		else
			ip::print_color_s64(ip::json_only, 0, key->name, nullptr,
					    key->number(value));
	}
}

void print_json(const Settings &settings)
{
	if (!settings.profile.empty())
		ip::print_color_string(ip::json_only, 0, "profile", nullptr,
				       settings.profile.c_str());
	print_json_values(settings.values, false);
	ip::open_json_object("offloads");
	print_json_values(settings.values, true);
	ip::close_json_object();
}

void print_options(link_util *, FILE *out, rtattr **attributes)
{
	if (!attributes)
		return;

	Settings settings = settings_in(attributes);
	if (ip::is_json_context())
		return print_json(settings);

	// ethtool -k lists them all.
	std::erase_if(settings.values, [](const auto &entry) {
		return entry.first->offload && entry.second == entry.first->initial;
	});
	if (!settings.profile.empty())
		std::fprintf(out, "profile %s ", settings.profile.c_str());
	std::fprintf(out, "%s ", join(to_words(worth_showing(settings.values))).c_str());
}

} // namespace
} // namespace wirenic

extern "C" {
link_util wirenic_link_util = {
	.next = nullptr,
	.id = WIRENIC_KIND,
	.maxattr = IFLA_WIRENIC_MAX,
	.parse_opt = wirenic::parse_options,
	.print_opt = wirenic::print_options,
	.print_xstats = nullptr,
	.print_help = wirenic::print_help,
	.other_hooks = {},
};
}
