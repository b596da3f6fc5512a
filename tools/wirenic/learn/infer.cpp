// SPDX-License-Identifier: GPL-2.0
// From the shapes of received frames to settings. Drivers have their odd buffer, such as the
// last of a page, so each conclusion goes by the majority.
#include "infer.hpp"

#include <linux/if_ether.h>

#include <algorithm>
#include <functional>

namespace wirenic {
namespace {

using Test = std::function<bool(const shape &)>;

// Tunnels and TCP options keep "full" frames a little under the MTU.
constexpr uint32_t full_size_slack = 200;
// Hardware that coalesces would have done so within this many full TCP frames.
constexpr uint64_t frames_to_coalesce = 64;
// No driver that copies small frames leaves one of this size alone.
constexpr uint32_t least_copybreak = 128;
// A frame of the least size, less a stripped tag.
constexpr uint32_t least_padded_len = ETH_ZLEN - 4;

Sightings select(Sightings sightings, const Test &test)
{
	std::erase_if(sightings, std::not_fn(test));
	return sightings;
}

uint64_t count(const Sightings &sightings, const Test &test = {})
{
	uint64_t total = 0;

	for (const Sighting &sighting : sightings)
		total += !test || test(sighting) ? sighting.count : 0;
	return total;
}

bool most(const Sightings &sightings, const Test &test)
{
	return 2 * count(sightings, test) > count(sightings);
}

// These two need a sighting.
template <typename T>
uint32_t commonest(const Sightings &sightings, T shape::*field)
{
	std::map<T, uint64_t> votes;

	for (const Sighting &sighting : sightings)
		votes[sighting.*field] += sighting.count;
	return std::ranges::max_element(votes, {}, [](auto &vote) { return vote.second; })->first;
}

uint32_t largest(const Sightings &sightings, __u16 shape::*field)
{
	return std::ranges::max(sightings, {}, field).*field;
}

bool is_linear(const shape &frame)
{
	return frame.head == frame.len;
}

// The frames up to some length pass a test, and longer ones fail it. That length is in this range.
struct Threshold {
	uint32_t min = 0;
	uint32_t max = WIRENIC_MAX_BYTES;

	Threshold(const Sightings &sightings, const Test &test)
	{
		std::map<uint32_t, int64_t> margins;
		int64_t margin = 0, best = 0;

		for (const Sighting &sighting : sightings)
			margins[sighting.len] += test(sighting) ? sighting.count : -sighting.count;
		for (auto [len, gain] : margins) {
			margin += gain;
			if (margin > best) {
				best = margin;
				min = len;
			}
		}
		if (auto next = margins.upper_bound(min); next != margins.end())
			max = next->first - 1;
	}

	uint32_t nearest(uint32_t assumed) const
	{
		return assumed >= min && assumed <= max ? assumed : min;
	}
};

class Inference {
public:
	Inference(const Sightings &sightings, uint32_t mtu, ProfileFile &profile)
		: all_(sightings),
		  frames_(select(sightings, [](const shape &skb) { return !skb.coalesced; })),
		  mtu_(mtu), full_size_(mtu - std::min(mtu, full_size_slack)), profile_(profile)
	{
	}

	void run()
	{
		if (all_.empty())
			return;
		coalescing();
		if (frames_.empty())
			return;
		checksums();
		padding();
		copybreak();
		layout();
		alignment();
	}

private:
	Origin origin(const char *name) const { return profile_.origins.at(&key_named(name)); }
	uint32_t value(const char *name) const { return profile_.value(name); }
	void observed(const std::string &pairs) { profile_.set(pairs, Origin::Observed); }
	void observed(const std::string &name, uint32_t number)
	{
		observed(name + " " + std::to_string(number));
	}

	void coalescing()
	{
		auto is_full_tcp = [&](const shape &frame) {
			return frame.kind == SHAPE_TCP && frame.len >= full_size_;
		};

		// vmxnet3, for one, goes round GRO while it has LRO on.
		if (value("gro") && !count(all_, &shape::offered_to_gro))
			observed("gro off");
		if (count(all_, &shape::coalesced) ||
		    count(frames_, is_full_tcp) < frames_to_coalesce)
			return;
		for (const char *feature : {"lro", "rx-gro-hw"})
			if (value(feature))
				observed(feature, 0);
	}

	void checksums()
	{
		auto with = [&](shape_csum csum) {
			return count(frames_,
				     [=](const shape &frame) { return frame.csum == csum; });
		};
		auto is_summable = [](const shape &frame) {
			return frame.kind == SHAPE_TCP || frame.kind == SHAPE_UDP ||
			       (frame.kind == SHAPE_HIDDEN && frame.len > ETH_ZLEN);
		};
		const Sightings verified = select(frames_, [](const shape &frame) {
			return frame.csum == SHAPE_UNNECESSARY;
		});

		// Those that can report a sum do not do so for every frame, but no other ever does.
		if (with(SHAPE_COMPLETE))
			observed("rx-csum complete");
		else if (with(SHAPE_UNNECESSARY) || with(SHAPE_PARTIAL))
			observed("rx-csum unnecessary");
		else if (count(frames_, is_summable))
			observed("rx-csum none");

		if (count(verified, &shape::csum_level))
			observed("rx-csum-plain off");
		if (count(verified, [](const shape &frame) { return frame.kind == SHAPE_SCTP; }))
			observed("rx-csum-sctp on");
		if (with(SHAPE_PARTIAL))
			profile_.cannot_imitate("received frames with CHECKSUM_PARTIAL");
	}

	// Each sender pads in its own way, and the harshest is the one to test with.
	void padding()
	{
		auto with = [&](shape_pad pad) {
			return count(frames_, [=](const shape &frame) { return frame.pad == pad; });
		};

		if (with(SHAPE_PAD_GARBAGE))
			observed("pad garbage");
		else if (count(frames_, [](const shape &f) { return f.len < least_padded_len; }))
			observed("pad off");
		else if (with(SHAPE_PAD_ZERO))
			observed("pad zero");
	}

	void copybreak()
	{
		Threshold copied(frames_, [](const shape &frame) {
			return is_linear(frame) && frame.small;
		});
		uint32_t assumed = value("rx-copybreak");

		if (origin("rx-copybreak") == Origin::Read)
			return;
		if (copied.nearest(assumed) != assumed ||
		    (copied.min ? copied.max < WIRENIC_MAX_BYTES : copied.max < least_copybreak))
			observed("rx-copybreak", copied.nearest(assumed));
	}

	void layout()
	{
		// A frame that is all headers is linear in more than one layout.
		const Sightings telling = select(frames_, [&](const shape &frame) {
			return frame.len > std::max<uint32_t>(value("rx-copybreak"), frame.headers);
		});
		const Threshold linear(telling, is_linear);
		const Sightings chained = select(telling, [&](const shape &frame) {
			return !is_linear(frame) && frame.len > linear.min;
		});
		const bool contradicted =
			value("rx-layout") != WIRENIC_RX_LAYOUT_LINEAR &&
			linear.min > std::max(value("rx-linear"), value("rx-head"));

		if (!chained.empty()) {
			uint32_t head = linear_part(chained);

			observed("rx-linear",
				 linear.min > head ? linear.nearest(value("rx-linear")) : 0);
			pieces(chained);
		} else if (linear.min && (linear.min >= full_size_ || contradicted)) {
			observed("rx-layout linear rx-head 0 rx-chunk 0 rx-linear 0");
		}
		// At this MTU the layout for jumbo frames would take the place of what was seen.
		if (origin("rx-layout") == Origin::Observed && mtu_ > value("rx-jumbo-mtu"))
			profile_.set("rx-jumbo-mtu 0", Origin::Assumed);
	}

	// Returns its size, or 0 if that follows the headers.
	uint32_t linear_part(const Sightings &chained)
	{
		const Sightings parsed = select(chained, &shape::headers);
		const bool listed = most(chained, &shape::listed);
		const bool split = most(parsed, [](const shape &f) { return f.head == f.headers; });
		const uint32_t head = split ? 0 : commonest(chained, &shape::head);

		if (listed)
			observed("rx-layout fraglist");
		else
			observed(split ? "rx-layout split" : "rx-layout paged");
		observed("rx-head", head == ETH_HLEN && !listed ? 0 : head);
		return head;
	}

	void pieces(const Sightings &chained)
	{
		const Sightings cut = select(chained, [](const shape &f) { return f.pieces > 1; });
		const uint32_t longest = largest(chained, &shape::piece);
		const uint32_t assumed = value("rx-chunk");

		if (!cut.empty())
			observed("rx-chunk", commonest(cut, &shape::piece));
		else if (value("rx-layout") == WIRENIC_RX_LAYOUT_FRAGLIST)
			observed("rx-chunk", longest);
		else if (assumed ? longest > assumed : largest(chained, &shape::len) >= full_size_)
			observed("rx-chunk 0");
	}

	void alignment()
	{
		auto is_in_place = [&](const shape &frame) {
			return is_linear(frame) && frame.len > value("rx-copybreak");
		};
		const Sightings in_place = select(frames_, is_in_place);
		const Sightings copies = select(frames_, std::not_fn(is_in_place));
		const bool sometimes_in_place =
			value("rx-layout") == WIRENIC_RX_LAYOUT_LINEAR || value("rx-linear");

		if (!in_place.empty())
			observed("rx-align", commonest(in_place, &shape::align));
		if (copies.empty())
			return;

		const uint32_t align = commonest(copies, &shape::align);
		if (in_place.empty() && !sometimes_in_place)
			observed("rx-align", align);
		if (align == value("rx-align"))
			observed("rx-copy-align 0");
		else
			observed("rx-copy-align", align ? align : WIRENIC_MAX_RX_ALIGN + 1);
	}

	const Sightings &all_;
	const Sightings frames_;
	const uint32_t mtu_;
	const uint32_t full_size_;
	ProfileFile &profile_;
};

} // namespace

void infer(const Sightings &sightings, uint32_t mtu, ProfileFile &profile)
{
	Inference(sightings, mtu, profile).run();
}

} // namespace wirenic
