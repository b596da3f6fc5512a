// SPDX-License-Identifier: GPL-2.0
#include "steering.hpp"

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/with_array.hpp"

namespace wirenic {
namespace {

// Headers before Linux 6.8 have input_xfrm, the byte after hfunc, as a reserved one.
uint8_t &input_xfrm(ethtool_rxfh *rss)
{
	return reinterpret_cast<uint8_t *>(rss)[offsetof(ethtool_rxfh, hfunc) + 1];
}

bool is_same_rule(const ethtool_rxnfc &one, const ethtool_rxnfc &other)
{
	return std::ranges::equal(std::as_bytes(std::span(&one, 1)),
				  std::as_bytes(std::span(&other, 1)));
}

void remove_rule(Link &link, ethtool_rxnfc rule)
{
	rule.cmd = ETHTOOL_SRXCLSRLDEL;
	link.ethtool(&rule, "delete a rule");
}

// A table of no entries removes a further context, and makes the main one's table the default.
void clear_context(Link &link, uint32_t id)
{
	ethtool_rxfh rss{};

	rss.cmd = ETHTOOL_SRSSH;
	rss.rss_context = id;
	link.ethtool(&rss, "clear an RSS context");
}

} // namespace

Steering::Steering(Link &link) : rules_(read_rules(link)), contexts_(read_contexts(link)) {}

Steering::Rules Steering::read_rules(Link &link)
{
	ethtool_rxnfc count{};
	Rules rules;

	count.cmd = ETHTOOL_GRXCLSRLCNT;
	link.ethtool(&count, "count the rules");

	WithArray<ethtool_rxnfc> all(ETHTOOL_GRXCLSRLALL, count.rule_cnt * sizeof(uint32_t));
	all->rule_cnt = count.rule_cnt;
	link.ethtool(all.get(), "list the rules");
	for (uint32_t location : std::span(&all->rule_locs[0], all->rule_cnt)) {
		ethtool_rxnfc &rule = rules[location];

		rule.cmd = ETHTOOL_GRXCLSRULE;
		rule.fs.location = location;
		link.ethtool(&rule, "read a rule");
	}
	return rules;
}

std::optional<Steering::Context> Steering::read_context(Link &link, uint32_t id)
{
	ethtool_rxfh sizes{};

	sizes.cmd = ETHTOOL_GRSSH;
	sizes.rss_context = id;
	try {
		link.ethtool(&sizes, "read an RSS context");
	} catch (const SystemError &error) {
		// Some kernels let the driver offer no further contexts.
		if (id && (error.code == ENOENT || error.code == EOPNOTSUPP))
			return std::nullopt;
		throw;
	}

	WithArray<ethtool_rxfh> rss(ETHTOOL_GRSSH,
				    sizes.indir_size * sizeof(uint32_t) + sizes.key_size);
	rss->rss_context = id;
	rss->indir_size = sizes.indir_size;
	rss->key_size = sizes.key_size;
	link.ethtool(rss.get(), "read an RSS context");

	const uint32_t *table = rss->rss_config;
	const auto *key = reinterpret_cast<const uint8_t *>(table + sizes.indir_size);
	return Context{{table, table + sizes.indir_size},
		       {key, key + sizes.key_size},
		       input_xfrm(rss.get())};
}

Steering::Contexts Steering::read_contexts(Link &link)
{
	Contexts contexts;

	for (uint32_t id = 0; id <= WIRENIC_MAX_RSS_CONTEXTS; id++)
		if (std::optional<Context> context = read_context(link, id))
			contexts[id] = *context;
	return contexts;
}

// Writes only the parts that differ, because a table that has been written no longer follows the
// number of queues. Returns the context's ID.
uint32_t Steering::write_context(Link &link, uint32_t id, const Context &context)
{
	const bool is_new = id == ETH_RXFH_CONTEXT_ALLOC;
	Context now = read_context(link, is_new ? 0 : id).value_or(Context{}), wanted = context;

	wanted.table.resize(now.table.size());
	wanted.key.resize(now.key.size());
	for (size_t i = 0; i < wanted.table.size(); i++)
		wanted.table[i] = context.table[i % context.table.size()];
	if (!is_new && wanted == now)
		return id;
	if (!is_new && wanted.table == now.table)
		wanted.table.clear();
	if (!is_new && wanted.key == now.key)
		wanted.key.clear();

	WithArray<ethtool_rxfh> rss(ETHTOOL_SRSSH,
				    wanted.table.size() * sizeof(uint32_t) + wanted.key.size());
	rss->rss_context = id;
	rss->indir_size = wanted.table.empty() ? ETH_RXFH_INDIR_NO_CHANGE : wanted.table.size();
	rss->key_size = wanted.key.size();
	input_xfrm(rss.get()) = wanted.symmetry;

	uint32_t *key = std::ranges::copy(wanted.table, &rss->rss_config[0]).out;
	std::ranges::copy(wanted.key, reinterpret_cast<uint8_t *>(key));
	link.ethtool(rss.get(), "write an RSS context");
	return rss->rss_context;
}

void Steering::remove_rules(Link &link)
{
	for (const auto &[location, rule] : read_rules(link))
		remove_rule(link, rule);
}

void Steering::remove_others(Link &link) const
{
	Contexts others = read_contexts(link);

	std::erase_if(others, [&](const auto &context) {
		return contexts_.contains(context.first) &&
		       contexts_.at(context.first) == context.second;
	});
	for (const auto &[location, rule] : read_rules(link))
		if (!rules_.contains(location) || !is_same_rule(rules_.at(location), rule) ||
		    (rule.fs.flow_type & FLOW_RSS && others.contains(rule.rss_context)))
			remove_rule(link, rule);
	for (const auto &[id, context] : others)
		clear_context(link, id);
}

void Steering::put_back(Link &link) const
{
	const Rules present = read_rules(link);
	std::vector<uint32_t> fillers;

	// A new context gets the lowest free ID, so the gaps below the one that is wanted are
	// filled.
	for (const auto &[id, context] : contexts_) {
		if (!id)
			write_context(link, id, context);
		while (!read_context(link, id))
			if (uint32_t got = write_context(link, ETH_RXFH_CONTEXT_ALLOC, context);
			    got != id)
				fillers.push_back(got);
	}
	for (uint32_t id : fillers)
		clear_context(link, id);

	for (auto [location, rule] : rules_) {
		rule.cmd = ETHTOOL_SRXCLSRLINS;
		if (!present.contains(location))
			link.ethtool(&rule, "insert a rule");
	}
}

} // namespace wirenic
