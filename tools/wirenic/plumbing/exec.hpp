// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unistd.h>

#include "text.hpp"

namespace wirenic {

// Replaces this process with the command. Returns only if that fails, with the reason in errno.
inline void exec(Words command)
{
	std::vector<char *> argv;

	for (std::string &word : command)
		argv.push_back(word.data());
	argv.push_back(nullptr);
	execvp(argv[0], argv.data());
}

} // namespace wirenic
