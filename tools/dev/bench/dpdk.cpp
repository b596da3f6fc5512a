// SPDX-License-Identifier: GPL-2.0
// The engine beside DPDK's GSO library. Both take their frames from a DPDK pool and give them back.
#include <err.h>
#include <rte_eal.h>
#include <rte_ethdev.h>
#include <rte_gso.h>
#include <rte_ip.h>
#include <rte_mbuf.h>
#include <rte_tcp.h>

#include <algorithm>
#include <array>
#include <vector>

#include "gso/gso.h"
#include "timing.hpp"

namespace {

constexpr uint16_t mss = 1448, segments = 45, tcp_len = 32;
constexpr uint16_t network = RTE_ETHER_HDR_LEN, transport = network + sizeof(rte_ipv4_hdr);
constexpr uint16_t header_len = transport + tcp_len, packet_len = header_len + mss * segments;

using Frames = std::array<rte_mbuf *, segments>;

// Packed, as in the huge pages that DPDK normally has. On small pages it would by
// default start each buffer on a new page, and so in the same few cache sets.
rte_mempool *make_pool(const char *name, unsigned count, unsigned cache, uint16_t room)
{
	rte_pktmbuf_pool_private sizes{room, 0, 0};
	rte_mempool *pool = rte_mempool_create(
		name, count, sizeof(rte_mbuf) + room, cache, sizeof(sizes), rte_pktmbuf_pool_init,
		&sizes, rte_pktmbuf_init, nullptr, SOCKET_ID_ANY, RTE_MEMPOOL_F_NO_IOVA_CONTIG);

	if (!pool)
		errx(1, "no memory for the pool %s", name);
	return pool;
}

rte_mbuf *make_packet(rte_mempool *pool)
{
	rte_mbuf *packet = rte_pktmbuf_alloc(pool);
	auto *bytes = reinterpret_cast<uint8_t *>(rte_pktmbuf_append(packet, packet_len));
	auto *ip = reinterpret_cast<rte_ipv4_hdr *>(bytes + network);
	auto *tcp = reinterpret_cast<rte_tcp_hdr *>(bytes + transport);

	std::generate_n(bytes, packet_len, [n = 0U]() mutable { return n++ * 2654435761U >> 24; });
	reinterpret_cast<rte_ether_hdr *>(bytes)->ether_type = htons(RTE_ETHER_TYPE_IPV4);
	ip->version_ihl = RTE_IPV4_VHL_DEF;
	ip->total_length = htons(packet_len - network);
	ip->fragment_offset = 0;
	ip->next_proto_id = IPPROTO_TCP;
	tcp->data_off = tcp_len / 4 << 4;
	tcp->tcp_flags = RTE_TCP_ACK_FLAG | RTE_TCP_PSH_FLAG;
	tcp->cksum = rte_ipv4_phdr_cksum(ip, 0);
	packet->l2_len = network;
	packet->l3_len = sizeof(*ip);
	packet->l4_len = tcp_len;
	return packet;
}

void cut_with_dpdk(const rte_gso_ctx &context, rte_mbuf *packet, Frames &frames)
{
	packet->ol_flags = RTE_MBUF_F_TX_TCP_SEG | RTE_MBUF_F_TX_IPV4;
	if (rte_gso_segment(packet, &context, frames.data(), segments) != segments)
		errx(1, "rte_gso_segment() failed");

	for (rte_mbuf *frame : frames) {
		auto *ip = rte_pktmbuf_mtod_offset(frame, rte_ipv4_hdr *, network);
		auto *tcp = rte_pktmbuf_mtod_offset(frame, rte_tcp_hdr *, transport);

		ip->hdr_checksum = 0;
		ip->hdr_checksum = rte_ipv4_cksum(ip);
		tcp->cksum = 0;
		tcp->cksum = rte_ipv4_udptcp_cksum_mbuf(frame, ip, transport);
	}
}

struct Source : gso_source {
	const uint8_t *bytes;

	static const void *map_rest(gso_source *source, uint32_t offset, uint32_t *len)
	{
		*len = packet_len - offset;
		return static_cast<Source *>(source)->bytes + offset;
	}
};

void cut_with_engine(rte_mempool *pool, gso_isa isa, rte_mbuf *packet, Frames &frames)
{
	Source source{{Source::map_rest}, rte_pktmbuf_mtod(packet, uint8_t *)};
	gso_request request{};
	gso_cut cut;

	request.len = packet_len;
	request.type = GSO_TYPE_TCP4;
	request.flags = GSO_F_CSUM;
	request.mss = mss;
	request.csum_start = transport;
	request.csum_offset = offsetof(rte_tcp_hdr, cksum);
	request.mtu = request.wire_mtu = RTE_ETHER_MTU;
	if (gso_cut_begin(&cut, &request, &source, isa) != GSO_OK ||
	    rte_pktmbuf_alloc_bulk(pool, frames.data(), segments))
		errx(1, "the engine failed");

	std::array<gso_frame, segments> cuts;
	for (size_t i = 0; i < segments; i++)
		cuts[i].data = rte_pktmbuf_mtod(frames[i], uint8_t *);
	gso_cut_frames(&cut, cuts.data(), segments, isa);
	for (size_t i = 0; i < segments; i++)
		frames[i]->pkt_len = frames[i]->data_len = cuts[i].len;
}

std::vector<uint8_t> take_bytes(Frames &frames)
{
	std::vector<uint8_t> all;

	for (const rte_mbuf *frame : frames) {
		for (const rte_mbuf *piece = frame; piece; piece = piece->next) {
			const auto *bytes = rte_pktmbuf_mtod(piece, const uint8_t *);
			all.insert(all.end(), bytes, bytes + piece->data_len);
		}
	}
	rte_pktmbuf_free_bulk(frames.data(), segments);
	return all;
}

// No devices, no huge pages, and nothing shared with other processes.
void start_dpdk()
{
	std::vector<std::string> words = {
		"bench", "--no-pci", "--no-huge",	    "--no-shconf", "--no-telemetry",
		"-m",	 "1024",     "--log-level=*:error", "-l0"};
	std::vector<char *> arguments;

	arguments.reserve(words.size());
	for (std::string &word : words)
		arguments.push_back(word.data());
	if (rte_eal_init(static_cast<int>(arguments.size()), arguments.data()) < 0)
		errx(1, "DPDK does not start");
}

} // namespace

int main()
{
	start_dpdk();

	const gso_isa isa = gso_isa_best();
	std::vector<rte_mbuf *> packets(cold_bytes >> 16);
	rte_mempool *input = make_pool("input", packets.size(), 0, UINT16_MAX);
	rte_mempool *output = make_pool("frames", 1023, 256, RTE_MBUF_DEFAULT_BUF_SIZE);
	const rte_gso_ctx context{make_pool("headers", 1023, 256, 2 * RTE_PKTMBUF_HEADROOM),
				  make_pool("indirect", 1023, 256, 0), 0,
				  RTE_ETH_TX_OFFLOAD_TCP_TSO, header_len + mss};
	Frames frames;

	std::generate(packets.begin(), packets.end(), [&] { return make_packet(input); });
	cut_with_engine(output, isa, packets[0], frames);
	const std::vector<uint8_t> ours = take_bytes(frames);
	cut_with_dpdk(context, packets[0], frames);
	if (ours != take_bytes(frames))
		errx(1, "the engine's frames and DPDK's differ");

	for (const bool hot : {true, false}) {
		const size_t mask = hot ? 0 : packets.size() - 1;

		compare(
			std::string("64 KB of TCP to frames, ") + (hot ? "hot" : "cold"),
			"DPDK GSO and checksums", "ns a frame", hot ? "1.5" : "1.1", 2000, segments,
			[&](size_t i) {
				cut_with_engine(output, isa, packets[i & mask], frames);
				rte_pktmbuf_free_bulk(frames.data(), segments);
			},
			[&](size_t i) {
				cut_with_dpdk(context, packets[i & mask], frames);
				rte_pktmbuf_free_bulk(frames.data(), segments);
			});
	}
	return rte_eal_cleanup();
}
