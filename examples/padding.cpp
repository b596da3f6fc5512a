// SPDX-License-Identifier: GPL-2.0
// A userspace data plane, cut down to printing the payload length of the first
// UDP datagram that it sees.
//
// The mistake: it takes the end of the frame for the end of the packet. A wire
// pads short frames to 60 bytes.

#include <net/ethernet.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/udp.h>
#include <sys/socket.h>

#include <cstdio>

int main()
{
	int packets = socket(AF_PACKET, SOCK_DGRAM, htons(ETH_P_IP));
	iphdr ip = {};
	ssize_t len = 0;

	if (packets < 0) {
		std::perror("packet socket");
		return 1;
	}
	std::puts("ready");
	std::fflush(stdout);

	while (len >= 0 && ip.protocol != IPPROTO_UDP)
		len = recv(packets, &ip, sizeof(ip), MSG_TRUNC);
	if (len < 0) {
		std::perror("recv");
		return 1;
	}
#ifdef MENDED
	if (len > ntohs(ip.tot_len))
		len = ntohs(ip.tot_len);
#endif
	std::printf("%zd\n", len - ip.ihl * 4 - static_cast<ssize_t>(sizeof(udphdr)));
}
