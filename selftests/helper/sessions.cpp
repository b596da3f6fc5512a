// SPDX-License-Identifier: GPL-2.0
// Sessions of tunnels that would otherwise need a daemon to negotiate them.
#include "helper.hpp"

#include <fcntl.h>
#include <netinet/ether.h>
#include <netinet/in.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/gtp.h>
#include <linux/if_pppox.h>
#include <linux/ppp-ioctl.h>

#include <cstring>

#include "tools/wirenic/plumbing/netlink.hpp"

void add_gtp_context(const Options &options, Report &report)
{
	using namespace wirenic::netlink;

	Device device(options.text("dev"));
	InNamespace inside(device.ns);
	Family gtp(Socket(NETLINK_GENERIC), "gtp", 0);
	Request request = gtp.request(GTP_CMD_NEWPDP);
	Address peer(options.text("peer"), 0), mobile(options.text("mobile"), 0);

	request.put_u32(GTPA_LINK, device.index());
	request.put_u32(GTPA_VERSION, GTP_V1);
	request.put_u32(GTPA_I_TEI, 1);
	request.put_u32(GTPA_O_TEI, 1);
	request.put(GTPA_PEER_ADDRESS, peer.bytes().data(), peer.bytes().size());
	request.put(GTPA_MS_ADDRESS, mobile.bytes().data(), mobile.bytes().size());
	gtp.socket().call(request, "add a PDP context");
	report["contexts"] = 1;
}

void hold_pppoe_session(const Options &options, Report &)
{
	Device device(options.text("dev"));
	InNamespace inside(device.ns);
	Fd session = socket_in(device.ns, AF_PPPOX, SOCK_STREAM, PX_PROTO_OE);
	Fd channel(must(open("/dev/ppp", O_RDWR), "/dev/ppp"));
	Fd unit(must(open("/dev/ppp", O_RDWR), "/dev/ppp"));
	const ether_addr *peer = ether_aton(options.text("mac").c_str());
	sockaddr_pppox address{};
	int channel_number, unit_number = 0;

	if (!peer)
		throw std::runtime_error("mac= needs an Ethernet address");
	address.sa_family = AF_PPPOX;
	address.sa_protocol = PX_PROTO_OE;
	address.sa_addr.pppoe.sid = htons(1);
	std::ranges::copy(peer->ether_addr_octet, address.sa_addr.pppoe.remote);
	device.name.copy(address.sa_addr.pppoe.dev, IFNAMSIZ - 1);

	// The structure is packed, so it cannot be cast to one that is not.
	sockaddr_storage aligned{};

	std::memcpy(&aligned, &address, sizeof(address));
	must(connect(session, reinterpret_cast<sockaddr *>(&aligned), sizeof(address)), "connect");
	must(ioctl(session, PPPIOCGCHAN, &channel_number), "PPPIOCGCHAN");
	must(ioctl(channel, PPPIOCATTCHAN, &channel_number), "PPPIOCATTCHAN");
	must(ioctl(unit, PPPIOCNEWUNIT, &unit_number), "PPPIOCNEWUNIT");
	must(ioctl(channel, PPPIOCCONNECT, &unit_number), "PPPIOCCONNECT");
	pause();
}
