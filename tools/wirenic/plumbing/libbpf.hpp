// SPDX-License-Identifier: GPL-2.0
// libbpf, with what the command needs of 1.0 added to the 0.5 of Ubuntu 22.04.
#pragma once

#include <bpf/bpf.h>
#include <bpf/btf.h>
#include <bpf/libbpf.h>

#ifndef LIBBPF_MAJOR_VERSION
inline __u32 btf__type_cnt(const btf *types)
{
	return btf__get_nr_types(types) + 1;
}

inline int libbpf_probe_bpf_prog_type(bpf_prog_type type, const void * /* options */)
{
	return bpf_probe_prog_type(type, 0);
}

// Otherwise a function that fails returns its errno as a pointer.
inline const int clean_pointers = libbpf_set_strict_mode(LIBBPF_STRICT_CLEAN_PTRS);
#endif
