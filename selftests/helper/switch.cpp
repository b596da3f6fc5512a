// SPDX-License-Identifier: GPL-2.0
// A userspace switch with two ports. Like most of its kind, it knows nothing of offloads.
#include "helper.hpp"

#include <cstdio>
#include <linux/if_ether.h>
#include <poll.h>

void run_switch(const Options &options, Report & /*report*/)
{
	Fd sockets[] = {Device(options.text("left")).packet_socket(ETH_P_ALL),
			Device(options.text("right")).packet_socket(ETH_P_ALL)};
	pollfd ports[] = {{sockets[0], POLLIN, 0}, {sockets[1], POLLIN, 0}};
	Bytes frame(1 << 17);

	puts("ready");
	fflush(stdout);
	while (must(poll(ports, 2, -1), "poll")) {
		for (int in = 0; in < 2; in++) {
			if (!ports[in].revents)
				continue;

			size_t len = must(recv(sockets[in], frame.data(), frame.size(), 0), "recv");

			if (send(sockets[!in], frame.data(), len, 0) < 0)
				perror("switch: send");
		}
	}
}
