// SPDX-License-Identifier: GPL-2.0
#include "netlink.hpp"

#include <linux/genetlink.h>
#include <sys/socket.h>

#include "error.hpp"

namespace wirenic::netlink {
namespace {

// Both NLMSG_ERROR and NLMSG_DONE start with the result.
void check_answer(const nlmsghdr *answer, const std::string &action)
{
	int error = -*static_cast<const int *>(NLMSG_DATA(answer));
	size_t header_size = answer->nlmsg_type == NLMSG_ERROR ? sizeof(nlmsgerr) : sizeof(int);
	std::string reason;

	if (!error)
		return;
	if (answer->nlmsg_flags & NLM_F_ACK_TLVS)
		reason = Attributes(answer, header_size).string(NLMSGERR_ATTR_MSG);
	throw SystemError(action, error, reason);
}

uint16_t attribute_len(size_t len)
{
	if (len > UINT16_MAX)
		throw Error("the request is too long");
	return len;
}

} // namespace

Request::Request(uint16_t type, uint16_t flags)
{
	put_header(nlmsghdr{0, type, static_cast<uint16_t>(NLM_F_REQUEST | flags), 0, 0});
}

void Request::append(const void *data, size_t len)
{
	size_t start = bytes_.size();

	bytes_.resize(start + NLMSG_ALIGN(len));
	std::memcpy(&bytes_[start], data, len);
	header()->nlmsg_len = bytes_.size();
}

void Request::put(uint16_t type, const void *data, size_t len)
{
	put_header(nlattr{attribute_len(NLA_HDRLEN + len), type});
	append(data, len);
}

void Request::nest(uint16_t type, const std::function<void()> &put_members)
{
	size_t start = bytes_.size();

	put_header(nlattr{0, static_cast<uint16_t>(type | NLA_F_NESTED)});
	put_members();
	reinterpret_cast<nlattr *>(&bytes_[start])->nla_len = attribute_len(bytes_.size() - start);
}

Attributes::Attributes(const nlmsghdr *message, size_t header_size)
{
	size_t start = NLMSG_SPACE(header_size);

	if (start < message->nlmsg_len)
		stream_ = {reinterpret_cast<const uint8_t *>(message) + start,
			   message->nlmsg_len - start};
}

const nlattr *Attributes::find(uint16_t type) const
{
	for (size_t offset = 0; offset + NLA_HDRLEN <= stream_.size();) {
		const auto *attribute = reinterpret_cast<const nlattr *>(&stream_[offset]);

		if (attribute->nla_len < NLA_HDRLEN || attribute->nla_len > stream_.size() - offset)
			break;
		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return attribute;
		offset += NLA_ALIGN(attribute->nla_len);
	}
	return nullptr;
}

std::span<const uint8_t> Attributes::bytes(uint16_t type) const
{
	const nlattr *attribute = find(type);

	if (!attribute)
		return {};
	return std::span(reinterpret_cast<const uint8_t *>(attribute), attribute->nla_len)
		.subspan(NLA_HDRLEN);
}

std::vector<Attributes> Attributes::every_nested(uint16_t type) const
{
	std::vector<Attributes> nests;

	for (Attributes rest = *this; rest.has(type);) {
		auto payload = rest.bytes(type);
		size_t end = NLA_ALIGN(payload.data() + payload.size() - rest.stream_.data());

		nests.push_back(Attributes(payload));
		rest.stream_ = rest.stream_.subspan(std::min(end, rest.stream_.size()));
	}
	return nests;
}

std::string Attributes::string(uint16_t type) const
{
	auto payload = bytes(type);

	return {payload.begin(), std::find(payload.begin(), payload.end(), 0)};
}

Socket::Socket(int protocol) : socket_(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, protocol))
{
	if (!socket_)
		throw SystemError("cannot open a netlink socket");

	// Without NETLINK_NO_ENOBUFS, one missed frame of a capture makes the kernel
	// refuse all others until the queue is empty.
	for (int option : {NETLINK_EXT_ACK, NETLINK_CAP_ACK, NETLINK_NO_ENOBUFS})
		if (int on = 1; setsockopt(socket_, SOL_NETLINK, option, &on, sizeof(on)))
			throw SystemError("cannot set up a netlink socket");
}

void Socket::call(Request &request, const std::string &action, const Handler &handle)
{
	nlmsghdr *header = request.header();
	bool answered = false;

	header->nlmsg_flags |= NLM_F_ACK;
	header->nlmsg_seq = ++sequence_;
	if (send(socket_, header, header->nlmsg_len, 0) < 0)
		throw SystemError(action);

	auto sort = [&](const nlmsghdr *message) {
		if (message->nlmsg_type >= NLMSG_MIN_TYPE) {
			if (handle)
				handle(message);
		} else if (message->nlmsg_seq == sequence_) {
			check_answer(message, action);
			answered = true;
		}
	};
	// The kernel has answered by now, unless the queue had no room for it.
	while (!answered)
		if (!receive(sort))
			throw SystemError(action, ENOBUFS);
}

void Socket::set_queue_size(int bytes)
{
	// Without privilege, the kernel grants as much as net.core.rmem_max allows.
	if (setsockopt(socket_, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof(bytes)))
		setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &bytes, sizeof(bytes));
}

bool Socket::receive(const Handler &handle)
{
	sockaddr_nl sender{};
	socklen_t sender_len = sizeof(sender);
	ssize_t left = recvfrom(socket_, buffer_.get(), buffer_size, MSG_DONTWAIT,
				reinterpret_cast<sockaddr *>(&sender), &sender_len);

	if (left < 0 && errno == EAGAIN)
		return false;
	if (left < 0)
		throw SystemError("cannot read from netlink");
	if (sender.nl_pid != 0)
		return true;

	for (const auto *message = reinterpret_cast<const nlmsghdr *>(buffer_.get());
	     NLMSG_OK(message, left); message = NLMSG_NEXT(message, left))
		handle(message);
	return true;
}

Family::Family(Socket socket, const std::string &name, uint8_t version)
	: socket_(std::move(socket)), version_(version)
{
	Request lookup(GENL_ID_CTRL);

	lookup.put_header(genlmsghdr{CTRL_CMD_GETFAMILY, 1, 0});
	lookup.put_string(CTRL_ATTR_FAMILY_NAME, name);
	socket_.call(lookup, "cannot reach " + name, [&](const nlmsghdr *reply) {
		id_ = attributes_of(reply).get<uint16_t>(CTRL_ATTR_FAMILY_ID);
	});
}

Request Family::request(uint8_t command, uint16_t flags) const
{
	Request result(id_, flags);

	result.put_header(genlmsghdr{command, version_, 0});
	return result;
}

uint8_t Family::command_of(const nlmsghdr *message)
{
	return static_cast<const genlmsghdr *>(NLMSG_DATA(message))->cmd;
}

Attributes Family::attributes_of(const nlmsghdr *message)
{
	return {message, sizeof(genlmsghdr)};
}

} // namespace wirenic::netlink
