// SPDX-License-Identifier: GPL-2.0
#include "helper.hpp"
#include "usage.hpp"

#include <algorithm>
#include <cstdio>

// The usage text is the list of keys, so a mistyped one cannot weaken a test unnoticed.
static bool is_key(const std::string &key)
{
	return usage.find(" " + key + "=") != std::string_view::npos ||
	       usage.find("[" + key + "=") != std::string_view::npos;
}

Options::Options(char **words)
{
	for (; *words; words++) {
		std::string word = *words;
		size_t equals = word.find('=');
		std::string key = word.substr(0, equals);

		if (word == "--") {
			command = words + 1;
			break;
		}
		if (!is_key(key))
			throw std::runtime_error("unknown key '" + key + "'");
		values_[key] = equals == std::string::npos ? "1" : word.substr(equals + 1);
	}
}

std::string Options::text(const std::string &key) const
{
	if (!has(key))
		throw std::runtime_error(key + "= is missing");
	return values_.at(key);
}

std::string Options::text(const std::string &key, const std::string &fallback) const
{
	auto found = values_.find(key);

	return found == values_.end() ? fallback : found->second;
}

long Options::number(const std::string &key, long fallback) const
{
	if (!has(key))
		return fallback;

	std::string digits = text(key);
	char *end;
	long value = strtol(digits.c_str(), &end, 0);

	if (*end || value < 0)
		throw std::runtime_error(key + "= needs a number, not '" + digits + "'");
	return value;
}

void Report::range(const std::string &name, long value)
{
	long &least = values_.try_emplace(name + "_min", value).first->second;
	long &most = values_.try_emplace(name + "_max", value).first->second;

	least = std::min(least, value);
	most = std::max(most, value);
}

void Report::print() const
{
	for (const auto &[name, value] : values_)
		printf("%s=%ld ", name.c_str(), value);
	puts("");
}
