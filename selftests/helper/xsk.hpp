// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "helper.hpp"

#include <random>
#include <xdp/xsk.h>

// An AF_XDP socket on a device's first queue. It is set up without libxdp, whose releases in
// Debian 12 know nothing of transmit metadata.
class XdpSocket {
public:
	XdpSocket(const Device &device, const Options &options);

	int fd() const { return socket_; }
	// Empty if nothing has arrived. A socket fills slot_count buffers in its life.
	Bytes receive();
	// Returns the timestamp, if the options ask for one.
	uint64_t send(View frame, const VirtioHeader &header);
	// One round of descriptors, addresses and ring indices that lie.
	void misbehave(std::mt19937 &random, View frame);

private:
	static constexpr uint32_t slot_count = 128, slot_size = 4096;

	// The slots to send from follow those to receive in.
	struct alignas(1 << 16) Memory {
		uint8_t bytes[2 * slot_count * slot_size];
	};

	void bind_to(const Device &device);
	template <typename Ring>
	void map_ring(Ring &ring, const xdp_ring_offset &at, size_t entry_size, off_t where);
	void kick() const;

	const Options &options_;
	std::unique_ptr<Memory> memory_ = std::make_unique<Memory>();
	Fd socket_;
	std::vector<std::shared_ptr<void>> mappings_;
	xsk_ring_prod fill_{}, tx_{};
	xsk_ring_cons completion_{}, rx_{};
};
