// SPDX-License-Identifier: GPL-2.0
// Links over netlink.
#pragma once

#include <array>
#include <optional>

#include "attributes.hpp"
#include "new_link.hpp"

namespace wirenic {

using Violations = std::array<uint64_t, WIRENIC_VIOLATION_COUNT>;

// As ethtool -S has them.
inline constexpr std::array violation_names = {
	"audit_csum_offset", "audit_csum_seed",	   "audit_gso_type",
	"audit_over_mtu",    "audit_inner_offset", "audit_bad_frame",
};
static_assert(violation_names.size() == WIRENIC_VIOLATION_COUNT);

struct LinkState {
	std::string name;
	uint32_t ifindex = 0;
	uint32_t mtu = 0;
	bool uplink = false;
	// The peer, or an uplink's lower device. It has no name if it is in another namespace.
	uint32_t other_ifindex = 0;
	std::string other_name;
	Settings settings;
	Violations violations{};
};

// One end. It is followed through a change of name.
class Link {
public:
	// DEV, or NETNS/DEV.
	explicit Link(const std::string &path);

	// False once it is deleted or in another namespace.
	bool exists();
	LinkState state();
	// Whole or not at all.
	void apply(const Settings &settings);
	// None for an uplink, or if the peer's namespace is out of reach.
	std::optional<Link> peer();

	// For what any kind of link has. The reader gets the link's flags and attributes.
	void read(const std::function<void(uint32_t, const netlink::Attributes &)> &reader);
	void change(const std::function<void(netlink::Request &)> &put_attributes);
	void change_flags(uint32_t flags, uint32_t mask);
	// For the ioctls that take ifr_data. An error says "cannot ACTION of" the link.
	void ioctl(unsigned long number, void *data, const std::string &action);
	void ethtool(void *command, const std::string &action);

	const std::string &path() const { return path_; }
	const std::string &netns() const { return netns_; }
	uint32_t ifindex() const { return ifindex_; }

private:
	std::string path_;
	std::string netns_;
	std::string kind_;
	netlink::Socket socket_;
	uint32_t ifindex_ = 0;
};

void add_link(const NewLink &link);
std::vector<LinkState> list_links();

// True also if there is no /sys to tell.
bool module_is_loaded();
// The module's generic netlink family, for captures and for links yet to come.
netlink::Family open_module(const std::string &netns = {});

} // namespace wirenic
