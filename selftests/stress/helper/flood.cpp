// SPDX-License-Identifier: GPL-2.0
// Verified traffic that outlives whatever happens to the link. Loss and errors
// are expected; a wrong byte never is.
#include "stress.hpp"

#include <algorithm>
#include <csignal>
#include <cstring>
#include <netinet/in.h>
#include <netinet/udp.h>
#include <random>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <thread>
#include <unistd.h>

namespace {

constexpr size_t pattern_len = 1 << 18, stream_len = 1 << 17;
constexpr uint16_t udp_port = 7000;
// Starting afresh is quicker than TCP's back-off.
constexpr int stall_ms = 500;

volatile std::sig_atomic_t stopping;

class Flood {
public:
	Flood(std::string from, std::string to, Report &report)
		: from_(std::move(from)), to_(std::move(to)), report_(report),
		  pattern_(seeded_bytes(pattern_len, 1)),
		  file_(must(memfd_create("pattern", 0), "memfd_create"))
	{
		must(write(file_, pattern_.data(), pattern_.size()), "write");
	}

	void stream(const std::string &host)
	{
		Address address(host, 0);
		const Fd listener = socket_in(to_, address.family(), SOCK_STREAM | SOCK_NONBLOCK);
		const Fd sender = socket_in(from_, address.family(), SOCK_STREAM | SOCK_NONBLOCK);

		must(bind(listener, address.get(), address.size), "bind");
		must(listen(listener, 1), "listen");
		address = Address(listener);
		set_option(sender, SOL_SOCKET, SO_ZEROCOPY, 1);
		set_option(sender, SOL_SOCKET, SO_SNDBUFFORCE, int{2 * stream_len});
		set_option(sender, SOL_SOCKET, SO_LINGER, linger{1, 0});
		set_option(listener, SOL_SOCKET, SO_LINGER, linger{1, 0});
		if (connect(sender, address.get(), address.size) && errno != EINPROGRESS)
			must(-1, "connect");
		if (readable(listener, Milliseconds(stall_ms)))
			transfer(sender, Fd(must(accept(listener, nullptr, nullptr), "accept")));
	}

	// The receiver may be gone, and the sender's device must still be kept busy.
	void datagrams(const std::string &host)
	{
		const Address address(host, udp_port);
		const Fd sender = socket_in(from_, address.family(), SOCK_DGRAM | SOCK_NONBLOCK);
		Fd receiver;

		try {
			receiver = socket_in(to_, address.family(), SOCK_DGRAM);
			set_option(receiver, SOL_SOCKET, SO_REUSEADDR, 1);
			must(bind(receiver, address.get(), address.size), "bind");
		} catch (const std::system_error &) {
			receiver = Fd();
		}
		send_datagrams(sender, address, below(1200) + 4, 1 + below(20));
		send_datagrams(sender, address, below(12000) + 4, 1);
		send_datagrams(sender, address, below(20) + 4, 1);
		while (receiver >= 0 && readable(receiver, Milliseconds(2)))
			receive_datagram(receiver);
	}

private:
	size_t below(size_t limit) { return random_() % limit; }

	void verify(const std::string &kind, View got, size_t offset)
	{
		if (offset + got.size() <= pattern_len &&
		    !std::memcmp(got.data(), &pattern_[offset], got.size()))
			report_[kind] += got.size();
		else
			report_["damaged"]++;
	}

	void transfer(int sender, int receiver)
	{
		const size_t how = below(3), start = below(pattern_len - stream_len);
		const size_t end = start + stream_len;

		for (size_t sent = start, received = start; received < end && !stopping;) {
			off_t offset = sent;
			const ssize_t written =
				how == 2 ? sendfile(sender, file_, &offset, end - sent)
					 : send(sender, &pattern_[sent], end - sent,
						how ? MSG_ZEROCOPY : 0);

			sent += std::max<ssize_t>(written, 0);
			if (!readable(receiver, Milliseconds(stall_ms)))
				return;

			const size_t len =
				must(recv(receiver, buffer_.data(), buffer_.size(), 0), "recv");

			if (!len)
				return;
			verify("tcp_bytes", View(buffer_).first(len), received);
			received += len;
		}
	}

	// Each starts with the place in the pattern that the rest is from.
	void send_datagrams(int sender, const Address &address, size_t size, size_t count)
	{
		Bytes data;

		for (size_t i = 0; i < count; i++) {
			const uint32_t offset = below(pattern_len - size);

			data.insert(data.end(), &pattern_[offset], &pattern_[offset + size]);
			std::memcpy(&data[i * size], &offset, sizeof(offset));
		}
		set_option<int>(sender, SOL_UDP, UDP_SEGMENT, count > 1 ? size : 0);
		must(sendto(sender, data.data(), data.size(), 0, address.get(), address.size),
		     "send");
	}

	void receive_datagram(int receiver)
	{
		const size_t len =
			must(recv(receiver, buffer_.data(), buffer_.size(), MSG_DONTWAIT), "recv");
		uint32_t offset;

		std::memcpy(&offset, buffer_.data(), sizeof(offset));
		if (len < sizeof(offset))
			report_["damaged"]++;
		else
			verify("udp_bytes", View(buffer_).first(len).subspan(sizeof(offset)),
			       offset + sizeof(offset));
	}

	const std::string from_, to_;
	Report &report_;
	const Bytes pattern_;
	const Fd file_;
	Bytes buffer_ = Bytes(1 << 16);
	std::minstd_rand random_;
};

} // namespace

void flood(Arguments arguments, Report &report)
{
	Flood traffic(arguments[1], arguments[2], report);

	report["tcp_bytes"] = report["udp_bytes"] = report["damaged"] = 0;
	std::signal(SIGTERM, [](int) { stopping = 1; });
	for (unsigned turn = 0; !stopping; turn++) {
		const std::string &host = arguments[3 + turn / 2 % 2];

		try {
			if (turn % 2 && arguments[0] != "tcp")
				traffic.datagrams(host);
			else
				traffic.stream(host);
		} catch (const std::system_error &) {
			std::this_thread::sleep_for(Milliseconds(10));
		}
	}
}
