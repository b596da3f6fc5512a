// SPDX-License-Identifier: GPL-2.0
#include "segment.hpp"

#include <sys/stat.h>

#include "libpcap.hpp"
#include "link_type.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {
namespace {

using Pcap = std::unique_ptr<pcap_t, decltype(&pcap_close)>;

// The most that libpcap reads back.
constexpr uint32_t snap_len = 262144;

Pcap open_reader(File input)
{
	char message[PCAP_ERRBUF_SIZE];
	Pcap reader(libpcap().fopen_offline_with_tstamp_precision(
			    input.get(), PCAP_TSTAMP_PRECISION_NANO, message),
		    libpcap().close);

	if (!reader)
		throw Error(std::string("not a pcap or pcapng file: ") + message);
	// The reader closes it now.
	std::ignore = input.release();
	return reader;
}

class Writer {
public:
	Writer(File output, int dlt) : file_(output.get())
	{
		Pcap format(libpcap().open_dead_with_tstamp_precision(dlt, snap_len,
								      PCAP_TSTAMP_PRECISION_NANO),
			    libpcap().close);

		if (!format)
			throw std::bad_alloc();
		dumper_.reset(libpcap().dump_fopen(format.get(), output.release()));
		if (!dumper_)
			throw Error(libpcap().geterr(format.get()));
	}

	void write(timeval time, Bytes bytes, uint32_t bytes_lost)
	{
		// A longer link header must not wrap the length that the input claimed.
		uint64_t wire_len =
			std::min<uint64_t>(bytes.size() + uint64_t{bytes_lost}, UINT32_MAX);
		pcap_pkthdr record = {time, gso::min(bytes.size(), snap_len),
				      static_cast<uint32_t>(wire_len)};

		libpcap().dump(reinterpret_cast<u_char *>(dumper_.get()), &record, bytes.data());
		if (std::ferror(file_))
			throw SystemError("cannot write the output");
	}

	void flush()
	{
		if (std::fflush(file_))
			throw SystemError("cannot write the output");
	}

private:
	FILE *file_;
	std::unique_ptr<pcap_dumper_t, decltype(&pcap_dump_close)> dumper_{nullptr,
									   libpcap().dump_close};
};

class Conversion {
public:
	Conversion(int dlt, const std::function<File()> &open_output, const SegmentOptions &options)
		: link_(dlt), ethernet_(options.ethernet), framer_(options),
		  writer_(open_output(), ethernet_ ? DLT_EN10MB : dlt)
	{
	}

	void add(const pcap_pkthdr &record, Bytes packet)
	{
		uint32_t bytes_lost = record.len - gso::min(record.len, record.caplen);
		uint64_t frames_before = totals_.frames;
		bool has_header = packet.size() >= link_.header_len();
		Fate fate = bytes_lost ? Fate::Truncated : Fate::Unknown;

		if (has_header && !bytes_lost) {
			link_.to_ethernet(packet, scratch_);
			fate = framer_.convert(scratch_, [&](Bytes frame) {
				write(record, ethernet_ ? frame : with_header_of(packet, frame), 0);
			});
		}
		if (totals_.frames == frames_before) {
			if (ethernet_ && has_header) {
				link_.to_ethernet(packet, scratch_);
				packet = scratch_;
			}
			write(record, packet, bytes_lost);
		}
		totals_.packets++;
		totals_.fates[static_cast<size_t>(fate)]++;
	}

	SegmentTotals finish()
	{
		writer_.flush();
		return totals_;
	}

private:
	Bytes with_header_of(Bytes packet, Bytes frame)
	{
		relinked_.assign(packet.begin(), packet.begin() + link_.header_len());
		relinked_.insert(relinked_.end(), frame.begin() + gso::eth::len, frame.end());
		return relinked_;
	}

	void write(const pcap_pkthdr &record, Bytes bytes, uint32_t bytes_lost)
	{
		writer_.write(record.ts, bytes, bytes_lost);
		totals_.frames++;
	}

	LinkType link_;
	bool ethernet_;
	Framer framer_;
	Writer writer_;
	std::vector<uint8_t> scratch_;
	std::vector<uint8_t> relinked_;
	SegmentTotals totals_;
};

// Under any name: a link, a redirection or the same path.
bool is_same_file(FILE *input, const std::string &output)
{
	struct stat in = {};
	struct stat out = {};

	return !fstat(fileno(input), &in) && S_ISREG(in.st_mode) &&
	       !(output == "-" ? fstat(fileno(stdout), &out) : stat(output.c_str(), &out)) &&
	       in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

} // namespace

std::string SegmentTotals::text() const
{
	auto count = [&](Fate fate) { return std::to_string(of(fate)); };

	return counted(packets, "packet") + " in, " + counted(frames, "frame") + " out\n" +
	       "changed: " + count(Fate::Segmented) + " segmented, " + count(Fate::Fragmented) +
	       " fragmented, " + count(Fate::Repaired) + " repaired\n" +
	       "unchanged: " + count(Fate::Finished) + " already right, " + count(Fate::Truncated) +
	       " truncated, " + count(Fate::Unknown) + " unknown, " + count(Fate::Oversized) +
	       " still oversized";
}

SegmentTotals segment_stream(File input, const std::function<File()> &open_output,
			     const SegmentOptions &options)
{
	Pcap reader = open_reader(std::move(input));
	Conversion conversion(libpcap().datalink(reader.get()), open_output, options);
	pcap_pkthdr *record = nullptr;
	const u_char *data = nullptr;
	int status;

	while ((status = libpcap().next_ex(reader.get(), &record, &data)) == 1)
		conversion.add(*record, {data, record->caplen});

	SegmentTotals totals = conversion.finish();
	if (status != PCAP_ERROR_BREAK)
		throw Error("packet " + std::to_string(totals.packets + 1) + ": " +
			    libpcap().geterr(reader.get()) + "; the output has the " +
			    counted(totals.packets, "packet") + " before it");
	return totals;
}

SegmentTotals segment_file(const std::string &input, const std::string &output,
			   const SegmentOptions &options)
{
	File file = open_file(input, "rbe");

	if (is_same_file(file.get(), output))
		throw UsageError(output + " is the input too: name another file for the output");
	try {
		return segment_stream(
			std::move(file), [&] { return open_file(output, "wbe"); }, options);
	} catch (const Error &error) {
		throw Error(input + ": " + error.what());
	}
}

} // namespace wirenic
