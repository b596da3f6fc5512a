// SPDX-License-Identifier: GPL-2.0
#include "narrow.hpp"

#include <algorithm>

namespace wirenic {
namespace {

// Changes that are kept or left out together.
using Units = std::vector<Changes>;

Units units_of(const Changes &changes, bool whole_keys)
{
	Units units;

	for (const Change &change : changes) {
		if (!whole_keys || units.empty() || units.back().begin()->key != change.key)
			units.emplace_back();
		units.back().insert(change);
	}
	return units;
}

Changes all_of(const Units &units)
{
	Changes changes;

	for (const Changes &unit : units)
		changes.insert(unit.begin(), unit.end());
	return changes;
}

// Leaves out one of @count parts.
Units without_part(const Units &units, size_t part, size_t count)
{
	Units rest;

	for (size_t i = 0; i < units.size(); i++)
		if (i * count / units.size() != part)
			rest.push_back(units[i]);
	return rest;
}

Changes narrow_units(Units units, const std::function<bool(const Changes &)> &fails)
{
	for (size_t count = 2; units.size() > 1;) {
		size_t part = count = std::min(count, units.size());

		// Leaving parts out, rather than trying each alone, takes the fewest
		// runs when several changes fail only together.
		while (part && !fails(all_of(without_part(units, part - 1, count))))
			part--;
		if (part) {
			units = without_part(units, part - 1, count);
			count = std::max<size_t>(count - 1, 2);
		} else if (count < units.size()) {
			count *= 2;
		} else {
			break;
		}
	}
	return all_of(units);
}

} // namespace

// Keys go first, so that the many members of a set cost runs only if the set is in the cause.
Changes narrow(const Changes &changes, const std::function<bool(const Changes &)> &fails)
{
	Changes suspects = narrow_units(units_of(changes, true), fails);

	if (values_given(suspects).size() == suspects.size())
		return suspects;
	return narrow_units(units_of(suspects, false), fails);
}

Change bisect(const Changes &changes, const std::function<bool(const Changes &)> &fails)
{
	auto first = changes.begin();

	for (size_t count = changes.size(); count > 1;) {
		auto middle = std::next(first, count / 2);

		if (fails({first, middle})) {
			count /= 2;
		} else {
			first = middle;
			count -= count / 2;
		}
	}
	return *first;
}

} // namespace wirenic
