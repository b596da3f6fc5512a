// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "steering.hpp"
#include "xdp_programs.hpp"

namespace wirenic {

// An end as it was: its settings, and what ip and ethtool can change beside them. Any of that
// could make a profile be refused, or a request succeed because it changes nothing.
class Snapshot {
public:
	explicit Snapshot(Link &link);

	const Settings &settings() const { return settings_; }
	// This also ends a reset. If it throws, it has still tried to give the settings back.
	void restore(Link &link) const;

private:
	using Bytes = std::vector<uint8_t>;

	// The reply to one of ethtool's ioctls, and the command that takes the same structure.
	struct Parameters {
		uint32_t set;
		const char *name;
		Bytes question;
		Bytes answer;
	};

	template <typename T>
	Parameters read_parameters(Link &link, uint32_t get, uint32_t set, const char *name,
				   T question = {});
	void read_state(Link &link);
	void restore_state(Link &link) const;
	void restore_attributes(Link &link) const;
	void restore_settings(Link &link) const;

	Settings settings_;
	// The same, less all that would hide a part of the state or refuse to change it.
	Settings lifted_;
	uint32_t flags_ = 0;
	uint32_t mtu_ = 0;
	std::map<uint16_t, Bytes> attributes_;
	std::vector<Parameters> parameters_;
	Steering steering_;
	XdpPrograms programs_;
	std::optional<std::array<int, 3>> timestamps_;
};

} // namespace wirenic
