// SPDX-License-Identifier: GPL-2.0
#include "stress.hpp"

#include <csignal>
#include <cstdio>

namespace {

const struct {
	const char *name;
	size_t argument_count;
	const char *usage;
	void (*run)(Arguments, Report &);
} actions[] = {
	{"malformed", 6, "packet|bypass|tap ENTRY SENDER RECEIVER FIRST_SEED COUNT",
	 send_malformed},
	{"flood", 5, "all|tcp FROM TO IPV4 IPV6, until SIGTERM", flood},
	{"rewrite", 5, "sendfile|zerocopy|datagram FROM TO ADDRESS BYTES", rewrite_in_flight},
	{"fail-each", 3, "rings|channels|open|create DEV PEER", fail_each_allocation},
};

} // namespace

int main(int argc, char **argv)
try {
	const std::vector<std::string> words(argv + 1, argv + argc);
	Report report;

	signal(SIGPIPE, SIG_IGN);
	for (const auto &action : actions) {
		if (words.size() == action.argument_count + 1 && words[0] == action.name) {
			action.run(Arguments(words).subspan(1), report);
			report.print();
			return 0;
		}
	}
	for (const auto &action : actions)
		fprintf(stderr, "Usage: stress-helper %s %s\n", action.name, action.usage);
	fputs("FROM and TO are namespaces; devices are NAMESPACE/DEVICE.\n", stderr);
	return 2;
} catch (const std::exception &error) {
	fprintf(stderr, "stress-helper %s: %s\n", argv[1], error.what());
	return 1;
}
