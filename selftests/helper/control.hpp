// SPDX-License-Identifier: GPL-2.0
// The action "control" asks of a link what ip and ethtool would, since their messages hide the
// errno. A request that the kernel refuses throws a system error. A mistyped one throws another.
#pragma once

#include "helper.hpp"

#include <deque>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <optional>

#include "tools/wirenic/plumbing/netlink.hpp"

namespace control {

namespace netlink = wirenic::netlink;

using Names = std::map<std::string, uint32_t>;
using State = std::map<std::string, std::string>;

// What is still unread of a request's line.
class Words {
public:
	explicit Words(const std::string &line);
	bool empty() const { return words_.empty(); }
	// Removes @word, wherever it stands. False if it is not there.
	bool take(const std::string &word);
	std::string next();
	// One of @names, or a number.
	uint32_t number(const Names &names = {});

	template <typename T>
	const T &choice(const std::map<std::string, T> &choices)
	{
		std::string word = next();

		if (!choices.contains(word))
			throw std::runtime_error("'" + word + "' is not expected here");
		return choices.at(word);
	}

private:
	std::deque<std::string> words_;
};

// An AF_XDP socket that carries no frames.
struct IdleSocket {
	Fd socket, memory;
};

// The calling thread must be in the device's namespace.
class Link {
public:
	using Filler = std::function<void(netlink::Request &)>;
	using Reader = std::function<void(const netlink::Attributes &)>;

	explicit Link(const Options &given);
	// @flag is the one that changes, if any.
	void set(const Filler &fill, unsigned flag = 0, bool on = false);
	void get(const std::function<void(const ifinfomsg &, const netlink::Attributes &)> &read);
	void call_ethtool(uint8_t command, const Filler &fill, const Reader &read = {});

	template <typename T>
	T ioctl_ethtool(uint32_t command, T data = {}) const
	{
		data.cmd = command;
		device.query(SIOCETHTOOL, &data);
		return data;
	}

	const Options &options;
	const Device device;
	const int index;
	// Linux 6.1 has no such family.
	std::optional<netlink::Family> netdev;
	std::vector<IdleSocket> kept;

private:
	netlink::Socket route_{NETLINK_ROUTE};
	netlink::Family ethtool_;
};

// The argument of an ethtool ioctl, with @extra bytes for the array in which it ends.
template <typename T>
class WithArray {
public:
	WithArray(uint32_t command, size_t extra) : bytes_(sizeof(T) + extra)
	{
		operator->()->cmd = command;
	}
	T *operator->() { return reinterpret_cast<T *>(bytes_.data()); }
	void send(const Link &link) { link.device.query(SIOCETHTOOL, bytes_.data()); }

private:
	Bytes bytes_;
};

struct Outcome {
	std::string error = "OK", extack;
};

Outcome attempt(const std::function<void()> &request);
std::string name_of(uint32_t value, const Names &names);
Bytes parse_mac(const std::string &text);
void exchange_copybreak(const Link &link, uint32_t command, uint32_t value);
State read_features(const Link &link);
State read_state(Link &link);

extern const Names stamp_types, stamp_filters, hash_fields;

// Each returns its answer, which may be empty.
using Handler = std::string (*)(Link &, Words &);
using Handlers = std::map<std::string, Handler>;

extern const Handlers link_requests, steering_requests, xdp_requests;

} // namespace control
