// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "system.hpp"

#include <memory>
#include <xdp/xsk.h>

// An AF_XDP socket in copy mode on a device's first queue.
class XdpSocket {
public:
	explicit XdpSocket(const Device &device);
	XdpSocket(const XdpSocket &) = delete;
	~XdpSocket();

	int fd() const { return xsk_socket__fd(socket_); }
	// Empty if nothing has arrived. A socket takes slot_count frames in its life.
	View receive();
	void send(View frame);

private:
	static constexpr uint32_t slot_count = 128, slot_size = XSK_UMEM__DEFAULT_FRAME_SIZE;

	// A slot to send from follows those to receive in.
	struct alignas(1 << 16) Memory {
		uint8_t slots[slot_count + 1][slot_size];
	};

	std::unique_ptr<Memory> memory_ = std::make_unique<Memory>();
	xsk_umem *umem_ = nullptr;
	xsk_socket *socket_ = nullptr;
	xsk_ring_prod fill_{}, tx_{};
	xsk_ring_cons completion_{}, rx_{};
};
