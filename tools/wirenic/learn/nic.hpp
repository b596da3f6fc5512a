// SPDX-License-Identifier: GPL-2.0
// What the kernel tells anybody about a link of any driver.
#pragma once

#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

// What came of a question. Any error but EOPNOTSUPP leaves it open whether the driver has the
// operation: the cause may be a lack of privilege, a link that is down or a busy device.
enum class Answer { Unclear, Unsupported, Given };

struct Nic {
	// Both are 0 for what the NIC does not have.
	struct Count {
		uint32_t now = 0;
		uint32_t max = 0;
	};

	struct Channels {
		Answer answer = Answer::Unclear;
		Count combined = {}, rx = {}, tx = {}, other = {};
	};

	struct Rings {
		Answer answer = Answer::Unclear;
		Count rx = {}, tx = {};
		bool has_mini_or_jumbo = false;
		std::optional<bool> data_split = {};
	};

	struct Rules {
		Answer answer = Answer::Unclear;
		// 0 if the driver does not say.
		uint32_t locations = 0;
		bool chooses_location = false;
	};

	struct Rss {
		Answer answer = Answer::Unclear;
		uint32_t entries = 0;
		uint32_t key_size = 0;
	};

	// As RXH_* bits.
	struct HashFields {
		Answer answer = Answer::Unclear;
		uint64_t udp4 = 0, udp6 = 0;
	};

	// The first three are as in struct ethtool_ts_info.
	struct Stamps {
		uint32_t flags = 0;
		uint32_t tx_types = 0;
		uint32_t rx_filters = 0;
		bool has_clock = false;
	};

	// The bits are those of <linux/netdev.h>, which is newer than Debian 12's headers.
	struct Xdp {
		enum Action : uint64_t {
			Basic = 1 << 0,
			Redirect = 1 << 1,
			Target = 1 << 2,
			ZeroCopy = 1 << 3,
			HardwareOffload = 1 << 4,
			Frags = 1 << 5,
			TargetFrags = 1 << 6,
		};
		enum Hint : uint64_t { TimestampHint = 1, HashHint = 2, VlanHint = 4 };
		enum TxMetadata : uint64_t { TxTimestamp = 1, TxChecksum = 2, TxLaunchTime = 4 };

		uint64_t actions = 0;
		std::optional<uint32_t> zero_copy_segs = {};
		std::optional<uint64_t> hints = {};
		std::optional<uint64_t> tx_metadata = {};
	};

	std::string path;
	std::string netns;
	uint32_t ifindex = 0;
	uint32_t mtu = 0;
	bool is_up = false;
	bool has_native_program = false;
	// The queues that the driver has allocated, in the direction that has more.
	uint32_t allocated_queues = 0;
	std::string driver;
	// By the kernel's names: those that are on, and those that are not fixed.
	Words features;
	Words changeable_features;

	Channels channels;
	Rings rings;
	Rules rules;
	Rss rss;
	HashFields hash_fields;
	Answer coalesce = Answer::Unclear;
	Answer pause = Answer::Unclear;
	Answer self_test = Answer::Unclear;
	Answer copybreak_tunable = Answer::Unclear;
	uint32_t copybreak = 0;

	// An old kernel or the driver may not tell these.
	std::optional<uint32_t> min_mtu;
	std::optional<uint32_t> max_mtu;
	std::optional<uint32_t> tso_max_size;
	std::optional<uint32_t> tso_max_segs;
	std::optional<Stamps> stamps;
	std::optional<Xdp> xdp;
};

// DEV, or NETNS/DEV.
Nic read_nic(const std::string &path);

} // namespace wirenic
