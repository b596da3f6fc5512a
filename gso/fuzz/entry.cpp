// SPDX-License-Identifier: GPL-2.0
// libFuzzer's entry points, for every target.
#include <cstdio>
#include <cstdlib>
#include <string>

#include "gso/fuzz/fuzz.hpp"

void fuzz::fail(const char *file, int line, const char *property)
{
	std::fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, property);
	std::abort();
}

// Writes the seeds into the directory that FUZZ_SEED_DIR names, before the corpus is read.
extern "C" int LLVMFuzzerInitialize(int * /*argc*/, char *** /*argv*/)
{
	const char *directory = std::getenv("FUZZ_SEED_DIR");
	unsigned count = 0;

	if (!directory)
		return 0;
	for (const auto &seed : fuzz::seeds()) {
		const std::string path = directory + ("/seed-" + std::to_string(count++));
		FILE *file = std::fopen(path.c_str(), "wb");

		if (!file || std::fwrite(seed.data(), 1, seed.size(), file) != seed.size() ||
		    std::fclose(file)) {
			std::perror(path.c_str());
			std::exit(1);
		}
	}
	return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz::run({data, size});
	return 0;
}
