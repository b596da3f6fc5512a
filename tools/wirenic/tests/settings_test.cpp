// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/profiles/lookup.hpp"

namespace wirenic {
namespace {

std::string understood(const char *text)
{
	try {
		return join(to_words(parse_settings(split(text)).values));
	} catch (const UsageError &error) {
		return error.what();
	}
}

TEST(Settings, ChoicesHaveTheNumbersOfTheUapi)
{
	const std::pair<const char *, uint32_t> cases[] = {
		{"rx-csum complete", WIRENIC_RX_CSUM_COMPLETE},
		{"rx-csum unnecessary", WIRENIC_RX_CSUM_UNNECESSARY},
		{"rx-csum none", WIRENIC_RX_CSUM_NONE},
		{"rx-layout linear", WIRENIC_RX_LAYOUT_LINEAR},
		{"rx-layout split", WIRENIC_RX_LAYOUT_SPLIT},
		{"rx-layout paged", WIRENIC_RX_LAYOUT_PAGED},
		{"rx-layout fraglist", WIRENIC_RX_LAYOUT_FRAGLIST},
		{"rx-layout mbuf", WIRENIC_RX_LAYOUT_MBUF},
		{"rx-layout streams", WIRENIC_RX_LAYOUT_STREAMS},
		{"rx-layout random", WIRENIC_RX_LAYOUT_RANDOM},
		{"pad zero", WIRENIC_PAD_ZERO},
		{"pad garbage", WIRENIC_PAD_GARBAGE},
		{"pad off", WIRENIC_PAD_OFF},
	};

	for (auto [text, number] : cases)
		EXPECT_EQ(parse_values(split(text)).begin()->second, number) << text;
}

TEST(Settings, WordsBecomeValuesOrAnErrorThatHelps)
{
	const std::pair<const char *, const char *> cases[] = {
		{"seed 4294967295 rx-head 14", "rx-head 14 seed 4294967295"},
		{"rx-head 010 rx-head 0",
		 "rx-head: '010' is not valid: use 14 to 65535, or 0 for the layout's own"},
		{"rx-head 020 corrupt off audit 1", "rx-head 20 audit on corrupt 0"},
		{"pad off pad zero", "pad zero"},
		{"sg off rx-gro on", "tx-scatter-gather off tx-scatter-gather-fraglist off gro on"},
		{"pad Zero", "pad: 'Zero' is not valid: use zero, garbage or off"},
		{"pad 1", "pad: '1' is not valid: use zero, garbage or off"},
		{"tso maybe", "tso: 'maybe' is not valid: use off or on"},
		{"rx-align 64", "rx-align: '64' is not valid: use 0 to 63"},
		{"ptp-drift -1000000", "ptp-drift -1000000"},
		{"ptp-drift -1000001",
		 "ptp-drift: '-1000001' is not valid: use -1000000 to 1000000"},
		{"ptp-drift 4294967295",
		 "ptp-drift: '4294967295' is not valid: use -1000000 to 1000000"},
		{"tso-max-size 0", "tso-max-size: '0' is not valid: use 2048 to 524280"},
		{"rx-layuot paged", "unknown key 'rx-layuot': did you mean 'rx-layout'?"},
		{"RX_CSUM none", "unknown key 'RX_CSUM': did you mean 'rx-csum'?"},
		{"copybreak 1", "unknown key 'copybreak': did you mean 'rx-copybreak'?"},
		{"colour red", "unknown key 'colour'; 'wirenic help set' lists the keys"},
		{"profile mlx", "profile: 'mlx' is not valid: did you mean 'mlx5'?"},
		{"gro on rx-csum", "rx-csum needs a value: complete, unnecessary or none"},
	};

	for (auto [text, result] : cases)
		EXPECT_EQ(understood(text), result);
	EXPECT_TRUE(
		understood("profile").starts_with("profile needs a value: default, no-offload"));
	EXPECT_TRUE(understood("profile zzzz")
			    .starts_with("profile: 'zzzz' is not valid: use default"));
	EXPECT_TRUE(understood("pad profile").starts_with("pad: 'profile' is not valid"));
}

TEST(Settings, ASetIsItsMembersJoinedByCommas)
{
	const std::pair<const char *, const char *> cases[] = {
		{"lacks rss,address,rss", "lacks address,rss"},
		{"lacks none", "lacks none"},
		{"lacks rss lacks pause", "lacks pause"},
		{"fixed-offloads highdma,sg,rxvlan",
		 "fixed-offloads "
		 "tx-scatter-gather,tx-scatter-gather-fraglist,rx-vlan-hw-parse,highdma"},
		{"lacks rss,chanels", "lacks: 'chanels' is not valid: did you mean 'channels'?"},
		{"fixed-offloads hihgdma",
		 "fixed-offloads: 'hihgdma' is not valid: did you mean 'highdma'?"},
		{"offload-ties vlan,none", "offload-ties: 'none' is not valid: use none, or any of "
					   "vlan, gro and jumbo, joined by commas"},
		{"offload-ties", "offload-ties needs a value: none, or any of vlan, gro and jumbo, "
				 "joined by commas"},
	};

	for (auto [text, result] : cases)
		EXPECT_EQ(understood(text), result);
	// The words around the members are none, and only fixed-offloads knows ethtool's names.
	for (const char *text : {"", "1", "off", "any", "of", "and", "sg", "rss pause"})
		EXPECT_THROW(parse_values({"lacks", text}), UsageError) << text;
	EXPECT_EQ(key_named("lacks").parse("rss-key,tx-sw-stamps"),
		  Value{WIRENIC_LACKS_RSS_KEY | WIRENIC_LACKS_TX_SW_STAMPS});
	EXPECT_EQ(key_named("offload-ties").format(1 | 1 << 9), "vlan,bit9");
}

TEST(Settings, TheWordsOfEachSetAndChoiceFillItsRange)
{
	for (const Key &key : all_keys()) {
		if (key.offload || key.kind == Key::Kind::Number)
			continue;

		const Words words = key.choice_names();
		const Value max = key.is_wide() ? WIRENIC_OFFLOADS_ALL : key.max;
		const bool is_set = key.kind == Key::Kind::Set;

		EXPECT_EQ(is_set ? Value{1} << words.size() : words.size(), max + 1) << key.name;
		EXPECT_LE(key.initial, max) << key.name;
		for (size_t i = 0; i < words.size(); i++)
			EXPECT_EQ(key.parse(words[i]), is_set ? Value{1} << i : i) << key.name;
	}
}

TEST(Settings, NumbersAreDecimalAndFit)
{
	for (const char *text : {"", "-1", "+1", " 1", "1 ", "1k", "0x10", "1.5", "4294967296"})
		EXPECT_THROW(parse_values({"seed", text}), UsageError) << text;
}

TEST(Settings, EveryKeyReadsBackWhatItPrints)
{
	Values values;

	for (const Key &key : all_keys())
		values[&key] = key.kind == Key::Kind::Number ? key.max : 1;
	EXPECT_EQ(parse_values(to_words(values)), values);
}

// By key, the words in the second column of the manual's tables, where a key may take many rows.
std::map<std::string, Words> documented_values()
{
	std::stringstream page;
	std::map<std::string, Words> found;
	std::string key;

	for (const char *path : {"Documentation/settings.md", "Documentation/quirks.md"})
		page << std::ifstream(path).rdbuf();
	for (std::string line; std::getline(page, line);) {
		if (!line.starts_with("| "))
			continue;

		Words cells = split(line, "|");
		if (cells.at(0) != " ")
			key = join(split(cells[0], "` "));
		for (const std::string &word : split(cells.at(1), "`,; "))
			found[key].push_back(word);
	}
	return found;
}

// As in "`none`, or any of `b`, `a`" or "`a,b`; any of `a`, `b`, `c`". "The same" stands for the
// members of the key before.
void expect_documented_set(const Key &set, Words words)
{
	const Words initial = split(set.format(set.initial), ",");
	const Words names = set.choice_names();

	std::erase_if(words, [](const std::string &word) {
		return word == "or" || word == "any" || word == "of" || word == "and";
	});
	ASSERT_GE(words.size(), initial.size()) << set.name;

	const auto rest = words.begin() + std::ssize(initial);
	Words members(rest, words.end());

	EXPECT_EQ(Words(words.begin(), rest), initial) << set.name;
	if (members == Words{"the", "same"})
		members = std::prev(&set)->choice_names();
	EXPECT_TRUE(set.is_wide() || std::ranges::is_permutation(members, names))
		<< set.name << ": " << join(members);
}

TEST(Settings, TheManualGivesEachDefaultFirstAndThenTheValues)
{
	auto documented = documented_values();

	for (const Key &key : all_keys()) {
		if (key.offload)
			continue;

		const Words &words = documented[key.name];
		auto mentions = [&](uint32_t value) {
			return std::ranges::count(words, key.format(value)) > 0;
		};

		ASSERT_FALSE(words.empty()) << key.name;
		if (key.kind == Key::Kind::Set) {
			expect_documented_set(key, words);
			continue;
		}
		EXPECT_EQ(words.front(), key.format(key.initial)) << key.name;
		EXPECT_TRUE(key.min <= 1 || mentions(key.min)) << key.name;
		EXPECT_TRUE(key.max == UINT32_MAX || mentions(key.max)) << key.name;
		if (key.kind == Key::Kind::Number)
			continue;
		EXPECT_EQ(words, key.choice_names());
		EXPECT_EQ(words.size(), key.max + 1) << key.name;
	}
}

} // namespace
} // namespace wirenic
