// SPDX-License-Identifier: GPL-2.0
// Each variant of the checksum code, against the naive one.
#include <algorithm>
#include <cstring>
#include <numeric>

#include <sys/mman.h>
#include <unistd.h>

#include <gtest/gtest.h>

#include "gso/tests/harness.hpp"

using namespace harness;

namespace {

constexpr uint32_t MAX_LEN = 4096, ALIGNMENTS = 64;

// Memory between two pages that fault, since ASan does not see masked loads and stores.
class Fenced {
public:
	explicit Fenced(size_t least) : size((least + page - 1) / page * page)
	{
		void *all = mmap(nullptr, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS,
				 -1, 0);

		begin = static_cast<uint8_t *>(all) + page;
		end = begin + size;
		if (all == MAP_FAILED || mprotect(begin, size, PROT_READ | PROT_WRITE))
			std::abort();
		std::ranges::copy(noise(size), begin);
	}
	Fenced(const Fenced &) = delete;
	~Fenced() { munmap(begin - page, size + 2 * page); }

	const size_t page = sysconf(_SC_PAGESIZE), size;
	uint8_t *begin, *end;
};

// The naive sum of each prefix, in the engine's form.
std::vector<uint16_t> prefix_sums(const uint8_t *data)
{
	std::vector<uint16_t> sums{0};
	uint64_t total = 0;

	for (uint32_t i = 0; i < MAX_LEN; i++) {
		total += i % 2 ? data[i] : data[i] << 8;
		sums.push_back(memory_order(fold(total)));
	}
	return sums;
}

class Variant : public testing::TestWithParam<gso_isa> {
protected:
	const gso_isa isa = GetParam();
};

INSTANTIATE_TEST_SUITE_P(, Variant, testing::ValuesIn(supported_isas()),
			 [](const auto &variant) { return gso_isa_name(variant.param); });

TEST_P(Variant, SumsEveryLengthAtEveryAlignment)
{
	const Fenced from(MAX_LEN + ALIGNMENTS);

	for (uint32_t align = 0; align < ALIGNMENTS; align++) {
		const auto sums = prefix_sums(from.begin + align);

		for (uint32_t len = 0; len <= MAX_LEN; len++)
			ASSERT_EQ(gso_sum(isa, from.begin + align, len), sums[len])
				<< len << " bytes at " << align;
	}
}

TEST_P(Variant, CopiesEveryLengthAtEveryAlignment)
{
	const Fenced from(MAX_LEN + ALIGNMENTS), to(MAX_LEN + 5 * ALIGNMENTS);
	const Bytes guard(2 * ALIGNMENTS, 0xee);

	for (uint32_t align = 0; align < ALIGNMENTS; align++) {
		const uint8_t *source = from.begin + align;
		const auto sums = prefix_sums(source);

		for (uint32_t len = 0; len <= MAX_LEN; len++) {
			// Every length meets every alignment of each side, and every pair occurs.
			uint8_t *target = to.begin + guard.size() + (align + len + len / 64) % 64;

			std::memset(target - guard.size(), guard[0], len + 2 * guard.size());
			const uint32_t total = gso_copy_sum(isa, target, source, len);
			const bool copied = !std::memcmp(target, source, len);
			const bool guarded =
				!std::memcmp(target - guard.size(), guard.data(), guard.size()) &&
				!std::memcmp(target + len, guard.data(), guard.size());

			ASSERT_TRUE(total == sums[len] && copied && guarded)
				<< len << " bytes at " << align << ": sum " << total << " for "
				<< sums[len] << ", copied " << copied << ", guarded " << guarded;
		}
	}
}

TEST_P(Variant, StopsAtAFaultingPage)
{
	const Fenced from(MAX_LEN), to(MAX_LEN);

	for (uint32_t len = 0; len <= MAX_LEN; len++) {
		const uint32_t first = memory_order(sum({from.begin, len}));
		const uint32_t last = memory_order(sum({from.end - len, len}));

		ASSERT_EQ(gso_sum(isa, from.begin, len), first) << len;
		ASSERT_EQ(gso_sum(isa, from.end - len, len), last) << len;
		ASSERT_EQ(gso_copy_sum(isa, to.end - len, from.begin, len), first) << len;
		ASSERT_EQ(gso_copy_sum(isa, to.begin, from.end - len, len), last) << len;
	}
}

// A lost carry hides in all-ones data, whose sum is a zero, so odd lengths and other fills follow.
TEST_P(Variant, KeepsEveryCarry)
{
	for (const uint16_t word : {0xffff, 0xfffe, 0xfeff, 0x8000, 0x0080, 0x7fff, 0x0000}) {
		Bytes from, to(GSO_LIMIT_PACKET);

		while (from.size() < GSO_LIMIT_PACKET)
			put16(from, word);
		for (const uint32_t len : {512 << 10, (512 << 10) - 1, int{GSO_LIMIT_PACKET}}) {
			const uint32_t total = memory_order(sum({from.data(), len}));

			EXPECT_EQ(gso_sum(isa, from.data(), len), total) << word << " " << len;
			EXPECT_EQ(gso_copy_sum(isa, to.data(), from.data(), len), total);
			EXPECT_EQ(std::memcmp(to.data(), from.data(), len), 0);
		}
	}
}

TEST_P(Variant, SumsTheExampleOfRfc1071)
{
	const Bytes example{0x00, 0x01, 0xf2, 0x03, 0xf4, 0xf5, 0xf6, 0xf7};

	EXPECT_EQ(sum(example), 0xddf2);
	EXPECT_EQ(gso_sum(isa, example.data(), example.size()), memory_order(0xddf2));
}

TEST_P(Variant, Crc32cGivesTheVectorsOfRfc3720)
{
	Bytes rising(32);

	std::iota(rising.begin(), rising.end(), 0);
	const std::pair<Bytes, uint32_t> vectors[] = {
		{Bytes(32, 0), 0x8a9136aa},
		{Bytes(32, 0xff), 0x62a8ab43},
		{rising, 0x46dd794e},
		{{rising.rbegin(), rising.rend()}, 0x113fdb5c},
	};
	for (const auto &[data, crc] : vectors) {
		EXPECT_EQ(crc32c(data), crc);
		EXPECT_EQ(gso_crc32c(isa, data.data(), data.size()), crc);
	}
}

TEST_P(Variant, Crc32cTakesAnyLengthAndAlignment)
{
	const Fenced from(MAX_LEN);

	for (uint32_t len = 0; len <= 300; len++) {
		for (uint32_t gap = 0; gap < 8; gap++) {
			const uint8_t *data = from.end - gap - len;

			ASSERT_EQ(gso_crc32c(isa, data, len), crc32c({data, len})) << len;
		}
	}
}

TEST(Isa, TheBestIsTheLastSupported)
{
	EXPECT_TRUE(gso_isa_supported(GSO_ISA_PORTABLE));
	EXPECT_EQ(gso_isa_best(), supported_isas().back());
}

// Otherwise a fault in the detection would quietly leave a variant untested.
TEST(Isa, SupportFollowsTheProcessor)
{
	bool avx2 = false, avx512 = false, neon = false;

#if defined(__x86_64__)
	avx2 = __builtin_cpu_supports("avx2");
	avx512 = __builtin_cpu_supports("avx512bw");
#elif defined(__aarch64__)
	neon = true;
#endif
	EXPECT_EQ(gso_isa_supported(GSO_ISA_AVX2), avx2);
	EXPECT_EQ(gso_isa_supported(GSO_ISA_AVX512), avx512);
	EXPECT_EQ(gso_isa_supported(GSO_ISA_NEON), neon);
}

TEST(Isa, NamesAreThoseOfTheModuleParameter)
{
	EXPECT_STREQ(gso_isa_name(GSO_ISA_PORTABLE), "portable");
	EXPECT_STREQ(gso_isa_name(GSO_ISA_NEON), "neon");
	EXPECT_STREQ(gso_isa_name(GSO_ISA_AVX2), "avx2");
	EXPECT_STREQ(gso_isa_name(GSO_ISA_AVX512), "avx512");
}

} // namespace
