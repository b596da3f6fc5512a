// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "samples.hpp"
#include "tools/wirenic/plumbing/json_tree.hpp"
#include "tools/wirenic/profiles/json_format.hpp"

namespace wirenic::test {
namespace {

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
	for (size_t at = 0; (at = text.find(from, at)) != text.npos; at += to.size())
		text.replace(at, from.size(), to);
	return text;
}

std::string offloads_on(const std::string &text)
{
	Words names;

	for (auto [key, value] : parse_profile(text).values)
		if (key->offload & WIRENIC_OFFLOADS_USUAL && value)
			names.emplace_back(key->name);
	return join(names);
}

std::string refusal(const std::string &text)
{
	try {
		parse_profile(text);
	} catch (const TextError &error) {
		return std::to_string(error.line) + ": " + error.what();
	}
	return "taken";
}

const Key *key(const char *name)
{
	return keys_named(name).front();
}

TEST(ProfileFile, Version1StillOpens)
{
	ProfileFile profile = parse_profile(sample("version-1.json"));

	EXPECT_EQ(differences(profile.values, profile_defaults()),
		  parse_values(split("rx-csum unnecessary rx-layout paged rx-head 128 rx-align 14 "
				     "rx-copybreak 256 rx-filter on tso-max-size 65536 "
				     "tx-scatter-gather-fraglist off tx-checksum-ip-generic off "
				     "tx-checksum-ipv4 on gro on")));
	EXPECT_EQ(profile.name + ", " + profile.source, "eth0, ena on Linux 6.12");
	EXPECT_EQ(profile.origins.at(key("rx-csum")), Origin::Observed);
	EXPECT_EQ(profile.origins.at(key("rx-align")), Origin::Assumed);
	EXPECT_EQ(profile.origins.at(key("rx-copybreak")), Origin::Read);
	EXPECT_FALSE(profile.origins.contains(key("rx-head")));
	EXPECT_EQ(profile.not_imitated, Words{"rx-fcs on"});
}

std::string fixed_in(const std::string &text)
{
	return join(key("fixed-offloads")->members(parse_profile(text).value("fixed-offloads")));
}

std::string version_2(const std::string &settings)
{
	return "{\"format_version\": 2,\n\"settings\": {" + settings + "}}";
}

// The last release that wrote version 1 printed these, with "profiles ena --json" and with "learn"
// on QEMU's e1000e.
TEST(ProfileFile, WhatVersion1WroteMeansWhatItMeant)
{
	for (const char *name : {"version-1-ena.json", "version-1-learnt.json"}) {
		const ProfileFile profile = parse_profile(sample(name));
		const JsonNode tree = parse_json(sample(name));
		const JsonNode &root = tree.type == JsonNode::Type::Array ? tree.children[0] : tree;
		Values rest = profile.values;

		for (const char *section : {"settings", "offloads"}) {
			for (const JsonNode &node : root.member(section)->children) {
				const Key *given = &key_named(node.name);
				std::string text =
					(node.children.empty() ? node : node.children[0]).text;

				EXPECT_EQ(given->format(rest.at(given)),
					  replaced(replaced(text, "true", "on"), "false", "off"));
				rest.erase(given);
			}
		}
		// No quirk is set and nothing is fixed, and ntuple is left alone.
		EXPECT_EQ(join(to_words(worth_showing(rest))),
			  "rx-udp_tunnel-port-offload on highdma on")
			<< name;
	}
}

TEST(ProfileFile, Version1HasNoneOfTheLaterKeys)
{
	for (const char *name : {"lacks", "fixed-offloads"})
		EXPECT_EQ(refusal(replaced(version_2('"' + std::string(name) + "\": []"), ": 2",
					   ": 1")),
			  "2: " + std::string(name) +
				  " is not in version 1 of the format: use \"format_version\": 2");
	for (const std::string name :
	     {"ntuple", "highdma", "rx-udp_tunnel-port-offload", "xdp-hides"})
		EXPECT_TRUE(refusal(replaced(sample("version-1.json"), "\"gro\"", '"' + name + '"'))
				    .starts_with("19: " + name + " is not in version 1"));
}

TEST(ProfileFile, ASetIsAnArrayOrAStringWithCommas)
{
	auto lacks = [](const std::string &value) { return version_2("\"lacks\": " + value); };
	const std::pair<const char *, const char *> wrong[] = {
		{"[\"rss\",\n\"puase\"]", "3: lacks: 'puase' is not valid: did you mean 'pause'?"},
		{"[\"rss\", 7]", "2: lacks: '7' is not valid: use an array of names"},
		{"true", "2: lacks: 'true' is not valid: use an array of names"},
		{"\",\"", "2: lacks: '' is not valid"},
		{R"({"value": [], "members_read": ["rss"]})", "2: members_read is only for a set"},
	};

	for (const char *value : {R"(["rss", "pause"])", R"("pause,rss")", R"("rss, pause")",
				  R"({"value": ["pause", "rss"], "origin": "read"})"})
		EXPECT_EQ(parse_profile(lacks(value)).value("lacks"),
			  Value{WIRENIC_LACKS_RSS | WIRENIC_LACKS_PAUSE});
	for (const char *value : {"[]", "\"none\""})
		EXPECT_EQ(parse_profile(lacks(value)).value("lacks"), 0U);
	for (auto [value, message] : wrong)
		EXPECT_EQ(refusal(lacks(value)).substr(0, std::strlen(message)), message);
}

TEST(ProfileFile, APasteKeepsItsFixedMarks)
{
	const std::pair<const char *, const char *> cases[] = {
		{"gro: on\nrx-vlan-offload: on [fixed]", "rx-vlan-hw-parse"},
		{"gro: on \\[FIXED\\] lro: off [requested on]", "gro"},
		{"gro: on\ngro: on [fixed]\ngro: on", "gro"},
		{"[fixed] in 6.1?\ngro: on\nAny idea?\n[fixed] by a reboot", ""},
		{"gro: on\nrx-fcs: off [fixed]", ""},
		{"scatter-gather: off [fixed]", "tx-scatter-gather tx-scatter-gather-fraglist"},
		{"scatter-gather: on [fixed]\ntx-scatter-gather: on", "tx-scatter-gather-fraglist"},
		{"scatter-gather: off\ntx-scatter-gather: off [fixed]", "tx-scatter-gather"},
		{"tx-ipip-segmentation: on\ntx-sit-segmentation: off [fixed]", ""},
		{R"([{"ifname": "a", "rx-checksumming": {"active": true, "fixed": true},
		      "highdma": {"active": true, "fixed": false},
		      "scatter-gather": {"active": false, "fixed": null}}])",
		 "rx-checksum"},
	};

	EXPECT_EQ(fixed_in(sample("ethtool-k.txt")),
		  "tx-scatter-gather-fraglist tx-checksum-ip-generic tx-checksum-sctp "
		  "tx-tcp-ecn-segmentation tx-gre-segmentation tx-udp_tnl-csum-segmentation "
		  "tx-gso-partial rx-vlan-filter rx-gro-hw lro highdma");
	for (auto [text, fixed] : cases)
		EXPECT_EQ(fixed_in(text), fixed) << text;
	EXPECT_EQ(parse_profile("gro: on\nlro: off [fixed]").members_read,
		  parse_values({"fixed-offloads", "gro,lro"}));
	EXPECT_TRUE(parse_profile("gro: on").members_read.empty());
	EXPECT_EQ(parse_profile("lro: on [fixed]").not_imitated, Words{"lro on [fixed]"});
}

TEST(ProfileFile, APasteChangesTheLaterOffloadsOnlyIfItHasTheirLines)
{
	const ProfileFile silent = parse_profile("gro: on");
	const ProfileFile full =
		parse_profile("ntuple-filters: on\nhighdma: off\nrx-udp_tunnel-port-offload: off");

	EXPECT_FALSE(silent.values.contains(key("ntuple")));
	EXPECT_TRUE(silent.value("highdma") && silent.value("rx-udp_tunnel-port-offload"));
	EXPECT_TRUE(full.value("ntuple"));
	EXPECT_FALSE(full.value("highdma") || full.value("rx-udp_tunnel-port-offload"));
}

TEST(ProfileFile, WhatIsWrittenReadsBack)
{
	for (const Profile &built_in : all_profiles()) {
		ProfileFile profile = find_profile(built_in.name);

		profile.set("rx-head 99", Origin::Observed);
		profile.set("lacks rss", Origin::Assumed);
		profile.set_members("lacks", WIRENIC_LACKS_PAUSE, false, Origin::Read);
		profile.not_imitated = {"a \"quoted\" \\ caf\xc3\xa9"};
		EXPECT_EQ(parse_profile(profile_json(profile)), profile) << built_in.name;
	}
}

TEST(ProfileFile, EthtoolTextGivesTheOffloadsAndListsTheRest)
{
	ProfileFile profile = parse_profile(sample("ethtool-k.txt"));

	EXPECT_EQ(offloads_on(sample("ethtool-k.txt")),
		  "tx-scatter-gather tx-checksum-ipv4 tx-checksum-ipv6 tx-tcp-segmentation "
		  "tx-udp_tnl-segmentation rx-vlan-hw-parse rx-vlan-filter rx-checksum rx-hashing "
		  "gro");
	EXPECT_EQ(profile.name, "eth0");
	EXPECT_EQ(profile.not_imitated, (Words{"rx-fcs on", "tls-hw-tx-offload on"}));
	EXPECT_EQ(profile.origins.at(key("tx-tcp6-segmentation")), Origin::Read);
	EXPECT_EQ(profile.origins.at(key("tx-udp-segmentation")), Origin::Assumed);
}

TEST(ProfileFile, OldNamesAndPartialListsAreUnderstood)
{
	const std::string tso = "tx-scatter-gather tx-checksum-ip-generic tx-tcp-segmentation";

	EXPECT_EQ(offloads_on("Offload parameters for eth1:\nCannot get device flags: Unsupported\n"
			      "rx-checksumming: off\ntx-checksumming: on\nscatter-gather: on\n"
			      "tcp segmentation offload: on\nudp fragmentation offload: off\n"),
		  tso + " tx-tcp6-segmentation");
	EXPECT_EQ(offloads_on("tcp-segmentation-offload: on\n\ttx-tcp-segmentation: on"), tso);
	EXPECT_EQ(offloads_on("tx-ipip-segmentation: on\ntx-sit-segmentation: off"),
		  "tx-ipxip4-segmentation");
	EXPECT_EQ(offloads_on(R"([{"ifname": "a", "rx-checksumming": {"active": true},
				  "scatter-gather": {"active": false, "fixed": null}}])"),
		  "rx-checksum");
}

TEST(ProfileFile, HowItWasSavedMakesNoDifference)
{
	for (const char *name : {"version-1.json", "ethtool-k.txt"}) {
		const std::string text = sample(name), dos = replaced(text, "\n", "\r\n");

		for (const std::string &saved :
		     {dos, "\xef\xbb\xbf" + dos + "\x1a", replaced(text, "\n", "\r"),
		      replaced(text, "\n", " "), replaced(text, "\n", " \n\n    "),
		      "\n```text\n" + text + "```\n", widened(dos, 2, false),
		      widened(text, 2, true), widened(text, 2, false).substr(2),
		      widened(text, 4, false), widened(text, 4, true),
		      widened(text, 4, true).substr(4), text + "// caf\xe9\n"})
			EXPECT_EQ(parse_profile(saved), parse_profile(text)) << saved;
	}
}

TEST(ProfileFile, NorDoesHowItWasPasted)
{
	const std::string text = sample("ethtool-k.txt");

	for (const std::string &pasted :
	     {"[root@host ~]# ethtool -k eth0\n" + text + "[root@host ~]# \n",
	      "It fails with gro: on\nkernel: 6.1\n{code}\n" + text + "{code}\nAny idea?\n",
	      "$ ethtool -k eth0 " + replaced(text, "\n", " "), prefixed(text, "> > "),
	      replaced(text, "\t", "\xc2\xa0\xc2\xa0"), replaced(text, " [", "\n["),
	      replaced(text, "rx-fcs", "[...]\nrx-fcs"),
	      replaced(text, ": on", ": \x1b[1mon\x1b[m"),
	      replaced(text, "rx-fcs: on", "**rx-fcs: on**  <-- look")})
		EXPECT_EQ(parse_profile(pasted), parse_profile(text)) << pasted;
}

TEST(ProfileFile, AWrongFileGetsItsLineAndTheCause)
{
	const std::string json = sample("version-1.json"), text = sample("ethtool-k.txt");
	const std::pair<std::string, const char *> cases[] = {
		{replaced(json, ": 128", ": 12"), "9: rx-head: '12' is not valid: use 14 to"},
		{replaced(json, ": 128", ": 128.5"), "9: rx-head: '128.5' is not valid"},
		{replaced(json, ": 128", ": [128]"), "9: rx-head: '[...]' is not valid"},
		{replaced(json, ": 128", ": {}"), "9: rx-head has no \"value\""},
		{replaced(json, "\"gro\": true", "\"gro\": 7"), "19: gro: '7' is not valid"},
		{replaced(json, "rx-head", "rx-haed"),
		 "9: unknown key 'rx-haed': did you mean 'rx-head'"},
		{replaced(json, "rx-head", "corrupt"), "9: corrupt is not a NIC's property"},
		{replaced(json, "rx-head", "rx-align"), "10: 'rx-align' is given twice"},
		{replaced(json, "\"gro\"", "\"sg\""),
		 "19: tx-scatter-gather-fraglist has two values"},
		{replaced(json, "assumed", "guessed"), "10: origin: 'guessed' is not valid"},
		{replaced(json, "offloads", "offload"),
		 "15: unknown member 'offload': did you mean"},
		{replaced(json, "n\": 1", "n\": 3"), "2: format_version 3 needs a newer wirenic"},
		{replaced(json, "\"gro\": true", "\"gro\": true,"),
		 "20: not valid JSON: unexpected '}'"},
		{json.substr(0, json.find("\"rx-head")),
		 "9: not valid JSON: unexpected end of input"},
		{"{}", "1: a profile needs \"format_version\": 2"},
		{"[" + json + "," + json + "]", "1: a list of 2, where one"},
		{"[{\"a\":" + std::string(9999, '['), "1: more than 16 levels"},
		{replaced(text, "rx-checksumming: on", "rx-checksumming: yes"),
		 "2: rx-checksumming: 'yes' is not valid: use on or off"},
		{replaced(text, "rx-fcs:", "rx-fcs"), "28: 'rx-fcs on' is among the features, but"},
		{text + "rx-gro-hw: on", "32: rx-gro-hw is on here, but not on line 31"},
		{text + replaced(text, "eth0", "eth1"), "32: 'eth1' is a second device"},
		{"Features for eth0:\n",
		 "0: it is neither a JSON profile nor the output of ethtool"},
		{widened(text, 2, false) + "x", "32: it starts as UTF-16 or UTF-32, but"},
		{widened(text, 2, true) + "\xd8\x01xx", "32: it starts as UTF-16 or UTF-32, but"},
		{std::string("\177ELF\0\0\0", 7), "0: it is not a text file"},
		{"\xef\xbb\xbf\r\n", "0: it is empty"},
	};

	for (const auto &[wrong, message] : cases)
		EXPECT_EQ(refusal(wrong).substr(0, std::strlen(message)), message);
}

TEST(ProfileFile, OneIsFoundByItsPathOrItsName)
{
	std::string home = testing::TempDir() + "wirenic-XXXXXX";
	ASSERT_TRUE(mkdtemp(home.data()));
	std::string directory = home + "/wirenic/profiles/";

	std::filesystem::create_directories(directory);
	setenv("XDG_CONFIG_HOME", home.c_str(), 1);
	for (const char *name : {"lab.json", "gve.json"})
		std::ofstream(directory + name)
			<< R"({"format_version": 1, "settings": {"pad": "off"}})";
	std::ofstream(directory + "long.txt")
		<< sample("ethtool-k.txt") << std::string(1 << 18, ' ');

	EXPECT_EQ(parse_settings({"profile", "lab"}).values.at(key("pad")), WIRENIC_PAD_OFF);
	EXPECT_EQ(parse_settings({"profile", directory + "lab.json"}).profile, "lab.json");
	EXPECT_EQ(find_profile("gve").values, profile_named("gve").values());
	EXPECT_EQ(find_profile("gve.json").values.at(key("pad")), WIRENIC_PAD_OFF);
	EXPECT_THROW(find_profile("long"), Error);
	EXPECT_THROW(find_profile("/dev/zero"), Error);
	EXPECT_THROW(find_profile(directory), Error);
	unsetenv("XDG_CONFIG_HOME");
	std::filesystem::remove_all(home);
}

} // namespace
} // namespace wirenic::test
