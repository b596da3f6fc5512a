// SPDX-License-Identifier: GPL-2.0
#include <gtest/gtest.h>

#include "tools/wirenic/links/new_link.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

TEST(NewLink, ItsWordsComeInAnyOrder)
{
	NewLink link = parse_new_link("a0", split("queues 4 pad off peer name mtu mtu 9000 "
						  "numrxqueues 2 address 2:0:0:0:aB:01"));

	EXPECT_EQ(link.peer, "mtu");
	EXPECT_EQ((std::array{link.mtu, link.tx_queues, link.rx_queues}),
		  (std::array{9000U, 4U, 2U}));
	EXPECT_EQ(link.address, (MacAddress{2, 0, 0, 0, 0xab, 1}));
	EXPECT_FALSE(link.peer_address);
	EXPECT_EQ(join(to_words(link.settings.values)), "pad off");
}

TEST(NewLink, AWrongWordIsNamed)
{
	const std::pair<const char *, std::string> cases[] = {
		{"mut 9000", "unknown key 'mut': did you mean 'mtu'?"},
		{"mtu 67", "mtu: '67' is not valid: use 68 to 65535"},
		{"queues", "queues needs a value"},
		{"address 02:00:00:00:00:01:02", "address: '02:00:00:00:00:01:02' is not valid"},
		{"address 01:00:5e:00:00:01", "address: '01:00:5e:00:00:01' is not valid"},
		{"address 02:00:00:00:00:0g", "address: '02:00:00:00:00:0g' is not valid"},
		{"link eth0 peer-address 02:00:00:00:00:01", "an uplink has no peer"},
	};

	for (const auto &[words, message] : cases) {
		try {
			parse_new_link("a0", split(words));
			ADD_FAILURE() << words;
		} catch (const UsageError &error) {
			EXPECT_EQ(std::string(error.what()).substr(0, message.size()), message);
		}
	}
}

} // namespace
} // namespace wirenic
