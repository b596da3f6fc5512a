// SPDX-License-Identifier: GPL-2.0
#include "refusals.hpp"

#include "narrow.hpp"

namespace wirenic {
namespace {

// The default range takes a ring of any size. Compared with that, a ring that is too large would be
// blamed on a change to either bound, so ask with a range that is nearly the same.
Values with_strict_rings(Values values)
{
	for (const Key *least : {&key_named("rx-ring-min"), &key_named("tx-ring-min")})
		if (values.at(least) == least->initial)
			values[least]--;
	return values;
}

// A NIC may allow more than the defaults do, such as a larger ring. A link that has made use of
// that keeps those few of its own settings.
std::optional<Values> acceptable_base(const std::vector<Values> &originals, const Offer &offer)
{
	const Values forgiving = forgiving_values();
	auto accepted = [&](const Changes &changes) {
		return !offer(with_strict_rings(changed(forgiving, changes)), "default").refused;
	};

	if (accepted({}))
		return forgiving;
	for (const Values &original : originals)
		if (Changes own = changes_from(forgiving, original); accepted(own))
			return changed(forgiving, narrow(own, accepted));
	return std::nullopt;
}

// False if the link takes what is left of the profile.
bool find_refusal(Premises &known, const Run &run, const Offer &offer)
{
	Changes rest = unexplained_changes(known.base, run.values, known.findings);
	Outcome last;
	auto refused = [&](const Changes &changes) {
		Outcome outcome = offer(changed(known.base, changes), run.based_on);

		if (outcome.refused)
			last = outcome;
		return outcome.refused;
	};

	if (rest.empty() || !refused(rest))
		return false;

	Changes cause = narrow(rest, refused);
	known.findings.push_back({cause, changed(known.base, cause), {}, last, {1, 1}, {}});
	return true;
}

} // namespace

Premises explain_refusals(const std::vector<Run> &runs, const std::vector<Values> &originals,
			  const Offer &offer)
{
	std::optional<Values> base = acceptable_base(originals, offer);

	if (!base)
		return {};

	Premises known{*base, {}};
	for (const Run &run : runs)
		while (run.outcome.refused && find_refusal(known, run, offer))
			continue;
	return known;
}

} // namespace wirenic
