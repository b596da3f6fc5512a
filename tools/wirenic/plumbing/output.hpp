// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdio>
#include <memory>
#include <string>

namespace wirenic {

using File = std::unique_ptr<FILE, int (*)(FILE *)>;

// The path "-" is standard input or output, as the mode says. Captures are
// binary, so a terminal is refused.
File open_file(const std::string &path, const char *mode);

void write_file(const std::string &path, const std::string &text);

// Results go to standard output, and a failure to write them is an error.
void print(const std::string &text);
// Progress and warnings go to standard error, a line at a time.
void note(const std::string &line);

} // namespace wirenic
