// SPDX-License-Identifier: GPL-2.0
// The main() of every GoogleTest program here: it prints TAP.
#include <cstdio>
#include <sstream>
#include <string>

#include <gtest/gtest.h>

namespace {

class TapListener : public testing::EmptyTestEventListener {
	void OnTestIterationStart(const testing::UnitTest &tests, int /*iteration*/) override
	{
		std::printf("TAP version 13\n1..%d\n", tests.test_to_run_count());
		number = 0;
	}

	void OnTestPartResult(const testing::TestPartResult &part) override
	{
		if (!part.failed())
			return;
		std::printf("# %s:%d:\n", part.file_name() ? part.file_name() : "?",
			    part.line_number());
		std::istringstream message(part.message());
		for (std::string line; std::getline(message, line);)
			std::printf("#   %s\n", line.c_str());
	}

	void OnTestEnd(const testing::TestInfo &test) override
	{
		const testing::TestResult &result = *test.result();

		std::printf("%s %d %s.%s", result.Failed() ? "not ok" : "ok", ++number,
			    test.test_suite_name(), test.name());
		if (result.Skipped())
			std::printf(" # SKIP %s", result.GetTestPartResult(0).message());
		std::printf("\n");
	}

	int number = 0;
};

} // namespace

int main(int argc, char **argv)
{
	// A sanitizer's report must follow the last test that passed.
	std::setvbuf(stdout, nullptr, _IOLBF, 0);
	testing::InitGoogleTest(&argc, argv);

	testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
	delete listeners.Release(listeners.default_result_printer());
	listeners.Append(new TapListener);
	return RUN_ALL_TESTS();
}
