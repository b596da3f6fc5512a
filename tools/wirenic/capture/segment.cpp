// SPDX-License-Identifier: GPL-2.0
#include "segment.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "conversion.hpp"
#include "pcap.hpp"
#include "pcapng.hpp"
#include "progress.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/stop_request.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {
namespace {

std::unique_ptr<RecordReader> open_reader(InputFile &input)
{
	constexpr std::pair<std::string_view, const char *> others[] = {
		{"\3757zXZ", "xz"}, {"BZh", "bzip2"}, {"PK\3\4", "zip"}};

	for (auto open : {pcapng_reader, pcap_reader})
		if (auto reader = open(input))
			return reader;

	Bytes start = input.peek(8);
	std::string_view text(reinterpret_cast<const char *>(start.data()), start.size());
	std::string hint = text.empty() ? ": it is empty" : "";
	for (auto [magic, name] : others)
		if (text.starts_with(magic))
			hint = std::string(": it is packed with ") + name +
			       ", and only gzip, zstd and lz4 are unpacked";
	throw Error("not a pcap or pcapng file" + hint);
}

// Any block of pcapng may bring a new link type, and pcap must give its only one first.
// So a file is read twice, the first time for as long as it takes to know. This also refuses
// one with no packet of a known type.
Misfit survey(int fd, const SegmentOptions &options, Progress &progress)
{
	InputFile input(fd);
	auto reader = pcapng_reader(input);
	std::optional<LinkType> first;
	const char *misfit = nullptr;
	bool any_known = false;

	try {
		for (uint64_t packets = 0; reader && !(any_known && (misfit || options.pcapng));) {
			std::optional<Record> record = reader->next();

			if (!record || StopRequest::signal())
				break;
			progress.update("reading ahead", packets, input.bytes_read());
			if (record->kind != Record::Kind::Packet)
				continue;
			packets++;
			record->link = output_link(record->link, options);
			any_known |= record->link.is_known();
			if (!first)
				first = record->link;
			if (!misfit)
				misfit = pcap_misfit(*first, *record);
		}
	} catch (const Error &) {
		// The second reading will meet the damage, and say where it is.
		return misfit;
	}
	if (first && !any_known)
		throw Error(first->refusal());
	return misfit;
}

SegmentTotals convert_file(int fd, OutputFile &output, const SegmentOptions &options)
{
	struct stat status = {};
	const off_t start = lseek(fd, 0, SEEK_CUR);
	const bool is_file = !fstat(fd, &status) && S_ISREG(status.st_mode) && start >= 0;
	Progress progress(options.terminal, options.quiet_time,
			  is_file ? status.st_size - std::min(start, status.st_size) : 0);
	Misfit misfit;

	if (is_file) {
		misfit = survey(fd, options, progress);
		if (lseek(fd, start, SEEK_SET) < 0)
			throw SystemError("cannot read it again");
		if (StopRequest::signal())
			throw Error("interrupted before its first packet");
	}

	InputFile input(fd);
	auto reader = open_reader(input);
	Conversion conversion(output, options, misfit);
	std::string damage;

	try {
		while (std::optional<Record> record = reader->next()) {
			conversion.add(*record);
			progress.update("segmenting", conversion.packets(), input.bytes_read());
			if (!is_file && output.is_open() && input.is_dry())
				output.flush();
			// A pipe is read for a moment longer, since its writer may be stopping too.
			if (is_file && StopRequest::signal())
				break;
		}
	} catch (const OutputError &) {
		throw;
	} catch (const Error &error) {
		damage = error.what();
	}
	// A record that the signal cut short is no fault of the input.
	if (StopRequest::signal())
		damage = "interrupted";
	if (!damage.empty())
		damage = "packet " + std::to_string(conversion.packets() + 1) + ": " + damage;
	if (!damage.empty() && !output.is_open())
		throw Error(damage);

	SegmentTotals totals = conversion.finish();
	if (!damage.empty())
		totals.error = damage + "; the output has the " +
			       counted(totals.packets, "packet") + " before it";
	return totals;
}

// Under any name: a link, a redirection or the same path.
bool is_same_file(int fd, const std::string &output)
{
	struct stat in = {};
	struct stat out = {};

	return !fstat(fd, &in) &&
	       !(output == "-" ? fstat(STDOUT_FILENO, &out) : stat(output.c_str(), &out)) &&
	       in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

} // namespace

SegmentTotals segment_file(const std::string &input, const std::string &output,
			   const SegmentOptions &options)
{
	File file = open_file(input, "rbe");
	const int fd = fileno(file.get());

	// A socket may well be both.
	if (lseek(fd, 0, SEEK_CUR) >= 0 && is_same_file(fd, output))
		throw UsageError(output + " is the input too: name another file for the output");

	std::string name = output;
	std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });

	const Compression *compression = compression_named(name);
	OutputFile output_file(output, compression);
	SegmentOptions chosen = options;

	name.resize(name.size() - (compression ? compression->suffix.size() : 0));
	chosen.pcapng |= name.ends_with(".pcapng");
	try {
		SegmentTotals totals = convert_file(fd, output_file, chosen);

		if (!totals.error.empty())
			totals.error = input + ": " + totals.error;
		return totals;
	} catch (const OutputError &) {
		throw;
	} catch (const Error &error) {
		throw Error(input + ": " + error.what());
	}
}

bool is_standard_output(const std::string &path)
{
	return is_same_file(STDOUT_FILENO, path);
}

} // namespace wirenic
