// SPDX-License-Identifier: GPL-2.0
#include "conversion.hpp"

#include "checksums.hpp"
#include "pcap.hpp"
#include "pcapng.hpp"
#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {

LinkType output_link(const LinkType &link, const SegmentOptions &options)
{
	return options.ethernet && link.is_known() && link.number() != LinkType::ethernet
		       ? LinkType()
		       : link;
}

// The output starts as pcapng, in memory. The first packet settles whether it stays so.
Conversion::Conversion(OutputFile &output, const SegmentOptions &options, Misfit misfit)
	: output_(output), options_(options), misfit_(misfit), framer_(options),
	  writer_(pcapng_writer(output))
{
}

void Conversion::add(Record record)
{
	const LinkType captured_as = record.link;

	record.link = output_link(captured_as, options_);
	annotations_ += is_annotation(record);
	totals_.annotations_dropped += is_not_to_be_copied(record);
	if (record.kind == Record::Kind::Packet) {
		if (!output_.is_open()) {
			if (!misfit_)
				misfit_ = pcap_misfit(record.link, record);
			open(record.link);
		}
		return add_packet(record, captured_as);
	}

	if (record.kind == Record::Kind::Interface) {
		// In a pipe, only the interfaces tell what is to come.
		if (!misfit_ && described_link_ && record.link != *described_link_)
			misfit_ = pcap_misfit(*described_link_, record);
		if (!described_link_ || (record.link.is_known() && !described_link_->is_known()))
			described_link_ = record.link;
	}
	writer_->copy(record);
}

void Conversion::open(const LinkType &link)
{
	if (!options_.pcapng && misfit_.value_or(nullptr))
		totals_.misfit = *misfit_;
	totals_.pcapng = options_.pcapng || !totals_.misfit.empty();
	if (!totals_.pcapng) {
		output_.discard_held();
		writer_ = pcap_writer(output_, link);
	}
	output_.open();
}

void Conversion::add_packet(const Record &packet, const LinkType &captured_as)
{
	Frame whole = {packet.bytes, packet.bytes_lost};
	std::optional<LinkHeader> header = captured_as.header_of(packet.bytes);

	if (header && captured_as != packet.link) {
		to_ethernet(packet.bytes, *header, relinked_);
		whole.bytes = relinked_;
		header = packet.link.header_of(relinked_);
	}

	CapturedPacket captured = {whole.bytes, whole.bytes.size() + uint64_t{whole.bytes_lost},
				   header, packet.seconds};
	const bool has_fcs =
		packet.link.has_fcs() && header && captured.wire_len >= header->len + fcs_len;
	if (has_fcs) {
		captured.wire_len -= fcs_len;
		captured.bytes = whole.bytes.first(
			std::min<uint64_t>(whole.bytes.size(), captured.wire_len));
	}

	uint64_t frames = 0;
	Framer::Outcome outcome = framer_.convert(captured, [&](Bytes frame) {
		writer_->write(packet, {.bytes = has_fcs ? with_fcs(frame) : frame,
					.is_first = !frames++,
					.is_new = true});
	});
	// The framer never saw the FCS. A wrong one is left, since it tells of real damage.
	if (has_fcs && outcome.fate == Fate::Finished && !ends_in_fcs(whole.bytes))
		outcome.fate = Fate::NotChecked;
	if (!frames) {
		// A longer link header must not make it unreadable.
		size_t len = std::min(whole.bytes.size(),
				      std::max<size_t>(packet.bytes.size(), usual_snap_len));

		whole.bytes_lost = whole.wire_len() - len;
		whole.bytes = whole.bytes.first(len);
		writer_->write(packet, whole);
		frames = 1;
	}

	totals_.packets++;
	totals_.frames += frames;
	totals_.fates[outcome.fate]++;
	totals_.excesses[outcome.excess] += outcome.fate == Fate::Oversized;
}

Bytes Conversion::with_fcs(Bytes frame)
{
	checked_.assign(frame.begin(), frame.end());
	checked_.resize(frame.size() + fcs_len);
	finish_fcs(checked_);
	return checked_;
}

SegmentTotals Conversion::finish()
{
	if (!output_.is_open()) {
		const LinkType link = described_link_.value_or(LinkType());

		if (!link.is_known())
			throw Error(link.refusal());
		open(link);
	}
	output_.close();
	if (!totals_.pcapng)
		totals_.annotations_dropped = annotations_;
	framer_.flows().report(totals_);
	return totals_;
}

} // namespace wirenic
