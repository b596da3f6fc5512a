// SPDX-License-Identifier: GPL-2.0
// The portable passes, which use only general-purpose registers, and the C entry points for sums.
#include "run.hpp"

namespace gso {
namespace {

// A pass in progress, which adds 64-bit words and counts their carries separately.
template <Pass pass>
struct WordPass {
	u8 *to;
	const u8 *from;
	u64 sum = 0;
	u64 carries = 0;

	template <class T>
	GSO_INLINE T move_word()
	{
		T word = load<T>(from);

		// Stop the compiler from loading the word a second time. The source may be
		// changing, and the word that is summed must be the one that is stored.
		asm("" : "+r"(word));
		from += sizeof(T);
		if constexpr (pass != Pass::sum) {
			store(to, word);
			to += sizeof(T);
		}
		return word;
	}

	GSO_INLINE void add(u64 first, u64 second)
	{
#if defined(__x86_64__)
		// Compilers do not keep the carry in the flags from one addition to the next.
		asm("add %2, %0; adc %3, %0; adc $0, %1"
		    : "+&r"(sum), "+r"(carries)
		    : "r"(first), "re"(second)
		    : "cc");
#else
		sum += first;
		carries += sum < first;
		sum += second;
		carries += sum < second;
#endif
	}

	GSO_INLINE void add_two_words()
	{
		const u64 first = move_word<u64>();

		add(first, move_word<u64>());
	}
};

template <Pass pass>
[[gnu::noinline]] u32 long_pass(gso_isa isa, u8 *to, const u8 *from, u32 len)
{
	u64 sum = 0;

	for (; len > max_pass; len -= max_pass, from += max_pass) {
		sum += short_pass<pass>(isa, to, from, max_pass);
		to = skip_output<pass>(to, max_pass);
	}
	return fold(sum + short_pass<pass>(isa, to, from, len));
}

struct Portable {
	using Block = u64;

	template <Pass kind>
	GSO_INLINE static u32 pass(u8 *to, const u8 *from, u32 len, Prefetcher /*unused*/)
	{
		return portable_pass<kind>(to, from, len);
	}
};

} // namespace

template <Pass pass>
u32 portable_pass(u8 *to, const u8 *from, u32 len)
{
	if constexpr (pass == Pass::copy) {
		__builtin_memcpy(to, from, len);
		return 0;
	}

	WordPass<pass> words{to, from};
	for (const u8 *end = from + (len & ~31U); words.from != end;) {
		words.add_two_words();
		words.add_two_words();
	}
	if (len & 16)
		words.add_two_words();
	if (len & 8)
		words.add(words.template move_word<u64>(), 0);

	u64 tail = words.carries;
	if (len & 4)
		tail += words.template move_word<u32>();
	if (len & 2)
		tail += words.template move_word<u16>();
	if (len & 1)
		tail += net16(words.template move_word<u8>() << 8);
	return fold(tail + (words.sum >> 32) + (words.sum & 0xffffffff));
}

template u32 portable_pass<Pass::sum>(u8 *, const u8 *, u32);
template u32 portable_pass<Pass::copy>(u8 *, const u8 *, u32);
template u32 portable_pass<Pass::copy_sum>(u8 *, const u8 *, u32);

void portable_run(const Run &run)
{
	run.cut<Portable>(GSO_ISA_PORTABLE);
}

} // namespace gso

using namespace gso;

u32 gso_sum(gso_isa isa, const void *data, u32 len)
{
	const auto *from = static_cast<const u8 *>(data);

	return len > max_pass ? long_pass<Pass::sum>(isa, nullptr, from, len)
			      : short_pass<Pass::sum>(isa, nullptr, from, len);
}

u32 gso_copy_sum(gso_isa isa, void *to, const void *from, u32 len)
{
	auto *out = static_cast<u8 *>(to);
	const auto *in = static_cast<const u8 *>(from);

	return len > max_pass ? long_pass<Pass::copy_sum>(isa, out, in, len)
			      : short_pass<Pass::copy_sum>(isa, out, in, len);
}
