// SPDX-License-Identifier: GPL-2.0
#include "snapshot.hpp"

#include <net/if.h>

#include <linux/if_link.h>
#include <linux/sockios.h>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

// A ring that nobody has sized shows its default, and follows the profile. A default that no NIC
// allows tells such a ring from one that was given the same size by hand.
constexpr const char *no_limits =
	"lacks none refuses none reset-on none min-mtu 46 max-mtu 65535 "
	"max-queues 0 channel-kind separate other-channel off ring-rounding off "
	"rx-ring-min 1 rx-ring-default 65535 rx-ring-max 65535 "
	"tx-ring-min 1 tx-ring-default 65535 tx-ring-max 65535 "
	"max-rules 16384 rule-lacks none rule-drop allowed rule-while-off allowed "
	"max-rss-contexts 63 xdp-max-mtu 0 xdp-single-buffer off xdp-half-queues off "
	"xdp-mtu-change unchecked xdp-merging off";

// Headers before Linux 6.3 lack IFLA_GSO_IPV4_MAX_SIZE and IFLA_GRO_IPV4_MAX_SIZE. They come after
// the general limits, which can change them.
constexpr uint16_t kept_attributes[] = {
	IFLA_ADDRESS,	   IFLA_MTU,	      IFLA_TXQLEN, IFLA_GSO_MAX_SEGS,
	IFLA_GSO_MAX_SIZE, IFLA_GRO_MAX_SIZE, 63,	   64,
};
constexpr uint32_t kept_flags = IFF_UP | IFF_PROMISC | IFF_ALLMULTI | IFF_NOARP | IFF_MULTICAST;

constexpr uint32_t hashed_flows[] = {
	TCP_V4_FLOW, UDP_V4_FLOW,  SCTP_V4_FLOW,   AH_ESP_V4_FLOW, IPV4_FLOW,  TCP_V6_FLOW,
	UDP_V6_FLOW, SCTP_V6_FLOW, AH_ESP_V6_FLOW, IPV6_FLOW,	   ETHER_FLOW,
};

void set_mtu(Link &link, uint32_t mtu)
{
	link.change([&](netlink::Request &request) { request.put_u32(IFLA_MTU, mtu); });
}

std::array<int, 3> read_timestamps(Link &link)
{
	// A struct hwtstamp_config
	std::array<int, 3> config{};

	link.ioctl(SIOCGHWTSTAMP, config.data(), "read the timestamp filter");
	return config;
}

} // namespace

Snapshot::Snapshot(Link &link) : programs_(link)
{
	const Key &xdp_lacks = key_named("xdp-lacks");
	const LinkState state = link.state();

	settings_ = state.settings;
	mtu_ = state.mtu;
	if (settings_.values.at(&key_named("ptp")))
		timestamps_ = read_timestamps(link);

	// It has no profile's name, because a profile does not turn LRO on for a router.
	lifted_ = {overlaid(settings_.values, parse_values(split(no_limits))), "", ""};
	// A worker releases a zero-copy socket some time after its process has gone. Unless the
	// link has one of its own, this makes restore() fail until then.
	lifted_.values[&xdp_lacks] |= xdp_lacks.parse("zero-copy");
	try {
		link.apply(lifted_);
	} catch (const SystemError &error) {
		if (error.code != EBUSY)
			throw;
		lifted_.values[&xdp_lacks] = settings_.values.at(&xdp_lacks);
		link.apply(lifted_);
	}

	try {
		read_state(link);
	} catch (const Error &) {
		restore_settings(link);
		throw;
	}
	restore_settings(link);
}

template <typename T>
Snapshot::Parameters Snapshot::read_parameters(Link &link, uint32_t get, uint32_t set,
					       const char *name, T question)
{
	const auto *start = reinterpret_cast<const uint8_t *>(&question);

	question.cmd = get;
	Parameters parameters{set, name, {start, start + sizeof(T)}, {start, start + sizeof(T)}};
	link.ethtool(parameters.answer.data(), std::string("read the ") + name);
	return parameters;
}

void Snapshot::read_state(Link &link)
{
	link.read([&](uint32_t flags, const netlink::Attributes &found) {
		flags_ = flags;
		for (uint16_t type : kept_attributes)
			attributes_[type].assign(found.bytes(type).begin(),
						 found.bytes(type).end());
	});
	parameters_ = {
		read_parameters<ethtool_channels>(link, ETHTOOL_GCHANNELS, ETHTOOL_SCHANNELS,
						  "channels"),
		read_parameters<ethtool_ringparam>(link, ETHTOOL_GRINGPARAM, ETHTOOL_SRINGPARAM,
						   "rings"),
		read_parameters<ethtool_coalesce>(link, ETHTOOL_GCOALESCE, ETHTOOL_SCOALESCE,
						  "coalescing"),
		read_parameters<ethtool_pauseparam>(link, ETHTOOL_GPAUSEPARAM, ETHTOOL_SPAUSEPARAM,
						    "flow control"),
	};
	// An uplink shows its lower device's.
	if (!link.state().uplink)
		parameters_.push_back(
			read_parameters<ethtool_cmd>(link, ETHTOOL_GSET, ETHTOOL_SSET, "speed"));
	for (uint32_t flow : hashed_flows) {
		ethtool_rxnfc fields{};

		fields.flow_type = flow;
		parameters_.push_back(read_parameters(link, ETHTOOL_GRXFH, ETHTOOL_SRXFH,
						      "hashed fields", fields));
	}
	steering_ = Steering(link);
}

void Snapshot::restore_attributes(Link &link) const
{
	bool differs = false;

	for (uint16_t type : kept_attributes) {
		const Bytes &value = attributes_.at(type);

		link.read([&](uint32_t, const netlink::Attributes &now) {
			differs = !std::ranges::equal(now.bytes(type), value);
		});
		if (differs)
			link.change([&](netlink::Request &request) {
				request.put(type, value.data(), value.size());
			});
	}
	link.read([&](uint32_t flags, const netlink::Attributes &) {
		differs = (flags ^ flags_) & kept_flags;
	});
	if (differs)
		link.change_flags(flags_ & kept_flags, kept_flags);
}

void Snapshot::restore_state(Link &link) const
{
	const Key *ntuple = &key_named("ntuple");

	// The command's program may be one that the link's own settings forbid.
	programs_.remove_others(link);
	link.apply(lifted_);
	steering_.remove_others(link);
	// Rules keep ntuple on, if a profile or the command has turned it on beside them.
	if (link.state().settings.values.at(ntuple) != lifted_.values.at(ntuple)) {
		Steering::remove_rules(link);
		link.apply(lifted_);
	}

	restore_attributes(link);
	for (const Parameters &parameters : parameters_) {
		Bytes now = parameters.question, command = parameters.answer;

		link.ethtool(now.data(), std::string("read the ") + parameters.name);
		std::memcpy(command.data(), &parameters.set, sizeof(parameters.set));
		if (now != parameters.answer)
			link.ethtool(command.data(), std::string("set the ") + parameters.name);
	}
	steering_.put_back(link);
	programs_.put_back(link);

	if (auto wanted = timestamps_; wanted && read_timestamps(link) != *wanted)
		link.ioctl(SIOCSHWTSTAMP, wanted->data(), "set the timestamp filter");
}

// The offloads are back already, and naming LRO again would be refused beside some programs.
void Snapshot::restore_settings(Link &link) const
{
	Settings limits = settings_;
	const uint32_t xdp_mtu = settings_.values.at(&key_named("xdp-max-mtu"));

	std::erase_if(limits.values, [](const auto &entry) { return entry.first->offload; });
	try {
		link.apply(limits);
	} catch (const SystemError &) {
		if (!programs_.has_native() || !xdp_mtu || mtu_ <= xdp_mtu)
			throw;
		// Under "xdp-mtu-change unchecked" such an MTU can only come after the program.
		set_mtu(link, xdp_mtu);
		link.apply(limits);
		set_mtu(link, mtu_);
		link.apply(limits);
	}
}

void Snapshot::restore(Link &link) const
{
	try {
		restore_state(link);
	} catch (const Error &) {
		try {
			link.apply(settings_);
		} catch (const Error &) {
			// The first error tells the user more.
		}
		throw;
	}
	restore_settings(link);
}

} // namespace wirenic
