// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "framer.hpp"
#include "output_file.hpp"
#include "record.hpp"
#include "segment.hpp"

namespace wirenic {

// What pcap cannot hold of a file: null for nothing, and no value if that is not known yet.
using Misfit = std::optional<const char *>;

// Takes the records of one capture file, and writes those of another.
class Conversion {
public:
	Conversion(OutputFile &output, const SegmentOptions &options, Misfit misfit);

	void add(Record record);
	SegmentTotals finish();
	uint64_t packets() const { return totals_.packets; }

private:
	void open(const LinkType &link);
	void add_packet(const Record &packet, const LinkType &captured_as);
	Bytes with_fcs(Bytes frame);

	OutputFile &output_;
	const SegmentOptions &options_;
	Misfit misfit_;
	Framer framer_;
	std::unique_ptr<RecordWriter> writer_;
	// Of the first interface whose type is known, or else of the first.
	std::optional<LinkType> described_link_;
	Buffer relinked_;
	Buffer checked_;
	uint64_t annotations_ = 0;
	SegmentTotals totals_;
};

// The link type that packets of this one have in the output.
LinkType output_link(const LinkType &link, const SegmentOptions &options);

} // namespace wirenic
