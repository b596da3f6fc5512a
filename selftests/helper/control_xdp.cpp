// SPDX-License-Identifier: GPL-2.0
// The requests of "control" that attach XDP programs and bind AF_XDP sockets.
#include "control.hpp"

#include <cstring>
#include <fcntl.h>
#include <linux/genetlink.h>
#include <linux/if_xdp.h>
#include <sys/mman.h>

namespace control {
namespace {

std::string attach_program(Link &link, Words &words)
{
	static const Names modes = {
		{"any", 0}, {"native", XDP_FLAGS_DRV_MODE}, {"generic", XDP_FLAGS_SKB_MODE}};
	uint32_t flags = words.choice(modes);
	std::string name = words.next();
	Fd program;

	if (name != "off") {
		// A missing program must not pass for the link's refusal.
		if (attempt([&] { program = open_pinned(link.options, name); }).error != "OK")
			throw std::runtime_error("no such program is pinned");
		if (!words.take("replace"))
			flags |= XDP_FLAGS_UPDATE_IF_NOEXIST;
	}
	link.set([&](netlink::Request &request) {
		request.nest(IFLA_XDP, [&] {
			request.put_u32(IFLA_XDP_FD, program);
			request.put_u32(IFLA_XDP_FLAGS, flags);
		});
	});
	return "";
}

IdleSocket open_idle_socket(const Link &link)
{
	constexpr uint32_t slot_count = 64, slot_size = 4096, size = slot_count * slot_size;
	IdleSocket idle{socket_in(link.device.ns, AF_XDP, SOCK_RAW),
			Fd(must(memfd_create("umem", MFD_ALLOW_SEALING), "memfd"))};
	xdp_umem_reg umem;

	must(ftruncate(idle.memory, size), "memfd");

	void *start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, idle.memory, 0);

	must(start == MAP_FAILED ? -1 : 0, "mmap");
	// Newer kernels read a field from what Debian 12's headers have as padding.
	memset(&umem, 0, sizeof(umem));
	umem.addr = uintptr_t(start);
	umem.len = size;
	umem.chunk_size = slot_size;
	set_option(idle.socket, SOL_XDP, XDP_UMEM_REG, umem);
	munmap(start, size);
	for (int ring : {XDP_UMEM_FILL_RING, XDP_UMEM_COMPLETION_RING, XDP_RX_RING, XDP_TX_RING})
		set_option(idle.socket, SOL_XDP, ring, slot_count);
	return idle;
}

// A worker takes a closed socket from the driver, and only then lets go of its memory. Until that
// moment the kernel refuses to seal the memory.
void close_and_wait(IdleSocket idle)
{
	idle.socket = Fd();
	wait_until("the driver to release an AF_XDP socket",
		   [&] { return !fcntl(idle.memory, F_ADD_SEALS, F_SEAL_WRITE); });
}

std::string bind_socket(Link &link, Words &words)
{
	static const Names modes = {{"any", 0}, {"copy", XDP_COPY}, {"zero-copy", XDP_ZEROCOPY}};
	// Debian 12's headers lack XDP_USE_SG.
	constexpr uint16_t multi_buffer = 1 << 4;
	bool keeps = words.take("keep");
	sockaddr_xdp address{};
	xdp_options granted{};
	socklen_t size = sizeof(granted);

	address.sxdp_family = AF_XDP;
	address.sxdp_ifindex = link.index;
	address.sxdp_flags = XDP_USE_NEED_WAKEUP | words.choice(modes);
	if (words.take("multi-buffer"))
		address.sxdp_flags |= multi_buffer;
	if (words.take("queue"))
		address.sxdp_queue_id = words.number();

	IdleSocket idle = open_idle_socket(link);

	must(bind(idle.socket, reinterpret_cast<sockaddr *>(&address), sizeof(address)), "bind");
	must(getsockopt(idle.socket, SOL_XDP, XDP_OPTIONS, &granted, &size), "XDP_OPTIONS");
	if (keeps)
		link.kept.push_back(std::move(idle));
	else
		close_and_wait(std::move(idle));
	return granted.flags & XDP_OPTIONS_ZEROCOPY ? "zero-copy" : "copy";
}

// Without a socket, as after a bind that was refused, these two fail with EBADF.
IdleSocket &last_kept(Link &link)
{
	if (link.kept.empty())
		throw std::system_error(EBADF, std::generic_category());
	return link.kept.back();
}

std::string wake_socket(Link &link, Words &)
{
	must(sendto(last_kept(link).socket, nullptr, 0, MSG_DONTWAIT, nullptr, 0), "sendto");
	return "";
}

std::string close_socket(Link &link, Words &)
{
	close_and_wait(std::move(last_kept(link)));
	link.kept.pop_back();
	return "";
}

netlink::Socket listen_to_netdev()
{
	netlink::Socket socket(NETLINK_GENERIC);
	netlink::Request lookup(GENL_ID_CTRL);
	uint32_t group = 0;

	lookup.put_header(genlmsghdr{CTRL_CMD_GETFAMILY, 1, 0});
	lookup.put_string(CTRL_ATTR_FAMILY_NAME, "netdev");
	// The family's first group is the one for devices.
	socket.call(lookup, "netdev", [&](const nlmsghdr *reply) {
		group = netlink::Family::attributes_of(reply)
				.nested(CTRL_ATTR_MCAST_GROUPS)
				.nested(1)
				.get<uint32_t>(CTRL_ATTR_MCAST_GRP_ID);
	});
	set_option(socket.descriptor(), SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, group);
	return socket;
}

std::string count_notices(Link &, Words &)
{
	static netlink::Socket listener = listen_to_netdev();
	int notices = 0;

	while (listener.receive([&](const nlmsghdr *) { notices++; }))
		;
	return "notices=" + std::to_string(notices);
}

} // namespace

const Handlers xdp_requests = {
	{"xdp", attach_program},     {"xdp-notices", count_notices}, {"xsk", bind_socket},
	{"xsk-wakeup", wake_socket}, {"xsk-close", close_socket},
};

} // namespace control
