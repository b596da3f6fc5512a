/* SPDX-License-Identifier: GPL-2.0 */
/* Claiming the vector registers around calls to the engine. */
#ifndef WIRENIC_SIMD_H
#define WIRENIC_SIMD_H

#include "compat/compat.h"
#include "gso/gso.h"

#if defined(CONFIG_X86_64)
#include <asm/fpu/api.h>
#define vector_usable()		irq_fpu_usable()
#define vector_claim(...)	kernel_fpu_begin()
#define vector_release(...)	kernel_fpu_end()
#elif defined(CONFIG_ARM64)
#include <asm/neon.h>
#include <asm/simd.h>
#define vector_usable()		may_use_simd()
#ifdef HAVE_NEON_STATE
#define vector_claim(simd)	kernel_neon_begin(&(simd)->saved)
#define vector_release(simd)	kernel_neon_end(&(simd)->saved)
#else
#define vector_claim(...)	kernel_neon_begin()
#define vector_release(...)	kernel_neon_end()
#endif
#else
#define vector_usable()		false
#define vector_claim(...)	((void)0)
#define vector_release(...)	((void)0)
#endif

/* Newer arm64 kernels need the caller to provide space for the saved registers. */
struct wirenic_simd {
#ifdef HAVE_NEON_STATE
	struct user_fpsimd_state saved;
#endif
};

/* Claiming the registers has a fixed cost, which outweighs the gain for a smaller packet. */
#define WIRENIC_SIMD_MIN_BYTES	1024

extern enum gso_isa wirenic_isa;

int wirenic_simd_init(void);

/*
 * Returns the instruction set to use for @bytes of data, and claims the registers if it
 * needs them. Until wirenic_simd_end(), do not call code that may use them too, such as
 * the network stack.
 */
static inline enum gso_isa wirenic_simd_begin(struct wirenic_simd *simd, unsigned int bytes)
{
	if (bytes < WIRENIC_SIMD_MIN_BYTES || wirenic_isa == GSO_ISA_PORTABLE || !vector_usable())
		return GSO_ISA_PORTABLE;
	vector_claim(simd);
	return wirenic_isa;
}

static inline void wirenic_simd_end(struct wirenic_simd *simd, enum gso_isa isa)
{
	if (isa != GSO_ISA_PORTABLE)
		vector_release(simd);
}

#endif /* WIRENIC_SIMD_H */
