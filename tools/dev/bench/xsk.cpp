// SPDX-License-Identifier: GPL-2.0
// bench-xsk FROM_NETNS FROM_DEVICE TO_NETNS TO_DEVICE COUNT
//
// Sends bursts of 64-byte frames from one AF_XDP socket to another, and compares each in the same
// thread. The kernel chooses zero-copy where the device has it. Prints frames a second.
#include "netns.hpp"

#include <sys/socket.h>
#include <xdp/xsk.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <numeric>

namespace {

using Clock = std::chrono::steady_clock;
using Frame = std::array<uint8_t, 64>;

// A copying socket sends no more in one call.
constexpr uint32_t burst = 32;
constexpr uint64_t slots = 256, slot_size = XSK_UMEM__DEFAULT_FRAME_SIZE;

class Socket {
public:
	Socket(const char *netns, const char *device)
	{
		enter_netns(netns);
		errno = -xsk_umem__create(&umem_, memory_.get(), sizeof(Memory), &fill_,
					  &completion_, nullptr);
		if (!errno)
			errno = -xsk_socket__create(&socket_, device, 0, umem_, &rx_, &tx_,
						    nullptr);
		if (errno)
			err(1, "cannot bind to %s", device);
	}

	Socket(const Socket &) = delete;
	Socket &operator=(const Socket &) = delete;

	~Socket()
	{
		xsk_socket__delete(socket_);
		xsk_umem__delete(umem_);
	}

	void offer_all_slots()
	{
		for (uint64_t slot = 0; slot < slots; slot++)
			offer(slot * slot_size);
	}

	void load(const Frame &frame)
	{
		for (uint64_t slot = 0; slot < burst; slot++)
			std::memcpy(memory_->bytes + slot * slot_size, frame.data(), frame.size());
	}

	void send_burst()
	{
		uint32_t first = 0;

		xsk_ring_cons__release(&completion_,
				       xsk_ring_cons__peek(&completion_, slots, &first));
		if (!xsk_ring_prod__reserve(&tx_, burst, &first))
			errx(1, "the transmit ring does not drain");
		for (uint32_t slot = 0; slot < burst; slot++)
			*xsk_ring_prod__tx_desc(&tx_, first + slot) = {slot * slot_size,
								       sizeof(Frame), 0};
		xsk_ring_prod__submit(&tx_, burst);
		if (sendto(xsk_socket__fd(socket_), nullptr, 0, MSG_DONTWAIT, nullptr, 0) &&
		    errno != EAGAIN)
			err(1, "sendto");
	}

	void expect_burst(const Frame &frame)
	{
		const uint32_t first = await_burst();

		for (uint32_t i = 0; i < burst; i++) {
			const xdp_desc &got = *xsk_ring_cons__rx_desc(&rx_, first + i);

			if (got.len != frame.size() ||
			    std::memcmp(memory_->bytes + got.addr, frame.data(), got.len) != 0)
				errx(1, "a frame was damaged");
			offer(got.addr);
		}
		xsk_ring_cons__release(&rx_, burst);
	}

private:
	struct alignas(slot_size) Memory {
		uint8_t bytes[slots * slot_size];
	};

	void offer(uint64_t address)
	{
		uint32_t index = 0;

		if (!xsk_ring_prod__reserve(&fill_, 1, &index))
			errx(1, "the fill ring is full");
		*xsk_ring_prod__fill_addr(&fill_, index) = address;
		xsk_ring_prod__submit(&fill_, 1);
	}

	// Returns the index of its first frame.
	uint32_t await_burst()
	{
		const uint32_t first = rx_.cached_cons;
		uint32_t index = 0, arrived = 0;

		for (int tries = 0; tries < 100000; tries++) {
			arrived += xsk_ring_cons__peek(&rx_, burst - arrived, &index);
			if (arrived == burst)
				return first;
			sched_yield();
		}
		errx(1, "a frame was lost");
	}

	std::unique_ptr<Memory> memory_ = std::make_unique<Memory>();
	xsk_umem *umem_ = nullptr;
	xsk_socket *socket_ = nullptr;
	xsk_ring_prod fill_{}, tx_{};
	xsk_ring_cons completion_{}, rx_{};
};

} // namespace

int main(int argc, char **argv)
{
	const long count = argc == 6 ? std::atol(argv[5]) / burst * burst : 0;

	if (count < 1)
		errx(2, "usage: bench-xsk FROM_NETNS FROM_DEVICE TO_NETNS TO_DEVICE COUNT");

	Socket sender(argv[1], argv[2]), receiver(argv[3], argv[4]);
	Frame frame;

	std::iota(frame.begin(), frame.end(), 0);
	sender.load(frame);
	receiver.offer_all_slots();

	const auto start = Clock::now();
	for (long done = 0; done < count; done += burst) {
		sender.send_burst();
		receiver.expect_burst(frame);
	}
	const std::chrono::duration<double> seconds = Clock::now() - start;
	std::printf("%.0f\n", static_cast<double>(count) / seconds.count());
}
