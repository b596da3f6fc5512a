// SPDX-License-Identifier: GPL-2.0
// Finds out which instruction sets this CPU supports. It asks the CPU and not the kernel, so that
// the same code works in user space, in the module and in User-Mode Linux.
#include "bytes.hpp"
#include "gso.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

using namespace gso;

namespace {

#if defined(__x86_64__)
// @features are bits of EBX in CPUID leaf 7. @states are bits of XCR0, which says which registers
// the operating system saves.
bool x86_has(u32 features, u32 states)
{
	constexpr u32 basic = bit_OSXSAVE | bit_AVX | bit_SSE4_2;
	u32 a = 0, b = 0, c = 0, d = 0;

	if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic)
		return false;
	asm volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
	if ((a & states) != states)
		return false;
	return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & features) == features;
}
#endif

} // namespace

bool gso_isa_supported(gso_isa isa)
{
#if defined(__x86_64__)
	constexpr u32 ymm = 0x06, zmm = 0xe6;

	if (isa == GSO_ISA_AVX2)
		return x86_has(bit_AVX2, ymm);
	if (isa == GSO_ISA_AVX512)
		return x86_has(bit_AVX2 | bit_AVX512F | bit_AVX512BW | bit_BMI2, zmm);
#elif defined(__aarch64__)
	if (isa == GSO_ISA_NEON)
		return true;
#endif
	return isa == GSO_ISA_PORTABLE;
}

gso_isa gso_isa_best(void)
{
	int isa = GSO_ISA_COUNT - 1;

	while (!gso_isa_supported(static_cast<gso_isa>(isa)))
		isa--;
	return static_cast<gso_isa>(isa);
}

const char *gso_isa_name(gso_isa isa)
{
	static constexpr const char *names[GSO_ISA_COUNT] = {"portable", "neon", "avx2", "avx512"};

	return isa < GSO_ISA_COUNT ? names[isa] : "unknown";
}
