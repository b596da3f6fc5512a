// SPDX-License-Identifier: GPL-2.0
#include "xsk.hpp"
#include "frame.hpp"

#include <algorithm>
#include <bpf/bpf.h>
#include <cstring>
#include <sys/mman.h>

namespace {

// The system's <linux/if_xdp.h> may be older than the kernel.
constexpr uint16_t use_pieces = 1 << 4;
constexpr uint32_t umem_has_metadata = 1 << 2, continues = 1 << 0, has_metadata = 1 << 1;

struct UmemRegistration {
	uint64_t address, len;
	uint32_t chunk_size, headroom, flags, metadata_len;
};

struct Metadata {
	enum : uint64_t { timestamp = 1, checksum = 2 };

	uint64_t flags;
	union {
		uint16_t start_and_offset[2];
		uint64_t time;
	};
};

void enter_in_map(const Options &options, int fd)
{
	int queue = 0;

	must(bpf_map_update_elem(open_pinned(options, "sockets"), &queue, &fd, BPF_ANY),
	     "socket map");
}

class SocketObserver : public Observer {
public:
	explicit SocketObserver(const Options &options)
		: socket_(Device(options.text("xsk")), options)
	{
		enter_in_map(options, socket_.fd());
	}

	void finish(Report &report) override
	{
		xdp_statistics statistics{};
		socklen_t size = sizeof(statistics);

		if (!getsockopt(socket_.fd(), SOL_XDP, XDP_STATISTICS, &statistics, &size))
			report["xsk.fill_ring_empty"] = statistics.rx_fill_ring_empty_descs;
		report["xsk.frames"] = 0;
		for (Bytes frame; !(frame = socket_.receive()).empty();) {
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

template <typename Ring>
void XdpSocket::map_ring(Ring &ring, const xdp_ring_offset &at, size_t entry_size, off_t where)
{
	size_t len = at.desc + slot_count * entry_size;
	auto *start = static_cast<uint8_t *>(
		mmap(nullptr, len, PROT_READ | PROT_WRITE, MAP_SHARED, socket_, where));

	must(start == MAP_FAILED ? -1 : 0, "AF_XDP ring");
	mappings_.emplace_back(start, [len](void *mapping) { munmap(mapping, len); });
	ring.size = slot_count;
	ring.mask = slot_count - 1;
	ring.producer = reinterpret_cast<uint32_t *>(start + at.producer);
	ring.consumer = reinterpret_cast<uint32_t *>(start + at.consumer);
	ring.ring = start + at.desc;
}

XdpSocket::XdpSocket(const Device &device, const Options &options)
	: options_(options), socket_(socket_in(device.ns, AF_XDP, SOCK_RAW))
{
	UmemRegistration umem{uintptr_t(memory_.get()), sizeof(Memory), slot_size, 0, 0, 0};
	uint32_t first, filled = options.number("fill", slot_count);
	xdp_mmap_offsets at{};
	socklen_t size = sizeof(at);

	if (options.has("unaligned"))
		umem.flags |= XDP_UMEM_UNALIGNED_CHUNK_FLAG;
	if (options.has("metadata")) {
		umem.flags |= umem_has_metadata;
		umem.metadata_len = sizeof(Metadata);
	}
	set_option(socket_, SOL_XDP, XDP_UMEM_REG, umem);
	for (int ring : {XDP_UMEM_FILL_RING, XDP_UMEM_COMPLETION_RING, XDP_RX_RING, XDP_TX_RING})
		set_option(socket_, SOL_XDP, ring, slot_count);

	must(getsockopt(socket_, SOL_XDP, XDP_MMAP_OFFSETS, &at, &size), "AF_XDP offsets");
	map_ring(fill_, at.fr, sizeof(uint64_t), XDP_UMEM_PGOFF_FILL_RING);
	map_ring(completion_, at.cr, sizeof(uint64_t), XDP_UMEM_PGOFF_COMPLETION_RING);
	map_ring(rx_, at.rx, sizeof(xdp_desc), XDP_PGOFF_RX_RING);
	map_ring(tx_, at.tx, sizeof(xdp_desc), XDP_PGOFF_TX_RING);

	xsk_ring_prod__reserve(&fill_, filled, &first);
	for (uint32_t i = 0; i < filled; i++)
		*xsk_ring_prod__fill_addr(&fill_, i) =
			i < options.number("bad-fill", 0) ? sizeof(Memory) : i * slot_size;
	xsk_ring_prod__submit(&fill_, options.has("endless-fill") ? UINT32_MAX : filled);
	bind_to(device);
}

void XdpSocket::bind_to(const Device &device)
{
	sockaddr_xdp address{};

	address.sxdp_family = AF_XDP;
	address.sxdp_ifindex = device.index();
	address.sxdp_flags = XDP_USE_NEED_WAKEUP | (options_.has("descriptors") ? use_pieces : 0) |
			     (options_.has("xsk-zerocopy") ? XDP_ZEROCOPY : XDP_COPY);
	// The kernel frees the queue of an earlier socket a moment after that was closed.
	wait_until("AF_XDP socket", [&] {
		int result = bind(socket_, reinterpret_cast<sockaddr *>(&address), sizeof(address));

		return (!result || errno != EBUSY) && !must(result, "AF_XDP bind");
	});
}

void XdpSocket::kick() const
{
	ssize_t result = sendto(socket_, nullptr, 0, MSG_DONTWAIT, nullptr, 0);

	if (options_.has("strict"))
		must(result, "AF_XDP wakeup");
}

Bytes XdpSocket::receive()
{
	Bytes frame;

	for (uint32_t index; xsk_ring_cons__peek(&rx_, 1, &index);) {
		xdp_desc entry = *xsk_ring_cons__rx_desc(&rx_, index);
		const uint8_t *data = memory_->bytes + xsk_umem__add_offset_to_addr(entry.addr);

		xsk_ring_cons__release(&rx_, 1);
		frame.insert(frame.end(), data, data + entry.len);
		if (!(entry.options & continues))
			break;
	}
	return frame;
}

uint64_t XdpSocket::send(View frame, const VirtioHeader &header)
{
	uint32_t index, count = options_.number("descriptors", 1), completed = 0;
	size_t most = (frame.size() + count - 1) / count;
	uint8_t *slots = memory_->bytes + slot_count * slot_size;
	Metadata metadata{Metadata::timestamp, {{header.csum_start, header.csum_offset}}};

	if (most > slot_size - sizeof(metadata) || !xsk_ring_prod__reserve(&tx_, count, &index))
		throw std::runtime_error("no room in the AF_XDP socket");
	if (header.flags & VirtioHeader::needs_csum)
		metadata.flags |= Metadata::checksum;
	memcpy(slots, &metadata, sizeof(metadata));

	for (uint32_t i = 0; i < count; i++) {
		uint8_t *data = slots + i * slot_size + sizeof(metadata);
		uint32_t len = std::min(most, frame.size());

		std::ranges::copy(frame.first(len), data);
		frame = frame.subspan(len);
		*xsk_ring_prod__tx_desc(&tx_, index + i) = {
			uint64_t(data - memory_->bytes), len,
			(i + 1 < count ? continues : 0) |
				(!i && options_.has("metadata") ? has_metadata : 0)};
	}
	xsk_ring_prod__submit(&tx_, count);
	wait_until("AF_XDP completion", [&] {
		kick();
		completed += xsk_ring_cons__peek(&completion_, count, &index);
		return completed == count;
	});
	xsk_ring_cons__release(&completion_, count);

	memcpy(&metadata, slots, sizeof(metadata));
	return options_.has("metadata") ? metadata.time : 0;
}

void XdpSocket::misbehave(std::mt19937 &random, View frame)
{
	auto below = [&](uint64_t limit) { return random() % limit; };
	auto rarely = [&] { return !below(16); };
	auto address = [&] {
		uint64_t sound = below(2 * slot_count) * slot_size + sizeof(Metadata);

		return rarely()	  ? uint64_t(random()) << below(33)
		       : rarely() ? sound + below(slot_size)
				  : sound;
	};
	auto advance = [&](uint32_t *index, uint32_t count) {
		__atomic_add_fetch(index, below(256) ? count : random(), __ATOMIC_RELEASE);
	};
	uint32_t count = below(24);

	for (uint32_t i = 0; i < count; i++) {
		uint64_t at = address();
		uint32_t len = rarely()	  ? below(2 * slot_size)
			       : rarely() ? below(20)
					  : frame.size();

		if (at >= sizeof(Metadata) && at < sizeof(Memory) - frame.size()) {
			Metadata metadata{below(5), {{uint16_t(below(80)), uint16_t(below(24))}}};

			if (rarely())
				metadata.time = uint64_t(random()) * random();
			memcpy(memory_->bytes + at - sizeof(metadata), &metadata, sizeof(metadata));
			std::ranges::copy(frame, memory_->bytes + at);
			memory_->bytes[at + below(std::min<size_t>(frame.size(), 200))] = random();
		}
		*xsk_ring_prod__tx_desc(&tx_, *tx_.producer + i) = {
			at, len, uint32_t(rarely() ? random() : below(4))};
		// A whole slot: an unaligned buffer that crosses a page is refused.
		*xsk_ring_prod__fill_addr(&fill_, *fill_.producer + i) =
			address() - sizeof(Metadata);
	}
	advance(tx_.producer, count);
	advance(fill_.producer, count);
	kick();

	// Mostly back to sanity, so that the next round gets somewhere.
	if (!rarely()) {
		*tx_.producer = *tx_.consumer;
		*completion_.consumer = *completion_.producer;
		*rx_.consumer = *rx_.producer;
	}
	if (*fill_.producer - *fill_.consumer > slot_count)
		*fill_.producer = *fill_.consumer;
}

void send_bad_descriptors(const Options &options, Report &report)
{
	XdpSocket socket(Device(options.text("dev")), options);
	std::mt19937 random(options.number("seed"));
	Bytes frame = build_frame(options);

	if (options.has("mapped"))
		enter_in_map(options, socket.fd());
	for (long round = options.number("count"); round--; report["rounds"]++)
		socket.misbehave(random, frame);
}

std::unique_ptr<Observer> observe_xsk(const Options &options)
{
	return std::make_unique<SocketObserver>(options);
}
