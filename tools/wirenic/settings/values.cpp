// SPDX-License-Identifier: GPL-2.0
#include "values.hpp"

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

void lift_quirks(Values &values, const Words &words, size_t at)
{
	if (at == words.size() || words[at] != "off")
		throw UsageError("quirks can only be turned off: use 'quirks off', or a profile");
	for (const Key &key : all_keys())
		if (key.is_quirk)
			values[&key] = key.initial;
}

} // namespace

Values parse_values(const Words &words)
{
	Values values;

	for (size_t i = 0; i < words.size(); i += 2) {
		if (words[i] == "quirks") {
			lift_quirks(values, words, i + 1);
			continue;
		}
		for (const Key *key : keys_named(words[i])) {
			Key as_typed = *key;

			as_typed.name = words[i].c_str();
			if (i + 1 == words.size())
				throw UsageError(words[i] +
						 " needs a value: " + key->valid_values());
			values[key] = as_typed.parse(words[i + 1]);
		}
	}
	return values;
}

Words to_words(const Values &values)
{
	Words words;

	for (auto [key, value] : values) {
		words.emplace_back(key->name);
		words.push_back(key->format(value));
	}
	return words;
}

Values profile_defaults()
{
	Values values;

	for (const Key &key : all_keys())
		if (key.in_profiles)
			values[&key] = key.initial;
	return values;
}

Values overlaid(Values base, const Values &changes)
{
	for (auto [key, value] : changes)
		base[key] = value;
	return base;
}

Values differences(const Values &values, const Values &base)
{
	Values found;

	for (auto [key, value] : values)
		if (auto other = base.find(key); other == base.end() || other->second != value)
			found[key] = value;
	return found;
}

Values worth_showing(Values values)
{
	std::erase_if(values, [](const auto &entry) {
		return entry.first->is_quirk && entry.second == entry.first->initial;
	});
	return values;
}

} // namespace wirenic
