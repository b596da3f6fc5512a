// SPDX-License-Identifier: GPL-2.0
// Traffic for the examples, from one named network namespace to another.
//
//   probe udp FROM TO ADDRESS TEXT...   sends each TEXT, and prints the first to arrive
//   probe tcp FROM TO ADDRESS           sends 200 KB, and succeeds if they all arrive

#include <err.h>
#include <fcntl.h>
#include <netdb.h>
#include <sched.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

namespace {

constexpr const char *port = "7000";
constexpr unsigned patience_seconds = 60;

char buffer[200'000];

template <typename T>
T must(T result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);
	return result;
}

// With no host, the address to listen on.
addrinfo *resolve(const char *host, int family, int type)
{
	addrinfo hints = {};
	addrinfo *address = nullptr;

	hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV | AI_PASSIVE;
	hints.ai_family = family;
	hints.ai_socktype = type;
	if (int error = getaddrinfo(host, port, &hints, &address))
		errx(1, "%s: %s", host ? host : "listener", gai_strerror(error));
	return address;
}

int socket_in(const char *netns, const addrinfo *address)
{
	int directory = must(open("/run/netns", O_PATH), "/run/netns");

	must(setns(must(openat(directory, netns, O_RDONLY), netns), CLONE_NEWNET), netns);
	return must(socket(address->ai_family, address->ai_socktype, 0), "socket");
}

void exchange_datagrams(int sender, int receiver, char **texts)
{
	for (; *texts; texts++)
		must(send(sender, *texts, std::strlen(*texts), 0), "send");
	must(recv(receiver, buffer, sizeof(buffer) - 1, 0), "recv");
	std::puts(buffer);
}

void transfer_stream(int sender, int listener)
{
	if (must(fork(), "fork") == 0) {
		must(send(sender, buffer, sizeof(buffer), 0), "send");
		_exit(0);
	}
	close(sender);

	int receiver = must(accept(listener, nullptr, nullptr), "accept");
	if (must(recv(receiver, buffer, sizeof(buffer), MSG_WAITALL), "recv") != sizeof(buffer))
		errx(1, "the stream ended early");
}

} // namespace

int main(int argc, char **argv)
{
	bool tcp = argc == 5 && !std::strcmp(argv[1], "tcp");

	if (!tcp && (argc < 6 || std::strcmp(argv[1], "udp") != 0))
		errx(2, "usage: probe udp|tcp FROM TO ADDRESS [TEXT...]");
	alarm(patience_seconds);

	addrinfo *remote = resolve(argv[4], AF_UNSPEC, tcp ? SOCK_STREAM : SOCK_DGRAM);
	addrinfo *local = resolve(nullptr, remote->ai_family, remote->ai_socktype);
	int sender = socket_in(argv[2], remote);
	int receiver = socket_in(argv[3], local);

	must(bind(receiver, local->ai_addr, local->ai_addrlen), "bind");
	if (tcp)
		must(listen(receiver, 1), "listen");
	must(connect(sender, remote->ai_addr, remote->ai_addrlen), "connect");

	if (tcp)
		transfer_stream(sender, receiver);
	else
		exchange_datagrams(sender, receiver, argv + 5);
}
