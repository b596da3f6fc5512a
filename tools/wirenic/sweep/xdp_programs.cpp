// SPDX-License-Identifier: GPL-2.0
#include "xdp_programs.hpp"

#include <bpf/bpf.h>
#include <linux/if_link.h>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

uint32_t attached_id(Link &link, uint16_t attribute)
{
	uint32_t id = 0;

	link.read([&](uint32_t, const netlink::Attributes &attributes) {
		id = attributes.nested(IFLA_XDP).get<uint32_t>(attribute);
	});
	return id;
}

// The descriptor -1 detaches.
void attach(Link &link, uint32_t mode, int program)
{
	link.change([&](netlink::Request &request) {
		request.nest(IFLA_XDP, [&] {
			request.put_u32(IFLA_XDP_FD, program);
			request.put_u32(IFLA_XDP_FLAGS, mode);
		});
	});
}

} // namespace

XdpPrograms::XdpPrograms(Link &link)
	: slots_{{{XDP_FLAGS_DRV_MODE, IFLA_XDP_DRV_PROG_ID},
		  {XDP_FLAGS_SKB_MODE, IFLA_XDP_SKB_PROG_ID}}}
{
	for (Slot &slot : slots_) {
		slot.id = attached_id(link, slot.attribute);
		if (slot.id)
			slot.program = Fd(bpf_prog_get_fd_by_id(slot.id));
	}
}

void XdpPrograms::remove_others(Link &link) const
{
	for (const Slot &slot : slots_)
		if (uint32_t id = attached_id(link, slot.attribute); id && id != slot.id)
			attach(link, slot.mode, -1);
}

void XdpPrograms::put_back(Link &link) const
{
	for (const Slot &slot : slots_) {
		if (attached_id(link, slot.attribute) == slot.id)
			continue;
		if (!slot.program)
			throw Error("cannot attach the XDP program of " + link.path() +
				    " again without CAP_SYS_ADMIN");
		attach(link, slot.mode, slot.program);
	}
}

} // namespace wirenic
