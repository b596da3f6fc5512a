// SPDX-License-Identifier: GPL-2.0
#include "capture.hpp"

#include <poll.h>

#include <chrono>
#include <optional>

#include "recording.hpp"
#include "tools/wirenic/links/link.hpp"
#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/signals.hpp"

namespace wirenic {
namespace {

constexpr int queue_bytes = 16 << 20;
constexpr int frames_between_polls = 256;
constexpr int idle_ms = 1000;

uint64_t now_ns()
{
	return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch())
		.count();
}

class Capture {
public:
	explicit Capture(const CaptureOptions &options)
		: options_(options), link_(options.device), family_(open_module(link_.netns()))
	{
	}

	void start()
	{
		family_.socket().set_queue_size(queue_bytes);
		command(WIRENIC_CMD_CAPTURE_START, "cannot capture on ");
		open_output();
		writer_->flush();
	}

	void record(Signals &signals)
	{
		pollfd events[] = {{family_.socket().descriptor(), POLLIN, 0},
				   {signals.descriptor(), POLLIN, 0}};

		while (!ended_ && frames_ < options_.count && !events[1].revents) {
			// The kernel's last message is lost if the queue is full.
			if (poll(events, std::size(events), idle_ms) == 0)
				ended_ = !link_.exists();
			for (int i = 0; i < frames_between_polls && receive(); i++)
				;
			writer_->flush();
		}
		if (!ended_)
			stop();
		writer_->write_statistics(now_ns(), missed_);
		writer_->flush();
	}

	std::string summary() const
	{
		return counted(frames_, "frame") + " captured, " +
		       (missed_is_final_ ? "" : "at least ") + std::to_string(missed_) + " missed" +
		       (ended_ ? "; " + link_.path() + " is gone" : "");
	}

private:
	// Not before the kernel has agreed, so that a refusal leaves an old file alone.
	void open_output()
	{
		if (!writer_)
			writer_.emplace(options_.path, Words{link_.path()});
	}

	void command(uint8_t command, const std::string &action)
	{
		netlink::Request request = family_.request(command);

		request.put_u32(WIRENIC_A_IFINDEX, link_.ifindex());
		family_.socket().call(request, action + link_.path(),
				      [&](const nlmsghdr *message) { handle(message); });
	}

	bool receive()
	{
		return family_.socket().receive([&](const nlmsghdr *message) { handle(message); });
	}

	void stop()
	{
		// Room for the answer, which waits behind the frames.
		family_.socket().set_queue_size(2 * queue_bytes);
		try {
			command(WIRENIC_CMD_CAPTURE_STOP, "cannot stop the capture on ");
		} catch (const SystemError &error) {
			if (error.code != ENOBUFS && link_.exists())
				throw;
		}
	}

	void handle(const nlmsghdr *message)
	{
		netlink::Attributes attributes = netlink::Family::attributes_of(message);
		uint8_t command = netlink::Family::command_of(message);

		// What is missed after the last frame that was asked for does not matter.
		if (frames_ == options_.count)
			return;
		missed_ = std::max(missed_, attributes.get<uint64_t>(WIRENIC_A_MISSED));
		if (command != WIRENIC_CMD_CAPTURE_FRAME) {
			missed_is_final_ = attributes.has(WIRENIC_A_MISSED);
			ended_ |= command == WIRENIC_CMD_CAPTURE_END;
			return;
		}

		open_output();
		writer_->write({.bytes = attributes.bytes(WIRENIC_A_FRAME),
				.wire_len = attributes.get<uint32_t>(WIRENIC_A_FRAME_LEN),
				.time_ns = attributes.get<uint64_t>(WIRENIC_A_TIME),
				.outgoing = attributes.has(WIRENIC_A_OUTGOING)});
		missed_is_final_ = ++frames_ == options_.count;
	}

	const CaptureOptions &options_;
	Link link_;
	netlink::Family family_;
	std::optional<Recording> writer_;
	uint64_t frames_ = 0;
	uint64_t missed_ = 0;
	bool missed_is_final_ = false;
	bool ended_ = false;
};

} // namespace

void capture(const CaptureOptions &options)
{
	Signals signals;
	Capture session(options);

	try {
		session.start();
		note("capturing on " + options.device);
		session.record(signals);
	} catch (const SystemError &error) {
		// A reader that has seen enough is a normal way to end.
		if (error.code != EPIPE)
			throw;
	}
	note(session.summary());
}

} // namespace wirenic
