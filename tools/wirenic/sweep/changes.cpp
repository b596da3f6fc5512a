// SPDX-License-Identifier: GPL-2.0
#include "changes.hpp"

#include <algorithm>

namespace wirenic {
namespace {

// An empty stamp-grants stands for another set, so no member means anything alone.
bool has_separate_members(const Key &key)
{
	return key.kind == Key::Kind::Set && key.attribute != IFLA_WIRENIC_STAMP_GRANTS;
}

} // namespace

Changes changes_from(const Values &base, const Values &values)
{
	Changes changes;

	for (auto [key, value] : differences(values, base)) {
		if (!has_separate_members(*key) || !base.contains(key)) {
			changes.insert({key, ~Value{0}, value});
			continue;
		}
		for (Value members = value ^ base.at(key); members; members &= members - 1) {
			Value member = members & -members;

			changes.insert({key, member, value & member});
		}
	}
	return changes;
}

Values changed(Values base, const Changes &changes)
{
	for (auto [key, mask, bits] : changes)
		base[key] = (base[key] & ~mask) | bits;
	return base;
}

Changes without(Changes changes, const Changes &part)
{
	for (const Change &change : part)
		changes.erase(change);
	return changes;
}

bool holds(const Values &values, const Changes &changes)
{
	return std::ranges::all_of(changes, [&](const Change &change) {
		auto found = values.find(change.key);

		return found != values.end() && (found->second & change.mask) == change.bits;
	});
}

Values values_given(const Changes &changes)
{
	return changed({}, changes);
}

Values members_taken(const Changes &changes)
{
	Values taken;

	for (auto [key, mask, bits] : changes)
		if (mask != ~Value{0} && !bits)
			taken[key] |= mask;
	return taken;
}

Changes changes_giving(const Values &given, const Values &taken)
{
	Values before;

	for (auto [key, value] : given)
		if (has_separate_members(*key))
			before[key] = taken.contains(key) ? taken.at(key) : 0;
	return changes_from(before, given);
}

std::string changes_text(const Changes &changes)
{
	const Values taken = members_taken(changes);
	Words words;

	for (auto [key, value] : values_given(changes)) {
		words.emplace_back(key->name);
		if (value || !taken.contains(key))
			words.push_back(key->format(value));
		if (taken.contains(key))
			words.push_back("without " + key->format(taken.at(key)));
	}
	return join(words);
}

} // namespace wirenic
