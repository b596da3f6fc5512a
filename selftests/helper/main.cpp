// SPDX-License-Identifier: GPL-2.0
// The selftests' one helper. It shares no code with the engine that it judges.
#include "helper.hpp"
#include "usage.hpp"

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <iostream>
#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

void execute(char **command)
{
	must(execvp(command[0], command), command[0]);
}

void write_sysctl(std::string assignment)
{
	size_t equals = assignment.find('=');
	std::string path = "/proc/sys/" + assignment.substr(0, equals);
	Fd file(must(open(path.c_str(), O_WRONLY), path));

	assignment.erase(0, equals + 1);
	must(write(file, assignment.data(), assignment.size()), path);
}

void run_command(const Options &options, Report &report)
{
	int status;

	if (!options.command || !options.command[0])
		throw std::runtime_error("run needs -- COMMAND");
	if (must(fork(), "fork") == 0) {
		dup2(STDERR_FILENO, STDOUT_FILENO);
		execute(options.command);
	}
	must(wait(&status), "wait");
	report["status"] = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

const std::map<std::string, void (*)(const Options &, Report &)> actions = {
	{"tcp", send_tcp},
	{"sctp", send_sctp},
	{"udp", send_udp},
	{"udp-crowd", send_udp_crowd},
	{"tcp-crowd", send_tcp_crowd},
	{"sieve", sieve_memory},
	{"ping", send_ping},
	{"stamps", exchange_stamps},
	{"fcoe", send_fcoe},
	{"run", run_command},
	{"switch", run_switch},
	{"inject", inject},
	{"assortment", send_assortment},
	{"bad-descriptors", send_bad_descriptors},
	{"load", load_bpf},
	{"gtp", add_gtp_context},
	{"pppoe", hold_pppoe_session},
	{"set", set_attributes},
	{"data-split", enable_data_split},
	{"rss-context", make_rss_context},
	{"queue-stats", read_queue_stats},
};

// They finish in the reverse order, so each covers all the frames that the later ones see.
std::vector<std::unique_ptr<Observer>> start_observers(const Options &options)
{
	std::vector<std::unique_ptr<Observer>> observers;

	for (const char *label : {"a", "b"})
		if (options.has(label))
			observers.push_back(observe_counters(label, options.text(label)));
	if (options.has("snmp"))
		observers.push_back(observe_snmp(options.text("snmp")));
	for (const char *label : {"near", "far"})
		if (options.has(label))
			observers.push_back(observe_errors(label, options.text(label)));
	for (const char *label : {"stack", "qdisc"})
		if (options.has(label))
			observers.push_back(observe_skbs(options, label));
	if (options.has("xsk"))
		observers.push_back(observe_xsk(options));
	if (options.has("hints"))
		observers.push_back(observe_hints(options));
	if (options.has("xdp"))
		observers.push_back(observe_script(options));
	if (options.has("wire"))
		observers.push_back(observe_wire(options));
	return observers;
}

using Action = std::function<void(const Options &, Report &)>;

void observe(const Action &action, const Options &options)
{
	auto observers = start_observers(options);
	Report report;

	signal(SIGPIPE, SIG_IGN);
	if (options.has("patience"))
		patience = std::chrono::seconds(options.number("patience"));
	action(options, report);
	// An RCU grace period: the poll that delivered the last frame has also counted it.
	syscall(SYS_membarrier, MEMBARRIER_CMD_GLOBAL, 0, 0);
	for (; !observers.empty(); observers.pop_back())
		observers.back()->finish(report);
	report.print();
	fflush(stdout);
}

// The observers still report after a failure, which they may explain.
void observe_line(std::string &line)
{
	std::vector<char *> words{strtok(line.data(), " ")};

	while (words.back())
		words.push_back(strtok(nullptr, " "));
	if (!words[0] || !actions.contains(words[0]))
		throw std::runtime_error("'" + std::string(line.c_str()) + "' is not an action");

	auto attempt = [&](const Options &options, Report &report) {
		try {
			actions.at(words[0])(options, report);
		} catch (const std::system_error &error) {
			report["failed"] = error.code().value();
		}
	};

	observe(attempt, Options(&words[1]));
}

} // namespace

int main(int argc, char **argv)
try {
	std::string action = argc > 1 ? argv[1] : "";

	if (action == "in" && argc > 3) {
		InNamespace inside(argv[2]);

		execute(argv + 3);
	} else if (action == "sysctl" && argc > 3) {
		InNamespace inside(argv[2]);

		std::for_each(argv + 3, argv + argc, write_sysctl);
	} else if (action == "batch") {
		for (std::string line; getline(std::cin, line);)
			observe_line(line);
	} else if (action == "control") {
		make_control_requests(Options(argv + 2));
	} else if (actions.contains(action)) {
		observe(actions.at(action), Options(argv + 2));
	} else {
		fputs(usage.data(), stderr);
		return 2;
	}
	return 0;
} catch (const std::exception &error) {
	fprintf(stderr, "# selftest-helper %s: %s\n", argv[1], error.what());
	return 1;
}
