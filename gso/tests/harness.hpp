// SPDX-License-Identifier: GPL-2.0
// Drives the engine as the driver does. Every piece and frame has an allocation
// of its own, so that ASan sees an overrun.
#pragma once

#include "gso/tests/reference.hpp"

namespace harness {

using namespace naive;

std::vector<gso_isa> supported_isas();

// A packet in pieces, whose sizes repeat @sizes. With none, it is one piece.
class Pieces : public gso_source {
public:
	explicit Pieces(View bytes, const std::vector<uint32_t> &sizes = {});

private:
	static const void *piece_at(gso_source *source, uint32_t offset, uint32_t *len);

	std::vector<Bytes> pieces;
	std::vector<uint32_t> ends;
};

class Cutter {
public:
	explicit Cutter(const Packet &packet, const std::vector<uint32_t> &sizes = {},
			gso_isa chosen = gso_isa_best());
	Cutter(const Cutter &) = delete;

	Bytes next();
	Frames rest();
	// By gso_cut_frames(), up to @most at a time. Not for SCTP's segments.
	Frames rest_in_batches(uint32_t most);

	Pieces source;
	gso_isa isa;
	gso_cut cut;
	gso_status status;
	bool sums_right = true; // all that the engine has returned

private:
	void check_sum(View frame, uint32_t total);
};

// Offers @first bytes, and one more each time that the engine asks.
gso_inspection inspect(const Packet &packet, const gso_rss *rss = nullptr,
		       uint32_t first = GSO_LIMIT_HEADER);

// What the next device does with a seed.
void finish_deferred(Bytes &frame, const gso_cut &cut);

constexpr gso_ports tunnel_ports = {.vxlan = {VXLAN_PORT}, .geneve = {GENEVE_PORT}};

struct Merged {
	Bytes bytes;
	uint32_t frames = 1;
	// The rest is set if there was more than one.
	uint32_t mss = 0;
	uint32_t transport = 0;
	bool ipv6 = false;
	bool fixed_id = false;
	bool cwr = false;
	uint32_t network = 0; // this and the next only in a tunnel
	uint32_t tunnel_flags = 0; // of a request

	bool operator==(const Merged &) const = default;
	// For segmenting it again.
	Packet packet() const;
};

std::vector<Merged> coalesce(const Frames &frames, gso_merge_mode mode, uint32_t rules = 0);
// Cuts and merges @packets by gso_cut_run(), and adds the frames that it spared to @spared.
std::vector<Merged> coalesce_runs(const std::vector<Packet> &packets, gso_merge_mode mode,
				  const std::vector<uint32_t> &sizes, uint32_t &spared,
				  uint32_t rules = 0);

} // namespace harness
