// SPDX-License-Identifier: GPL-2.0
// Compression, and runs that are cut short by damage, a signal or a full disk.
#include <gtest/gtest.h>
#include <lz4frame.h>
#include <sys/resource.h>
#include <unistd.h>

#include "capture_file.hpp"
#include "capture_packets.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/fd.hpp"
#include "tools/wirenic/plumbing/stop_request.hpp"

namespace wirenic::test {
namespace {

constexpr const char *suffixes[] = {".gz", ".zst", ".lz4"};

// Frames that are not IP, so they pass unchanged, and that do not compress.
std::vector<Captured> opaque_frames(size_t count)
{
	constexpr size_t len = 1000;
	const naive::Bytes noise = naive::noise(count * len);
	std::vector<Captured> frames;

	for (size_t i = 0; i < count; i++) {
		frames.push_back({naive::slice(noise, i * len, len)});
		naive::set32(frames.back().bytes, 12, 0x88b50000);
	}
	return frames;
}

// What a whole run makes of so many of those.
naive::Bytes output_of(std::vector<Captured> frames, size_t count, const std::string &name = "out")
{
	frames.resize(count);
	return convert(capture_file(frames), {}, name).file;
}

naive::Bytes plain(const naive::Bytes &file, const std::string &suffix)
{
	return suffix.empty() ? file : unpacked(file, suffix);
}

TEST(SegmentStream, ReadsAndWritesEachCompression)
{
	// More than any buffer holds.
	std::vector<Captured> packets = opaque_frames(10);

	packets.push_back({captured(with_payload({}, 200'000))});
	const naive::Bytes file = capture_file(packets, {.pcapng = true});

	for (const std::string suffix : suffixes) {
		naive::Bytes members = packed(naive::slice(file, 0, 999), suffix);

		naive::append(members, packed({}, suffix));
		naive::append(members, packed(naive::slice(file, 999), suffix));
		for (const std::string name : {"out.pcap", "out.pcapng"}) {
			const Converted result = convert(members, {}, name + suffix);

			EXPECT_EQ(result.error, "");
			EXPECT_EQ(result.totals.packets, packets.size());
			EXPECT_EQ(unpacked(result.file, suffix), convert(file, {}, name).file)
				<< suffix;
		}
	}
}

TEST(SegmentStream, FinishesACompressedOutputAfterDamage)
{
	const std::vector<Captured> frames = opaque_frames(3);
	const naive::Bytes file = capture_file(frames);

	for (const std::string suffix : suffixes) {
		const naive::Bytes whole = packed(file, suffix);

		for (const naive::Bytes &more :
		     {naive::slice(whole, 0, 2), naive::slice(whole, 0, 5),
		      naive::Bytes(50, 0x55)}) {
			naive::Bytes damaged = whole;

			naive::append(damaged, more);
			const Converted result = convert(damaged, {}, "out" + suffix);
			EXPECT_HAS(result.error, more[0] == 0x55 ? "packet 4: cannot unpack"
								 : "packet 4: truncated");
			EXPECT_EQ(unpacked(result.file, suffix), convert(file).file) << suffix;
		}
	}
}

TEST(SegmentStream, KeepsEachWholePacketOfATruncatedGzip)
{
	const std::vector<Captured> frames = opaque_frames(20);
	const naive::Bytes whole = packed(capture_file(frames), ".gz");
	const Converted result = convert(naive::slice(whole, 0, whole.size() - 500));

	EXPECT_HAS(result.error, "packet 20: truncated: its gzip data has no end");
	EXPECT_EQ(result.file, output_of(frames, 19));
}

TEST(SegmentStream, VerifiesTheCrcOfGzip)
{
	naive::Bytes file = packed(capture_file(opaque_frames(3)), ".gz");

	file.resize(file.size() + 512);
	EXPECT_EQ(convert(file).error, "");
	file[file.size() - 512 - 8] ^= 1;
	EXPECT_HAS(convert(file).error, "incorrect data check");
}

// A program that flushes after each packet writes this: the third refers back to the first.
TEST(SegmentStream, ReadsShortLinkedBlocksOfLz4)
{
	std::vector<Captured> frames = opaque_frames(2);

	// lz4 hardly looks for repeats in a long run of noise.
	for (Captured &frame : frames) {
		frame.bytes.resize(200);
		frame.bytes.resize(1000);
	}
	frames.push_back(frames.front());

	const naive::Bytes file = capture_file(frames);
	LZ4F_cctx *context = nullptr;
	naive::Bytes stream(2 * LZ4F_compressBound(file.size(), nullptr));

	LZ4F_createCompressionContext(&context, LZ4F_VERSION);
	size_t len = LZ4F_compressBegin(context, stream.data(), stream.size(), nullptr);
	for (size_t at = 0, block = file.size() / 3; at < file.size(); at += block) {
		len += LZ4F_compressUpdate(context, &stream[len], stream.size() - len, &file[at],
					   block, nullptr);
		len += LZ4F_flush(context, &stream[len], stream.size() - len, nullptr);
	}
	len += LZ4F_compressEnd(context, &stream[len], stream.size() - len, nullptr);
	LZ4F_freeCompressionContext(context);

	EXPECT_LT(len, 3 * 200U);
	EXPECT_EQ(convert(naive::slice(stream, 0, len)).records, frames);
}

TEST(SegmentStream, RefusesWhatUnpacksWithoutEnd)
{
	constexpr size_t block_len = 4 << 20;
	const naive::Bytes block = Blocks().other(0xbad, naive::Bytes(block_len)).file;

	for (const char *suffix : suffixes) {
		naive::Bytes bomb =
			packed(capture_file(opaque_frames(1), {.pcapng = true}), suffix);
		const naive::Bytes member = packed(block, suffix);

		for (int i = 0; i < 100; i++)
			naive::append(bomb, member);
		EXPECT_HAS(convert(bomb).error, "decompression bomb");
		EXPECT_HAS(convert(packed(bomb, suffix)).error, "not a pcap or pcapng file");
	}

	naive::Bytes zeros = capture_file({});
	zeros.resize(100'000);
	EXPECT_EQ(convert(packed(zeros, ".gz")).error,
		  "packet 1: there are only zeros where packets should be");
}

// A limit on the size of files stands in for the disk: a write stops there, and the next fails.
TEST(SegmentStream, LeavesAsManyWholeFramesAsAFullDiskTakes)
{
	const Scratch scratch;
	const std::vector<Captured> frames = opaque_frames(1200);
	const std::string input = scratch.write("in", capture_file(frames));
	rlimit original{};

	getrlimit(RLIMIT_FSIZE, &original);
	for (const std::string suffix : {"", ".gz", ".zst", ".lz4"}) {
		for (const auto &[name, room] :
		     {std::pair{"out", 1'100'000}, {"out.pcapng", 9000}}) {
			const rlimit small = {static_cast<rlim_t>(room), original.rlim_max};
			std::string message;

			setrlimit(RLIMIT_FSIZE, &small);
			try {
				segment_file(input, scratch.path / (name + suffix), {});
			} catch (const Error &error) {
				message = error.what();
			}
			setrlimit(RLIMIT_FSIZE, &original);

			const size_t count = std::stoul(message.substr(message.find("first ") + 6));
			const naive::Bytes file = scratch.read(name + suffix);
			EXPECT_HAS(message, "File too large");
			// A compressor needs room for all that it may have kept back.
			EXPECT_GT(file.size(), suffix.empty() ? room - 1100 : room / 2);
			EXPECT_TRUE(plain(file, suffix) == output_of(frames, count, name))
				<< suffix;
		}
	}
	EXPECT_THROW(segment_file(input, "/dev/full", {}), Error);
}

// The pipe stays open, and ends within a packet.
TEST(SegmentStream, KeepsWhatAPipeHeldWhenASignalCame)
{
	const Scratch scratch;
	const std::vector<Captured> frames = opaque_frames(21);
	const naive::Bytes file = capture_file(frames);

	for (const auto &[suffix, signal] :
	     {std::pair<std::string, int>{"", SIGHUP}, {".zst", SIGTERM}}) {
		const auto inherited = std::signal(signal, SIG_DFL);
		int ends[2];

		ASSERT_EQ(pipe(ends), 0);
		const Fd reading(ends[0]), writing(ends[1]);
		ASSERT_GT(write(writing, file.data(), file.size() - 7), 0);
		const SegmentTotals totals = [&, name = "out" + suffix, sent = signal] {
			const StopRequest stop;

			raise(sent);
			return segment_file("/dev/fd/" + std::to_string(reading),
					    scratch.path / name, {});
		}();
		std::signal(signal, inherited);

		EXPECT_HAS(totals.error, "packet 21: interrupted");
		EXPECT_EQ(plain(scratch.read("out" + suffix), suffix), output_of(frames, 20));
	}
}

TEST(SegmentStream, LeavesAnOldOutputAloneIfASignalComesFirst)
{
	const Scratch scratch;
	const naive::Bytes precious = naive::noise(10);
	const std::string input = scratch.write("in", capture_file(opaque_frames(3)));
	const StopRequest stop;

	raise(SIGTERM);
	EXPECT_THROW(segment_file(input, scratch.write("out", precious), {}), Error);
	EXPECT_EQ(scratch.read("out"), precious);
}

} // namespace
} // namespace wirenic::test
