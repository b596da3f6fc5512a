// SPDX-License-Identifier: GPL-2.0
#include <cstdio>

#include "commands.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/signals.hpp"

namespace wirenic {
namespace {

int run(Words words)
{
	Parser parser;

	define_add(parser);
	define_set(parser);
	define_show(parser);
	define_profiles(parser);
	define_learn(parser);
	define_capture(parser);
	define_sweep(parser);
	define_merge(parser);
	define_check(parser);
	define_as_veth(parser);
	define_segment(parser);
	define_vm(parser);
	return parser.run(std::move(words));
}

int complain(const std::exception &error, ExitStatus status)
{
	std::fprintf(stderr, "wirenic: %s\n", error.what());
	return status;
}

} // namespace
} // namespace wirenic

int main(int argc, char **argv)
{
	using namespace wirenic;

	try {
		return run({argv + 1, argv + argc});
	} catch (const Interrupted &interruption) {
		std::raise(interruption.signal);
		return 128 + interruption.signal;
	} catch (const UsageError &error) {
		return complain(error, bad_usage);
	} catch (const std::exception &error) {
		return complain(error, failure);
	}
}
