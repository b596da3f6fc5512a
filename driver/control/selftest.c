// SPDX-License-Identifier: GPL-2.0
/*
 * ethtool -t: checks the engine, as it was built and on this CPU, against the kernel's own checksum
 * functions. No packet is sent.
 */
#include <linux/random.h>
#include <net/ip.h>
#include <net/tcp.h>

#include "control/control.h"
#include "wire/simd.h"

#define MSS		1001
#define PAYLOAD		(2 * MSS + 99)

struct headers {
	struct ethhdr eth;
	struct iphdr ip;
	struct tcphdr tcp;
} __packed __aligned(2);

/* The skew and boundary fields are padding, which puts both IP headers on 4-byte boundaries. */
struct workspace {
	struct wirenic_simd simd;
	struct gso_cut cut;
	struct gso_source source;
	u16 packet_skew;
	u8 packet[sizeof(struct headers) + PAYLOAD];
	u32 frame_boundary;
	u16 frame_skew;
	u8 frame[sizeof(struct headers) + PAYLOAD];
};

static bool wirenic_sum_matches(u32 sum, const void *data, unsigned int len)
{
	return sum == (__force u16)~csum_fold(csum_partial(data, len, 0));
}

static bool wirenic_test_link(struct net_device *dev, struct workspace *space)
{
	return netif_carrier_ok(dev);
}

static bool wirenic_test_checksum(struct net_device *dev, struct workspace *space)
{
	unsigned int len;

	for (len = 1; len <= PAYLOAD; len++) {
		const u8 *from = space->packet + len % 7;
		u8 *to = space->frame + len % 5 * 2;
		enum gso_isa isa = wirenic_simd_begin(&space->simd, WIRENIC_SIMD_MIN_BYTES);
		u32 sum = gso_copy_sum(isa, to, from, len);

		wirenic_simd_end(&space->simd, isa);
		if (memcmp(to, from, len) || !wirenic_sum_matches(sum, to, len))
			return false;
	}
	return true;
}

static const void *wirenic_test_map_packet(struct gso_source *source, u32 offset, u32 *len)
{
	struct workspace *space = container_of(source, struct workspace, source);

	*len = sizeof(space->packet) - offset;
	return space->packet + offset;
}

static bool wirenic_check_segment(const struct workspace *space, unsigned int len,
				  unsigned int offset, u32 sum)
{
	const struct headers *sent = (const void *)space->packet, *got = (const void *)space->frame;
	unsigned int tcp_len = len - offsetof(struct headers, tcp);
	const u8 *ip = space->frame + ETH_HLEN;

	return ntohs(got->ip.tot_len) == len - ETH_HLEN && !ip_fast_csum(ip, got->ip.ihl) &&
	       ntohl(got->tcp.seq) == ntohl(sent->tcp.seq) + offset &&
	       !tcp_v4_check(tcp_len, got->ip.saddr, got->ip.daddr,
			     csum_partial(ip + sizeof(got->ip), tcp_len, 0)) &&
	       !memcmp(got + 1, space->packet + sizeof(*sent) + offset, len - sizeof(*got)) &&
	       wirenic_sum_matches(sum, ip, len - ETH_HLEN);
}

static bool wirenic_test_segmentation(struct net_device *dev, struct workspace *space)
{
	static const struct gso_request request = {
		.len = sizeof(space->packet),
		.type = GSO_TYPE_TCP4,
		.flags = GSO_F_CSUM,
		.mss = MSS,
		.csum_start = offsetof(struct headers, tcp),
		.csum_offset = offsetof(struct tcphdr, check),
		.mtu = ETH_DATA_LEN,
		.wire_mtu = ETH_DATA_LEN,
	};
	struct headers *headers = (void *)space->packet;
	unsigned int len, offset = 0;

	headers->eth.h_proto = htons(ETH_P_IP);
	headers->ip.version = 4;
	headers->ip.ihl = sizeof(headers->ip) / 4;
	headers->ip.frag_off = 0;
	headers->ip.protocol = IPPROTO_TCP;
	headers->tcp.doff = sizeof(headers->tcp) / 4;
	headers->tcp.check = ~tcp_v4_check(sizeof(headers->tcp) + PAYLOAD, headers->ip.saddr,
					   headers->ip.daddr, 0);

	space->source.map = wirenic_test_map_packet;
	if (gso_cut_begin(&space->cut, &request, &space->source, GSO_ISA_PORTABLE) != GSO_OK)
		return false;

	for (; (len = space->cut.frame_len); offset += len - sizeof(*headers)) {
		enum gso_isa isa = wirenic_simd_begin(&space->simd, request.len);
		u32 sum = gso_cut_frame(&space->cut, space->frame, isa);

		wirenic_simd_end(&space->simd, isa);
		if (len > sizeof(*headers) + MSS || !wirenic_check_segment(space, len, offset, sum))
			return false;
	}
	return offset == PAYLOAD;
}

static const struct {
	const char *name;
	bool (*passes)(struct net_device *dev, struct workspace *space);
} tests[] = {
	{ "link", wirenic_test_link },
	{ "checksum", wirenic_test_checksum },
	{ "segmentation", wirenic_test_segmentation },
};

int wirenic_selftest_count(void)
{
	return ARRAY_SIZE(tests);
}

void wirenic_selftest_names(u8 *names)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(tests); i++)
		ethtool_puts(&names, tests[i].name);
}

void wirenic_selftest(struct net_device *dev, struct ethtool_test *test, u64 *results)
{
	struct workspace *space = kmalloc(sizeof(*space), GFP_KERNEL);
	int i;

	if (space)
		get_random_bytes(space->packet, sizeof(space->packet));
	for (i = 0; i < ARRAY_SIZE(tests); i++) {
		results[i] = !space || !tests[i].passes(dev, space);
		if (results[i])
			test->flags |= ETH_TEST_FL_FAILED;
	}
	kfree(space);
}
