// SPDX-License-Identifier: GPL-2.0
#include "xsk.hpp"
#include "frame.hpp"
#include "helper.hpp"

#include <algorithm>
#include <bpf/bpf.h>

namespace {

// libxdp returns its errors, and leaves errno alone.
void must_succeed(int result, const std::string &what)
{
	errno = -result;
	must(result, what);
}

class SocketObserver : public Observer {
public:
	explicit SocketObserver(const Options &options) : socket_(Device(options.text("xsk")))
	{
		int queue = 0, fd = socket_.fd();

		must(bpf_map_update_elem(open_pinned(options, "sockets"), &queue, &fd, BPF_ANY),
		     "socket map");
	}

	void finish(Report &report) override
	{
		report["xsk.frames"] = 0;
		for (View frame; !(frame = socket_.receive()).empty();) {
			Findings found = examine(frame);

			report["xsk.frames"]++;
			report["xsk.good"] += found.good && !found.bad;
			report.range("xsk.len", frame.size());
		}
	}

private:
	XdpSocket socket_;
};

} // namespace

XdpSocket::XdpSocket(const Device &device)
{
	InNamespace inside(device.ns);
	xsk_socket_config config{};
	uint32_t first;

	config.rx_size = config.tx_size = slot_count;
	config.libxdp_flags = XSK_LIBXDP_FLAGS__INHIBIT_PROG_LOAD;
	config.bind_flags = XDP_COPY;
	must_succeed(xsk_umem__create(&umem_, memory_.get(), sizeof(Memory), &fill_, &completion_,
				      nullptr),
		     "AF_XDP memory");
	// The kernel frees the queue of an earlier socket a moment after that was closed.
	wait_until("AF_XDP socket", [&] {
		return !xsk_socket__create(&socket_, device.name.c_str(), 0, umem_, &rx_, &tx_,
					   &config);
	});

	xsk_ring_prod__reserve(&fill_, slot_count, &first);
	for (uint32_t i = 0; i < slot_count; i++)
		*xsk_ring_prod__fill_addr(&fill_, i) = i * slot_size;
	xsk_ring_prod__submit(&fill_, slot_count);
}

XdpSocket::~XdpSocket()
{
	xsk_socket__delete(socket_);
	xsk_umem__delete(umem_);
}

View XdpSocket::receive()
{
	uint32_t index;

	if (!xsk_ring_cons__peek(&rx_, 1, &index))
		return {};

	xdp_desc entry = *xsk_ring_cons__rx_desc(&rx_, index);

	xsk_ring_cons__release(&rx_, 1);
	return {static_cast<uint8_t *>(xsk_umem__get_data(memory_.get(), entry.addr)), entry.len};
}

void XdpSocket::send(View frame)
{
	uint32_t index;

	if (frame.size() > slot_size || !xsk_ring_prod__reserve(&tx_, 1, &index))
		throw std::runtime_error("no room in the AF_XDP socket");
	std::ranges::copy(frame, memory_->slots[slot_count]);
	*xsk_ring_prod__tx_desc(&tx_, index) = {slot_count * slot_size, uint32_t(frame.size()), 0};
	xsk_ring_prod__submit(&tx_, 1);
	must(sendto(fd(), nullptr, 0, MSG_DONTWAIT, nullptr, 0), "AF_XDP send");
	wait_until("AF_XDP completion",
		   [&] { return xsk_ring_cons__peek(&completion_, 1, &index); });
	xsk_ring_cons__release(&completion_, 1);
}

std::unique_ptr<Observer> observe_xsk(const Options &options)
{
	return std::make_unique<SocketObserver>(options);
}
