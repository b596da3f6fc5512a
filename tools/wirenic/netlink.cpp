// SPDX-License-Identifier: GPL-2.0
#include "netlink.hpp"

#include "error.hpp"

namespace wirenic::netlink {
namespace {

// Both NLMSG_ERROR and NLMSG_DONE start with the result.
void check_answer(const nlmsghdr *answer, const std::string &action)
{
	int error = -*static_cast<const int *>(mnl_nlmsg_get_payload(answer));
	size_t header_size = answer->nlmsg_type == NLMSG_ERROR ? sizeof(nlmsgerr) : sizeof(int);
	std::string reason;

	if (!error)
		return;
	if (answer->nlmsg_flags & NLM_F_ACK_TLVS)
		reason = Attributes(answer, header_size).string(NLMSGERR_ATTR_MSG);
	throw SystemError(action, error, reason);
}

} // namespace

Request::Request(uint16_t type, uint16_t flags)
{
	mnl_nlmsg_put_header(buffer_);
	header()->nlmsg_type = type;
	header()->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
}

void Request::put(uint16_t type, const void *data, size_t len)
{
	if (!mnl_attr_put_check(header(), limit, type, len, data))
		throw Error("the request is too long");
}

void Request::nest(uint16_t type, const std::function<void()> &put_members)
{
	nlattr *start = mnl_attr_nest_start(header(), type);

	put_members();
	mnl_attr_nest_end(header(), start);
}

Attributes::Attributes(const nlmsghdr *message, size_t header_size)
{
	size_t start = MNL_NLMSG_HDRLEN + MNL_ALIGN(header_size);

	if (start < message->nlmsg_len)
		stream_ = {reinterpret_cast<const uint8_t *>(message) + start,
			   message->nlmsg_len - start};
}

const nlattr *Attributes::find(uint16_t type) const
{
	for (size_t offset = 0; offset < stream_.size();) {
		const auto *attribute = reinterpret_cast<const nlattr *>(&stream_[offset]);

		if (!mnl_attr_ok(attribute, stream_.size() - offset))
			break;
		if (mnl_attr_get_type(attribute) == type)
			return attribute;
		offset += MNL_ALIGN(attribute->nla_len);
	}
	return nullptr;
}

std::span<const uint8_t> Attributes::bytes(uint16_t type) const
{
	const nlattr *attribute = find(type);

	if (!attribute)
		return {};
	return {static_cast<const uint8_t *>(mnl_attr_get_payload(attribute)),
		mnl_attr_get_payload_len(attribute)};
}

std::string Attributes::string(uint16_t type) const
{
	auto payload = bytes(type);

	return {payload.begin(), std::find(payload.begin(), payload.end(), 0)};
}

Socket::Socket(int protocol) : socket_(mnl_socket_open2(protocol, SOCK_CLOEXEC), mnl_socket_close)
{
	if (!socket_ || mnl_socket_bind(socket_.get(), 0, MNL_SOCKET_AUTOPID))
		throw SystemError("cannot open a netlink socket");

	// Without NETLINK_NO_ENOBUFS, one missed frame of a capture makes the kernel
	// refuse all others until the queue is empty.
	for (int option : {NETLINK_EXT_ACK, NETLINK_CAP_ACK, NETLINK_NO_ENOBUFS})
		if (int on = 1; mnl_socket_setsockopt(socket_.get(), option, &on, sizeof(on)))
			throw SystemError("cannot set up a netlink socket");
}

void Socket::call(Request &request, const std::string &action, const Handler &handle)
{
	nlmsghdr *header = request.header();
	bool answered = false;

	header->nlmsg_seq = ++sequence_;
	if (mnl_socket_sendto(socket_.get(), header, header->nlmsg_len) < 0)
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
	if (setsockopt(descriptor(), SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof(bytes)))
		setsockopt(descriptor(), SOL_SOCKET, SO_RCVBUF, &bytes, sizeof(bytes));
}

bool Socket::receive(const Handler &handle)
{
	sockaddr_nl sender{};
	socklen_t sender_len = sizeof(sender);
	int left = recvfrom(descriptor(), buffer_.get(), buffer_size, MSG_DONTWAIT,
			    reinterpret_cast<sockaddr *>(&sender), &sender_len);

	if (left < 0 && errno == EAGAIN)
		return false;
	if (left < 0)
		throw SystemError("cannot read from netlink");
	if (sender.nl_pid != 0)
		return true;

	for (const auto *message = reinterpret_cast<const nlmsghdr *>(buffer_.get());
	     mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left))
		handle(message);
	return true;
}

} // namespace wirenic::netlink
