// SPDX-License-Identifier: GPL-2.0
#include <linux/ethtool_netlink.h>

#include "questions.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/netns.hpp"

namespace wirenic {
namespace {

using netlink::Attributes;

// ETHTOOL_A_RINGS_TCP_DATA_SPLIT and ETHTOOL_TCP_DATA_SPLIT_ENABLED, from Linux 5.18.
constexpr uint16_t rings_data_split = 11;
constexpr uint8_t data_split_enabled = 2;

class EthtoolFamily {
public:
	using Take = std::function<void(const Attributes &)>;

	explicit EthtoolFamily(const Nic &nic)
		: family_(socket_in_netns(nic.netns, NETLINK_GENERIC), ETHTOOL_GENL_NAME,
			  ETHTOOL_GENL_VERSION),
		  ifindex_(nic.ifindex)
	{
	}

	// Throws SystemError.
	void demand(uint8_t command, const std::string &action, const Take &take)
	{
		netlink::Request request = family_.request(command);

		// The header has the same number in every request.
		request.nest(ETHTOOL_A_FEATURES_HEADER,
			     [&] { request.put_u32(ETHTOOL_A_HEADER_DEV_INDEX, ifindex_); });
		family_.socket().call(request, action, [&](const nlmsghdr *reply) {
			if (take)
				take(netlink::Family::attributes_of(reply));
		});
	}

	Answer ask(uint8_t command, const Take &take = {})
	{
		try {
			demand(command, "ethtool", take);
		} catch (const SystemError &error) {
			return answer_of(error.code);
		}
		return Answer::Given;
	}

private:
	netlink::Family family_;
	uint32_t ifindex_;
};

// A set with a mask lists the mask's bits and marks those that are on. Others list only those.
Words names_in(const Attributes &set)
{
	Words names;

	for (const Attributes &bit :
	     set.nested(ETHTOOL_A_BITSET_BITS).every_nested(ETHTOOL_A_BITSET_BITS_BIT)) {
		std::string name = bit.string(ETHTOOL_A_BITSET_BIT_NAME);

		if (!name.empty() &&
		    (set.has(ETHTOOL_A_BITSET_NOMASK) || bit.has(ETHTOOL_A_BITSET_BIT_VALUE)))
			names.push_back(name);
	}
	return names;
}

Nic::Count count_in(const Attributes &found, uint16_t now, uint16_t max)
{
	return {found.get<uint32_t>(now), found.get<uint32_t>(max)};
}

void take_channels(const Attributes &found, Nic::Channels &channels)
{
	channels.combined =
		count_in(found, ETHTOOL_A_CHANNELS_COMBINED_COUNT, ETHTOOL_A_CHANNELS_COMBINED_MAX);
	channels.rx = count_in(found, ETHTOOL_A_CHANNELS_RX_COUNT, ETHTOOL_A_CHANNELS_RX_MAX);
	channels.tx = count_in(found, ETHTOOL_A_CHANNELS_TX_COUNT, ETHTOOL_A_CHANNELS_TX_MAX);
	channels.other =
		count_in(found, ETHTOOL_A_CHANNELS_OTHER_COUNT, ETHTOOL_A_CHANNELS_OTHER_MAX);
}

void take_rings(const Attributes &found, Nic::Rings &rings)
{
	rings.rx = count_in(found, ETHTOOL_A_RINGS_RX, ETHTOOL_A_RINGS_RX_MAX);
	rings.tx = count_in(found, ETHTOOL_A_RINGS_TX, ETHTOOL_A_RINGS_TX_MAX);
	rings.has_mini_or_jumbo =
		found.has(ETHTOOL_A_RINGS_RX_MINI_MAX) || found.has(ETHTOOL_A_RINGS_RX_JUMBO_MAX);
	if (found.has(rings_data_split))
		rings.data_split = found.get<uint8_t>(rings_data_split) == data_split_enabled;
}

} // namespace

void ask_ethtool_netlink(Nic &nic)
{
	EthtoolFamily ethtool(nic);
	auto take_features = [&](const Attributes &found) {
		nic.features = names_in(found.nested(ETHTOOL_A_FEATURES_ACTIVE));
		nic.changeable_features = names_in(found.nested(ETHTOOL_A_FEATURES_HW));
	};

	// The other commands came in the same release as this one. So once it has answered, their
	// EOPNOTSUPP speaks of the driver and not of the kernel.
	ethtool.demand(ETHTOOL_MSG_FEATURES_GET, "cannot read the features of " + nic.path,
		       take_features);
	nic.channels.answer = ethtool.ask(ETHTOOL_MSG_CHANNELS_GET, [&](const Attributes &found) {
		take_channels(found, nic.channels);
	});
	nic.rings.answer = ethtool.ask(ETHTOOL_MSG_RINGS_GET, [&](const Attributes &found) {
		take_rings(found, nic.rings);
	});
	nic.coalesce = ethtool.ask(ETHTOOL_MSG_COALESCE_GET);
	nic.pause = ethtool.ask(ETHTOOL_MSG_PAUSE_GET);
}

} // namespace wirenic
