// SPDX-License-Identifier: GPL-2.0
#include "libpcap.hpp"

#include <dlfcn.h>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {
namespace {

void *load()
{
	// Debian has a name of its own for it.
	for (const char *name : {"libpcap.so.0.8", "libpcap.so.1"})
		if (void *library = dlopen(name, RTLD_LAZY))
			return library;
	throw Error(std::string("libpcap is needed to read captures: ") + dlerror());
}

} // namespace

void *Libpcap::symbol(const char *name)
{
	static void *library = load();
	void *address = dlsym(library, name);

	if (!address)
		throw Error(std::string("libpcap 1.10 or later is needed: ") + dlerror());
	return address;
}

const Libpcap &libpcap()
{
	static const Libpcap functions;

	return functions;
}

} // namespace wirenic
