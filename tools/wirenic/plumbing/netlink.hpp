// SPDX-License-Identifier: GPL-2.0
// A netlink client. The selftests link it statically, which Debian's libmnl does not allow.
#pragma once

#include <linux/netlink.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "fd.hpp"

namespace wirenic::netlink {

class Request {
public:
	explicit Request(uint16_t type, uint16_t flags = 0);

	// The family's fixed header.
	template <typename T>
	void put_header(const T &value)
	{
		append(&value, sizeof(value));
	}
	void put_flag(uint16_t type) { put(type, "", 0); }
	void put(uint16_t type, const void *data, size_t len);
	void put_u8(uint16_t type, uint8_t value) { put(type, &value, sizeof(value)); }
	void put_u32(uint16_t type, uint32_t value) { put(type, &value, sizeof(value)); }
	void put_u64(uint16_t type, uint64_t value) { put(type, &value, sizeof(value)); }
	void put_string(uint16_t type, const std::string &text)
	{
		put(type, text.c_str(), text.size() + 1);
	}
	void nest(uint16_t type, const std::function<void()> &put_members);

	nlmsghdr *header() { return reinterpret_cast<nlmsghdr *>(bytes_.data()); }

private:
	void append(const void *data, size_t len);

	std::vector<uint8_t> bytes_;
};

// A view of the attributes of a message or of a nest.
class Attributes {
public:
	Attributes(const nlmsghdr *message, size_t header_size);
	explicit Attributes(std::span<const uint8_t> stream) : stream_(stream) {}

	bool has(uint16_t type) const { return find(type); }
	// An attribute that is absent or short reads as empty, or as zeros.
	std::span<const uint8_t> bytes(uint16_t type) const;
	std::string string(uint16_t type) const;
	Attributes nested(uint16_t type) const { return Attributes(bytes(type)); }
	// For a type that is repeated.
	std::vector<Attributes> every_nested(uint16_t type) const;
	template <typename T>
	T get(uint16_t type) const
	{
		auto payload = bytes(type);
		T value{};

		std::copy_n(payload.data(), std::min(payload.size(), sizeof(T)),
			    reinterpret_cast<uint8_t *>(&value));
		return value;
	}

private:
	const nlattr *find(uint16_t type) const;

	std::span<const uint8_t> stream_;
};

class Socket {
public:
	using Handler = std::function<void(const nlmsghdr *)>;

	// In the network namespace of the calling thread.
	explicit Socket(int protocol);

	// Hands over all that arrives until the kernel has answered. A refusal is
	// a SystemError that starts with the action and gives the kernel's reason.
	void call(Request &request, const std::string &action, const Handler &handle = {});
	// Hands over one datagram's messages. False if none was waiting.
	bool receive(const Handler &handle);
	void set_queue_size(int bytes);
	int descriptor() const { return socket_; }

private:
	Fd socket_;
	// Room for the longest captured frame. Most of it is never touched.
	static constexpr size_t buffer_size = size_t{128} * 1024;
	std::unique_ptr<char[]> buffer_{new char[buffer_size]};
	uint32_t sequence_ = 0;
};

// A socket for one family of generic netlink.
class Family {
public:
	// A SystemError with ENOENT says that the kernel has no such family.
	Family(Socket socket, const std::string &name, uint8_t version);

	Request request(uint8_t command, uint16_t flags = 0) const;
	Socket &socket() { return socket_; }

	static uint8_t command_of(const nlmsghdr *message);
	static Attributes attributes_of(const nlmsghdr *message);

private:
	Socket socket_;
	uint16_t id_ = 0;
	uint8_t version_;
};

} // namespace wirenic::netlink
