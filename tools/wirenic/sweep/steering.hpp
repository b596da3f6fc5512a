// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <linux/ethtool.h>

#include <map>

#include "tools/wirenic/links/link.hpp"

namespace wirenic {

// An end's ntuple rules and RSS contexts. Its settings must allow all that is done here.
class Steering {
public:
	Steering() = default;
	explicit Steering(Link &link);

	// Removes what has been added or changed since, which may hold on to a queue.
	void remove_others(Link &link) const;
	void put_back(Link &link) const;
	static void remove_rules(Link &link);

private:
	struct Context {
		std::vector<uint32_t> table;
		std::vector<uint8_t> key;
		uint8_t symmetry = 0;

		bool operator==(const Context &) const = default;
	};
	// By location, and by ID. The main context has the ID 0.
	using Rules = std::map<uint32_t, ethtool_rxnfc>;
	using Contexts = std::map<uint32_t, Context>;

	static Rules read_rules(Link &link);
	static std::optional<Context> read_context(Link &link, uint32_t id);
	static Contexts read_contexts(Link &link);
	static uint32_t write_context(Link &link, uint32_t id, const Context &context);

	Rules rules_;
	Contexts contexts_;
};

} // namespace wirenic
