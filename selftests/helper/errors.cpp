// SPDX-License-Identifier: GPL-2.0
// The observer of everything that a namespace counts as lost, refused or sent again.
#include "helper.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <fcntl.h>
#include <unistd.h>

namespace {

using Text = std::string_view;
using Counters = std::map<std::string, long>;

constexpr std::array signs_of_trouble =
	std::to_array<Text>({"Err", "Drop", "Discard", "Fail", "Trunc", "NoPorts", "NoRoutes",
			     "Unknown", "Retrans", "Unreach", "TooBig", "OFOQueue", "Xfrm"});

// The columns of /proc/net/dev. Those without a name count no errors, or are the collisions, for
// which QEMU's rtl8139 gives back the flags that asked for a checksum.
constexpr std::array device_columns =
	std::to_array<Text>({"", "", "rx_errors", "rx_dropped", "rx_fifo", "rx_frame", "", "", "",
			     "", "tx_errors", "tx_dropped", "tx_fifo", "", "tx_carrier", ""});

// Takes the text up to the next @separator off @rest.
Text take(Text &rest, char separator = ' ')
{
	while (!rest.empty() && (rest[0] == ' ' || rest[0] == '\t'))
		rest.remove_prefix(1);

	Text word = rest.substr(0, rest.find(separator));

	rest.remove_prefix(std::min(word.size() + 1, rest.size()));
	return word;
}

long take_number(Text &rest)
{
	Text digits = take(rest);
	long value = 0;

	std::from_chars(digits.begin(), digits.end(), value);
	return value;
}

// Streams would cost more under emulation than the transfer that is observed.
std::string read_table(const std::string &name)
{
	std::string path = "/proc/thread-self/net/" + name, text;
	Fd file(must(open(path.c_str(), O_RDONLY), path));
	char buffer[4096];

	while (size_t len = must(read(file, buffer, sizeof(buffer)), path))
		text.append(buffer, len);
	return text;
}

void keep_if_error(Counters &counters, Text group, Text name, long value)
{
	auto is_in_name = [name](Text sign) { return name.find(sign) != Text::npos; };

	// This one counts the acknowledgements that happen to cross the ABORT at a transfer's end.
	if (name == "SctpInPktDiscards")
		return;
	if (value && std::ranges::any_of(signs_of_trouble, is_in_name))
		counters[std::string(group).append(name)] = value;
}

// A line of names, and then a line of values.
void add_rows(Counters &counters, Text rest)
{
	while (!rest.empty()) {
		Text names = take(rest, '\n'), values = take(rest, '\n'), group = take(names, ':');

		for (take(values); !names.empty();)
			keep_if_error(counters, group, take(names), take_number(values));
	}
}

// A name and its value on each line.
void add_list(Counters &counters, Text rest)
{
	while (!rest.empty()) {
		Text line = take(rest, '\n'), name = take(line, '\t');

		keep_if_error(counters, "", take(name), take_number(line));
	}
}

void add_devices(Counters &counters, Text rest)
{
	take(rest, '\n');
	take(rest, '\n');
	while (!rest.empty()) {
		Text line = take(rest, '\n'), device = take(line, ':');

		for (Text column : device_columns)
			if (long value = take_number(line); value && !column.empty())
				counters[std::string(device).append(".").append(column)] = value;
	}
}

Counters read_errors(const std::string &ns)
{
	InNamespace inside(ns);
	Counters counters;

	for (const char *name : {"snmp", "netstat"})
		add_rows(counters, read_table(name));
	for (const char *name : {"snmp6", "xfrm_stat", "sctp/snmp"})
		add_list(counters, read_table(name));
	add_devices(counters, read_table("dev"));
	return counters;
}

class Errors : public Observer {
public:
	Errors(std::string label, std::string ns) : label_(std::move(label)), ns_(std::move(ns))
	{
		if (!last_read.contains(ns_))
			last_read[ns_] = read_errors(ns_);
	}

	void finish(Report &report) override
	{
		Counters before = std::exchange(last_read[ns_], read_errors(ns_));

		for (const auto &[name, value] : last_read[ns_])
			if (value != before[name])
				report[label_ + "." + name] = value - before[name];
	}

private:
	// In a batch each action starts where the last one ended, so no late error goes unseen.
	static inline std::map<std::string, Counters> last_read;
	std::string label_, ns_;
};

} // namespace

std::unique_ptr<Observer> observe_errors(const std::string &label, const std::string &ns)
{
	return std::make_unique<Errors>(label, ns);
}
