// SPDX-License-Identifier: GPL-2.0
// Verified transfers over TCP and SCTP.
#include "helper.hpp"

#include <algorithm>
#include <future>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

namespace {

void send_from_file(int fd, View data)
{
	Fd file(must(memfd_create("data", 0), "memfd_create"));

	must(write(file, data.data(), data.size()), "write");
	for (off_t offset = 0; offset < std::ssize(data);)
		must(sendfile(fd, file, &offset, data.size() - offset), "sendfile");
}

void send_from_memory(int fd, View data, const Options &options)
{
	size_t write_size = options.number("size", 1 << 16);
	int flags = options.has("zerocopy") ? MSG_ZEROCOPY : 0;

	if (flags)
		set_option(fd, SOL_SOCKET, SO_ZEROCOPY, 1);
	while (!data.empty()) {
		size_t len = std::min(write_size, data.size());

		data = data.subspan(must(send(fd, data.data(), len, flags), "send"));
		if (options.has("lockstep"))
			wait_until_sent(fd);
	}
}

// True if all of @data arrives unchanged.
bool receive(int fd, View data)
{
	Bytes buffer(1 << 16);

	while (!data.empty()) {
		size_t len = std::min(buffer.size(), data.size());

		len = must(recv(fd, buffer.data(), len, 0), "recv");
		if (!len || !std::equal(data.begin(), data.begin() + len, buffer.begin()))
			return false;
		data = data.subspan(len);
	}
	return true;
}

void send_stream(const Options &options, Report &report, int protocol)
{
	Bytes data = seeded_bytes(options.number("bytes", 200'000), options.number("seed", 1));
	Address address(options.text("address"), options.number("port"));
	Fd listener = socket_in(options.text("to"), address.family(), SOCK_STREAM, protocol);
	Fd sender = socket_in(options.text("from"), address.family(), SOCK_STREAM, protocol);

	set_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
	hold_everything(listener);
	if (options.has("sign")) {
		sign_segments(listener, options.text("sign"), Address(options.text("source"), 0));
		sign_segments(sender, options.text("sign"), address);
	}
	// After a reset, nothing of this connection lingers into the next test, even if it failed.
	set_option(sender, SOL_SOCKET, SO_LINGER, linger{1, 0});
	set_option(listener, SOL_SOCKET, SO_LINGER, linger{1, 0});
	set_option<int>(sender, SOL_SOCKET, SO_PRIORITY, options.number("priority"));
	must(bind(listener, address.get(), address.size), "bind");
	must(listen(listener, 1), "listen");
	if (options.has("mss"))
		set_option<int>(sender, IPPROTO_TCP, TCP_MAXSEG, options.number("mss"));
	set_option(sender, SOL_SOCKET, SO_SNDBUFFORCE, 1 << 20);
	address = Address(listener);
	must(connect(sender, address.get(), address.size), "connect");

	Fd receiver(must(accept(listener, nullptr, nullptr), "accept"));
	auto sending = std::async(std::launch::async, [&] {
		if (options.has("sendfile"))
			send_from_file(sender, data);
		else
			send_from_memory(sender, data, options);
	});

	report["intact"] = receive(receiver, data);
	sending.get();
}

} // namespace

void send_tcp(const Options &options, Report &report)
{
	send_stream(options, report, IPPROTO_TCP);
}

void send_sctp(const Options &options, Report &report)
{
	send_stream(options, report, IPPROTO_SCTP);
}
