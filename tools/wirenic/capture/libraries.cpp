// SPDX-License-Identifier: GPL-2.0
#include "libraries.hpp"

#include <dlfcn.h>

#include "tools/wirenic/plumbing/error.hpp"

namespace wirenic {

Library::Library(const char *file) : handle_(dlopen(file, RTLD_LAZY))
{
	if (!handle_)
		throw Error(std::string("cannot load a library: ") + dlerror());
}

void *Library::symbol(const char *name) const
{
	void *address = dlsym(handle_, name);

	if (!address)
		throw Error(std::string("a library is too old: ") + dlerror());
	return address;
}

} // namespace wirenic
