// SPDX-License-Identifier: GPL-2.0
// libmnl, with ownership and exceptions.
#pragma once

#include <libmnl/libmnl.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace wirenic::netlink {

class Request {
public:
	explicit Request(uint16_t type, uint16_t flags = 0);

	// The family's fixed header.
	template <typename T>
	void put_header(const T &value)
	{
		std::memcpy(mnl_nlmsg_put_extra_header(header(), sizeof(T)), &value, sizeof(T));
	}
	void put_u32(uint16_t type, uint32_t value) { put(type, &value, sizeof(value)); }
	void put_u64(uint16_t type, uint64_t value) { put(type, &value, sizeof(value)); }
	void put_string(uint16_t type, const std::string &text)
	{
		put(type, text.c_str(), text.size() + 1);
	}
	void nest(uint16_t type, const std::function<void()> &put_members);

	nlmsghdr *header() { return reinterpret_cast<nlmsghdr *>(buffer_); }

private:
	void put(uint16_t type, const void *data, size_t len);

	// The rest is for the headers that libmnl adds unchecked.
	static constexpr size_t limit = 3072;
	alignas(nlmsghdr) char buffer_[4096] = {};
};

// A view of the attributes of a message or of a nest.
class Attributes {
public:
	Attributes(const nlmsghdr *message, size_t header_size);

	bool has(uint16_t type) const { return find(type); }
	// An attribute that is absent or short reads as empty, or as zeros.
	std::span<const uint8_t> bytes(uint16_t type) const;
	std::string string(uint16_t type) const;
	Attributes nested(uint16_t type) const { return Attributes(bytes(type)); }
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
	explicit Attributes(std::span<const uint8_t> stream) : stream_(stream) {}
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
	int descriptor() const { return mnl_socket_get_fd(socket_.get()); }

private:
	std::unique_ptr<mnl_socket, decltype(&mnl_socket_close)> socket_;
	// Room for the longest captured frame. Most of it is never touched.
	static constexpr size_t buffer_size = size_t{128} * 1024;
	std::unique_ptr<char[]> buffer_{new char[buffer_size]};
	uint32_t sequence_ = 0;
};

} // namespace wirenic::netlink
