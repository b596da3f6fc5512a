// SPDX-License-Identifier: GPL-2.0
// Reads the requests of "control", and prints what each has done to the link and its carrier.
#include "control.hpp"

#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <iostream>
#include <iterator>
#include <linux/ethtool_netlink.h>
#include <sstream>
#include <sys/mount.h>

#include "tools/wirenic/plumbing/error.hpp"

namespace control {

Words::Words(const std::string &line)
{
	std::istringstream stream(line);

	words_.assign(std::istream_iterator<std::string>(stream), {});
}

bool Words::take(const std::string &word)
{
	return std::erase(words_, word);
}

std::string Words::next()
{
	if (empty())
		throw std::runtime_error("a word is missing");

	std::string word = words_.front();

	words_.pop_front();
	return word;
}

uint32_t Words::number(const Names &names)
{
	std::string word = next();
	char *end;
	uint32_t value = strtoul(word.c_str(), &end, 0);

	if (names.contains(word))
		return names.at(word);
	if (*end)
		throw std::runtime_error("'" + word + "' is not a value here");
	return value;
}

std::string name_of(uint32_t value, const Names &names)
{
	for (const auto &[name, named] : names)
		if (named == value)
			return name;
	return std::to_string(value);
}

Outcome attempt(const std::function<void()> &request)
{
	auto name = [](int error) {
		return strerrorname_np(error) ? strerrorname_np(error)
					      : "E" + std::to_string(error);
	};

	try {
		request();
		return {};
	} catch (const wirenic::SystemError &refusal) {
		return {name(refusal.code),
			refusal.explained ? strchr(refusal.what(), ' ') + 1 : ""};
	} catch (const std::system_error &refusal) {
		return {name(refusal.code().value()), ""};
	}
}

Link::Link(const Options &given)
	: options(given), device(options.text("dev")), index(device.index()),
	  ethtool_(netlink::Socket(NETLINK_GENERIC), ETHTOOL_GENL_NAME, ETHTOOL_GENL_VERSION)
{
	attempt([&] { netdev.emplace(netlink::Socket(NETLINK_GENERIC), "netdev", 1); });
}

void Link::set(const Filler &fill, unsigned flag, bool on)
{
	netlink::Request request(RTM_NEWLINK);

	request.put_header(ifinfomsg{AF_UNSPEC, 0, 0, index, on ? flag : 0, flag});
	if (fill)
		fill(request);
	route_.call(request, "rtnetlink");
}

void Link::get(const std::function<void(const ifinfomsg &, const netlink::Attributes &)> &read)
{
	netlink::Request request(RTM_GETLINK);

	request.put_header(ifinfomsg{AF_UNSPEC, 0, 0, index, 0, 0});
	route_.call(request, "rtnetlink", [&](const nlmsghdr *reply) {
		read(*static_cast<const ifinfomsg *>(NLMSG_DATA(reply)),
		     {reply, sizeof(ifinfomsg)});
	});
}

void Link::call_ethtool(uint8_t command, const Filler &fill, const Reader &read)
{
	// Every message of ethtool's has its header under this number.
	constexpr uint16_t header = ETHTOOL_A_RINGS_HEADER;
	netlink::Request request = ethtool_.request(command);

	request.nest(header, [&] { request.put_u32(ETHTOOL_A_HEADER_DEV_INDEX, index); });
	if (fill)
		fill(request);
	ethtool_.socket().call(request, "ethtool", [&](const nlmsghdr *reply) {
		if (read)
			read(netlink::Family::attributes_of(reply));
	});
}

namespace {

// Netlink would have to wait for RTNL, and the carrier might return meanwhile. The count in sysfs
// needs no lock, and whether it is odd or even tells the carrier.
class Carrier {
public:
	explicit Carrier(Link &link) : device_(link.device)
	{
		// The sysfs that is mounted already shows the devices of another namespace.
		Fd context(must(fsopen("sysfs", FSOPEN_CLOEXEC), "sysfs"));
		std::string path = "class/net/" + device_.name + "/carrier_changes";

		must(fsconfig(context, FSCONFIG_CMD_CREATE, nullptr, nullptr, 0), "sysfs");
		Fd root(must(fsmount(context, FSMOUNT_CLOEXEC, 0), "sysfs"));

		count_ = Fd(must(openat(root, path.c_str(), O_RDONLY | O_CLOEXEC), path));
		link.get([&](const ifinfomsg &, const netlink::Attributes &found) {
			odd_when_on_ = (found.get<uint32_t>(IFLA_CARRIER_CHANGES) & 1) ==
				       found.get<uint8_t>(IFLA_CARRIER);
		});
	}

	long changes() const
	{
		char digits[32]{};

		must(pread(count_, digits, sizeof(digits) - 1, 0), "carrier_changes");
		return strtol(digits, nullptr, 10);
	}

	bool link_is_up() const { return device_.query(SIOCGIFFLAGS).ifr_flags & IFF_UP; }
	bool on() const { return (changes() & 1) == odd_when_on_ && link_is_up(); }

	// False if it does not come.
	bool await() const
	try {
		wait_until("the carrier", [&] { return on(); });
		return true;
	} catch (const std::runtime_error &) {
		return false;
	}

private:
	const Device &device_;
	Fd count_;
	bool odd_when_on_ = false;
};

// An item that has gone has the value "-".
std::string list_changes(const State &before, State after)
{
	std::string list;

	for (const auto &item : before)
		after.try_emplace(item.first, "-");
	for (const auto &[name, value] : after)
		if (!before.contains(name) || before.at(name) != value)
			list.append(" ").append(name).append("=").append(value);
	return list;
}

Handler handler_of(const std::string &verb)
{
	if (verb == "await")
		return [](Link &, Words &) { return std::string(); };
	for (const Handlers *handlers : {&link_requests, &steering_requests, &xdp_requests})
		if (handlers->contains(verb))
			return handlers->at(verb);
	throw std::runtime_error("there is no such request");
}

class Session {
public:
	explicit Session(const Options &options) : link_(options) {}

	std::string answer(Words words)
	{
		bool waits = !words.take("nowait"), eventually = words.take("eventually");
		std::string verb = words.next(), reply, notes;

		if (verb == "state")
			return list_changes({}, state_ = read_state(link_));

		Handler handler = handler_of(verb);
		// A carrier that was missing before is not waited for again.
		bool due = carrier_.on() || !carrier_.link_is_up() || verb == "await";
		long changes = carrier_.changes();
		auto start = std::chrono::steady_clock::now();
		Outcome outcome = attempt([&] { reply = handler(link_, words); });
		std::string carrier = carrier_.on() ? "on" : "off";

		if (!words.empty())
			throw std::runtime_error("'" + words.next() + "' is left over");
		if (carrier == "off" && waits && due && carrier_.link_is_up())
			carrier = !carrier_.await() ? "lost" : eventually ? "on" : "late";
		changes = carrier_.changes() - changes;
		if (changes) {
			auto taken = std::chrono::steady_clock::now() - start;

			notes = " (" + std::to_string(taken / Milliseconds(1)) + " ms)";
		}
		if (!outcome.extack.empty())
			notes += " " + outcome.extack;

		State before = std::exchange(state_, read_state(link_));

		return " " + outcome.error + (reply.empty() ? "" : " " + reply) +
		       " | changes=" + std::to_string(changes) + " carrier=" + carrier + " |" +
		       list_changes(before, state_) + (notes.empty() ? "" : " #" + notes);
	}

private:
	Link link_;
	Carrier carrier_{link_};
	State state_ = read_state(link_);
};

} // namespace
} // namespace control

void make_control_requests(const Options &options)
{
	std::string path = options.text("list");
	std::ifstream file;

	if (path != "-") {
		file.open(path);
		must(file ? 0 : -1, path);
	}
	if (options.has("patience"))
		patience = std::chrono::seconds(options.number("patience"));

	InNamespace inside(Device(options.text("dev")).ns);
	control::Session session(options);

	for (std::string line; getline(path == "-" ? std::cin : file, line);) {
		if (line.empty() || line.starts_with('#'))
			continue;
		try {
			if (!line.starts_with('['))
				line += " =>" + session.answer(control::Words(line));
		} catch (const std::exception &error) {
			throw std::runtime_error(line + ": " + error.what());
		}
		std::cout << line << std::endl;
	}
}
