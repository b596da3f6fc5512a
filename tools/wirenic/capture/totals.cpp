// SPDX-License-Identifier: GPL-2.0
#include "totals.hpp"

#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {
namespace {

using Counts = std::initializer_list<std::pair<uint64_t, const char *>>;

std::string listed_counts(Counts counts, bool with_zeros)
{
	Words parts;

	for (auto [count, words] : counts)
		if (count || with_zeros)
			parts.push_back(std::to_string(count) + " " + words);
	return join(parts, ", ");
}

} // namespace

std::string SegmentTotals::text() const
{
	Words lines = {counted(packets, "packet") + " in, " + counted(frames, "frame") + " out"};
	auto add = [&](const std::string &title, Counts counts, bool with_zeros = false) {
		if (std::string list = listed_counts(counts, with_zeros); !list.empty())
			lines.push_back(title + ": " + list);
	};

	add("changed",
	    {{of(Fate::Segmented), "segmented"},
	     {of(Fate::Fragmented), "fragmented"},
	     {of(Fate::Repaired), "repaired"}},
	    true);
	if (of(Fate::PartlyRepaired))
		lines.back() +=
			", " + std::to_string(of(Fate::PartlyRepaired)) + " partly repaired";
	add("unchanged",
	    {{of(Fate::Finished), "already right"},
	     {of(Fate::NotChecked), "not checked"},
	     {of(Fate::Truncated), "truncated"},
	     {of(Fate::Unknown), "unknown"},
	     {of(Fate::Oversized), "still oversized"}},
	    true);
	add("of the oversized", {{excesses[Excess::Truncated], "truncated"},
				 {excesses[Excess::Unknown], "unknown"},
				 {excesses[Excess::Uncuttable], "not to be cut"},
				 {excesses[Excess::Trailer], "only by a trailer"}});
	add("TCP flows cut",
	    {{flows[Basis::Handshake], "at the handshake's MSS"},
	     {flows[Basis::Option], "at --mss"},
	     {flows[Basis::Icmp], "at an ICMP error's MTU"},
	     {flows[Basis::MtuBelowMss], "at the MTU though the MSS is larger (see --mtu)"},
	     {flows[Basis::MtuAlone], "at the MTU for want of a handshake (see --mss)"}});
	if (connections_forgotten)
		lines.push_back("forgotten: " + counted(connections_forgotten, "idle connection") +
				", since the flow table was full");
	if (!misfit.empty())
		lines.push_back("written as pcapng, since pcap cannot hold " + misfit);
	if (annotations_dropped)
		lines.push_back("left out: " + counted(annotations_dropped, "annotation") +
				(pcapng ? " marked as not to be copied"
					: " (comments, names or secrets) that only pcapng holds"));
	return join(lines, "\n");
}

} // namespace wirenic
