// SPDX-License-Identifier: GPL-2.0
#include "sum.hpp"

namespace gso {
namespace {

template <Pass pass>
struct Words {
	u8 *to;
	const u8 *from;
	u64 sum = 0;
	u64 carries = 0;

	template <class T>
	GSO_INLINE T move()
	{
		T word = load<T>(from);

		// Forbid a second load: the source may be changing under us.
		asm("" : "+r"(word));
		from += sizeof(T);
		if constexpr (pass != Pass::sum) {
			store(to, word);
			to += sizeof(T);
		}
		return word;
	}

	GSO_INLINE void add(u64 word)
	{
#if defined(__x86_64__)
		// Compilers do not keep a carry in the flags.
		asm("add %2, %0; adc $0, %1" : "+&r"(sum), "+r"(carries) : "r"(word) : "cc");
#else
		sum += word;
		carries += sum < word;
#endif
	}
};

template <Pass pass>
[[gnu::noinline]] u32 long_pass(gso_isa isa, u8 *to, const u8 *from, u32 len)
{
	u64 sum = 0;

	for (; len > max_pass; len -= max_pass, from += max_pass) {
		sum += short_pass<pass>(isa, to, from, max_pass);
		to = skip<pass>(to, max_pass);
	}
	return fold(sum + short_pass<pass>(isa, to, from, len));
}

} // namespace

template <Pass pass>
u32 portable_pass(u8 *to, const u8 *from, u32 len)
{
	if constexpr (pass == Pass::copy) {
		__builtin_memcpy(to, from, len);
		return 0;
	}

	Words<pass> words{to, from};
	for (; len >= 32; len -= 32) {
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++)
			words.add(words.template move<u64>());
	}
	for (; len >= 8; len -= 8)
		words.add(words.template move<u64>());

	u64 tail = words.carries;
	if (len & 4)
		tail += words.template move<u32>();
	if (len & 2)
		tail += words.template move<u16>();
	if (len & 1)
		tail += net16(words.template move<u8>() << 8);
	return fold(tail + (words.sum >> 32) + (words.sum & 0xffffffff));
}

template u32 portable_pass<Pass::sum>(u8 *, const u8 *, u32);
template u32 portable_pass<Pass::copy>(u8 *, const u8 *, u32);
template u32 portable_pass<Pass::copy_sum>(u8 *, const u8 *, u32);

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
