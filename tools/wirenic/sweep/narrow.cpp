// SPDX-License-Identifier: GPL-2.0
#include "narrow.hpp"

#include <algorithm>

namespace wirenic {
namespace {

std::vector<Values> divide(const Values &values, size_t count)
{
	std::vector<Values> parts(count);
	size_t index = 0;

	for (const auto &value : values)
		parts[index++ * count / values.size()].insert(value);
	return parts;
}

} // namespace

Values narrow(Values changes, const std::function<bool(const Values &)> &fails)
{
	for (size_t count = 2; changes.size() > 1;) {
		count = std::min(count, changes.size());

		std::vector<Values> parts = divide(changes, count);
		auto needless = [&](const Values &part) {
			return fails(differences(changes, part));
		};

		// Leaving parts out, rather than trying each alone, takes the fewest
		// runs when several changes fail only together.
		if (auto part = std::find_if(parts.rbegin(), parts.rend(), needless);
		    part != parts.rend()) {
			changes = differences(changes, *part);
			count = std::max<size_t>(count - 1, 2);
		} else if (count < changes.size()) {
			count *= 2;
		} else {
			break;
		}
	}
	return changes;
}

} // namespace wirenic
