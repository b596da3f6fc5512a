// SPDX-License-Identifier: GPL-2.0
#include "output.hpp"

#include <unistd.h>

#include "error.hpp"

namespace wirenic {

File open_file(const std::string &path, const char *mode)
{
	FILE *standard = *mode == 'r' ? stdin : stdout;
	File file(path == "-" ? fdopen(dup(fileno(standard)), mode)
			      : std::fopen(path.c_str(), mode),
		  std::fclose);

	if (!file)
		throw SystemError("cannot open " + path);
	if (isatty(fileno(file.get())))
		throw UsageError("'" + path + "' is a terminal: name a file, or use a pipe");
	return file;
}

void write_file(const std::string &path, const std::string &text)
{
	File file = open_file(path, "we");

	if (std::fwrite(text.data(), 1, text.size(), file.get()) != text.size() ||
	    std::fclose(file.release()))
		throw SystemError("cannot write " + path);
}

void print(const std::string &text)
{
	if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout))
		throw SystemError("cannot write to standard output");
}

void note(const std::string &line)
{
	std::fprintf(stderr, "%s\n", line.c_str());
}

} // namespace wirenic
