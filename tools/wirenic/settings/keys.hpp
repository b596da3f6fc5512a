// SPDX-License-Identifier: GPL-2.0
// The keys of "wirenic set": their names, values and netlink attributes.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "driver/uapi/wirenic.h"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

// Only the set of fixed offloads needs more than 32 bits.
using Value = uint64_t;

struct Key {
	enum class Kind { Choice, Number, Set, Switch };

	const char *name;
	uint16_t attribute;
	Kind kind;
	Value initial = 0;
	bool in_profiles = true;
	// It imitates particular drivers. Text for people leaves it out while it has its default.
	bool is_quirk = false;
	// A choice's values from 0 up, as "a, b or c", or a set's bits, as "any of a, b and c".
	const char *choices = "off or on";
	uint32_t min = 0;
	uint32_t max = UINT32_MAX;
	// What 0 means, if it is not a quantity.
	const char *zero = nullptr;
	// This key's bit in IFLA_WIRENIC_OFFLOADS, if it is an offload.
	uint64_t offload = 0;

	// Its values are then in two's complement.
	bool is_signed() const { return min > max; }
	int64_t number(Value value) const
	{
		return is_signed() ? int64_t{int32_t(value)} : int64_t(value);
	}
	bool is_wide() const { return attribute == IFLA_WIRENIC_FIXED_OFFLOADS; }
	// For a set, the names of its bits.
	Words choice_names() const;
	// The names of the bits that a set has.
	Words members(Value value) const;
	// A set is written "a,b,c", or "none".
	Value parse(const std::string &text) const;
	std::string format(Value value) const;
	std::string valid_values() const;
};

// For a number that is no key, with the same errors.
uint32_t parse_in_range(const std::string &name, const std::string &text, uint32_t min,
			uint32_t max);

std::span<const Key> all_keys();
// More than one for ethtool's groups, such as "tso".
std::vector<const Key *> find_keys(const std::string &name);
// The same, but throws if there is none.
std::vector<const Key *> keys_named(const std::string &name);
const Key &key_named(const std::string &name);
// Suggests the nearest of the keys and of the further names.
[[noreturn]] void refuse_key(const std::string &name, Words names = {});

} // namespace wirenic
