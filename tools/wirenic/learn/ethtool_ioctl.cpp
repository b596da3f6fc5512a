// SPDX-License-Identifier: GPL-2.0
#include <net/if.h>
#include <sys/ioctl.h>

#include <linux/ethtool.h>
#include <linux/sockios.h>

#include <cerrno>
#include <cstring>

#include "questions.hpp"
#include "tools/wirenic/plumbing/with_array.hpp"

namespace wirenic {
namespace {

// Sends an ethtool command, and returns 0 or the errno.
using Ioctl = std::function<int(void *)>;

void ask_driver(const Ioctl &send, Nic &nic)
{
	ethtool_drvinfo info{};

	info.cmd = ETHTOOL_GDRVINFO;
	if (!send(&info))
		nic.driver.assign(info.driver, strnlen(info.driver, sizeof(info.driver)));
}

void ask_copybreak(const Ioctl &send, Nic &nic)
{
	// A struct ethtool_tunable, and its value.
	uint32_t tunable[] = {ETHTOOL_GTUNABLE, ETHTOOL_RX_COPYBREAK, ETHTOOL_TUNABLE_U32,
			      sizeof(uint32_t), 0};
	int error = send(tunable);

	// Drivers that have other tunables, such as mlx5, take this one for a wrong argument.
	nic.copybreak_tunable = answer_of(error == EINVAL ? EOPNOTSUPP : error);
	nic.copybreak = tunable[std::size(tunable) - 1];
}

// Counts the tests, and runs none.
void ask_self_test(const Ioctl &send, Nic &nic)
{
	WithArray<ethtool_sset_info> sets(ETHTOOL_GSSET_INFO, sizeof(uint32_t));

	sets->sset_mask = 1U << ETH_SS_TEST;
	if (!send(sets.get()))
		nic.self_test =
			sets->sset_mask && *sets->data ? Answer::Given : Answer::Unsupported;
}

void ask_stamps(const Ioctl &send, Nic &nic)
{
	ethtool_ts_info info{};

	info.cmd = ETHTOOL_GET_TS_INFO;
	if (!send(&info))
		nic.stamps = {info.so_timestamping, info.tx_types, info.rx_filters,
			      info.phc_index >= 0};
}

void ask_rules(const Ioctl &send, Nic::Rules &rules)
{
	ethtool_rxnfc count{};

	count.cmd = ETHTOOL_GRXCLSRLCNT;
	rules.answer = answer_of(send(&count));
	if (rules.answer != Answer::Given)
		return;
	rules.chooses_location = count.data & RX_CLS_LOC_SPECIAL;
	rules.locations = count.data & ~RX_CLS_LOC_SPECIAL;
	if (rules.locations)
		return;

	// ixgbe, igc and mlx5 give the size of their table only with the list of its rules.
	WithArray<ethtool_rxnfc> list(ETHTOOL_GRXCLSRLALL, count.rule_cnt * sizeof(uint32_t));

	list->rule_cnt = count.rule_cnt;
	if (!send(list.get()))
		rules.locations = list->data & ~RX_CLS_LOC_SPECIAL;
}

// Asks for the sizes alone. The key is a secret, and stays in the kernel.
void ask_rss(const Ioctl &send, Nic::Rss &rss)
{
	ethtool_rxfh sizes{};

	sizes.cmd = ETHTOOL_GRSSH;
	rss.answer = answer_of(send(&sizes));
	rss.entries = sizes.indir_size;
	rss.key_size = sizes.key_size;
}

Answer ask_hash_fields(const Ioctl &send, uint32_t flow_type, uint64_t &fields)
{
	ethtool_rxnfc hash{};

	hash.cmd = ETHTOOL_GRXFH;
	hash.flow_type = flow_type;

	Answer answer = answer_of(send(&hash));
	fields = answer == Answer::Given ? hash.data : 0;
	return answer;
}

} // namespace

void ask_ethtool_ioctl(int socket, const std::string &name, Nic &nic)
{
	const Ioctl send = [&](void *command) {
		ifreq request{};

		name.copy(request.ifr_name, IFNAMSIZ - 1);
		request.ifr_data = static_cast<char *>(command);
		return ioctl(socket, SIOCETHTOOL, &request) < 0 ? errno : 0;
	};

	ask_driver(send, nic);
	ask_copybreak(send, nic);
	ask_self_test(send, nic);
	ask_stamps(send, nic);
	ask_rules(send, nic.rules);
	ask_rss(send, nic.rss);
	nic.hash_fields.answer = ask_hash_fields(send, UDP_V4_FLOW, nic.hash_fields.udp4);
	ask_hash_fields(send, UDP_V6_FLOW, nic.hash_fields.udp6);
}

} // namespace wirenic
