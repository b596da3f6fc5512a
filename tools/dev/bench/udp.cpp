// SPDX-License-Identifier: GPL-2.0
// bench-udp FROM_NETNS TO_NETNS ADDRESS BYTES COUNT BURST
//
// Sends bursts of datagrams and reads each burst back in the same thread, so
// that none is lost and the scheduler plays no part. Prints datagrams a second.
#include "netns.hpp"

#include <arpa/inet.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <vector>

namespace {

int socket_in(const char *netns)
{
	enter_netns(netns);
	return socket(AF_INET, SOCK_DGRAM, 0);
}

} // namespace

int main(int argc, char **argv)
{
	if (argc != 7)
		errx(2, "usage: bench-udp FROM_NETNS TO_NETNS ADDRESS BYTES COUNT BURST");

	const int sender = socket_in(argv[1]), receiver = socket_in(argv[2]);
	const long bytes = std::atol(argv[4]), count = std::atol(argv[5]);
	const long burst = std::atol(argv[6]);
	sockaddr_in to{AF_INET, htons(5202), {}, {}};
	const auto *address = reinterpret_cast<const sockaddr *>(&to);
	const timeval patience{1, 0};

	if (inet_pton(AF_INET, argv[3], &to.sin_addr) != 1 || bytes < 1 || burst < 1 ||
	    count < burst)
		errx(2, "bad address or number");
	if (bind(receiver, address, sizeof(to)) || connect(sender, address, sizeof(to)) ||
	    setsockopt(receiver, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)))
		err(1, "cannot set the sockets up");

	std::vector<unsigned char> sent(bytes), received(bytes + 1);
	std::iota(sent.begin(), sent.end(), 0);
	const auto exchange = [&](long datagrams) {
		for (long i = 0; i < datagrams; i++)
			if (send(sender, sent.data(), bytes, 0) != bytes)
				err(1, "send");
		for (long i = 0; i < datagrams; i++)
			if (recv(receiver, received.data(), received.size(), 0) != bytes ||
			    std::memcmp(sent.data(), received.data(), bytes) != 0)
				errx(1, "a datagram was lost or damaged");
	};

	exchange(1); // resolves the neighbour
	const auto start = std::chrono::steady_clock::now();
	for (long done = 0; done < count; done += burst)
		exchange(burst);
	const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
	std::printf("%.0f\n", static_cast<double>(count) / seconds.count());
}
