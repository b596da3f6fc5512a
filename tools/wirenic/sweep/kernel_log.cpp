// SPDX-License-Identifier: GPL-2.0
#include "kernel_log.hpp"

#include <fcntl.h>
#include <sys/syscall.h>
#include <sys/syslog.h>

#include <linux/mount.h>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {
namespace {

constexpr size_t max_log_bytes = size_t{1} << 20;

// A record is "PRIORITY,SEQUENCE,MICROSECONDS,FLAGS;TEXT\n", and then perhaps more lines.
std::string_view text_of(std::string_view record)
{
	record.remove_prefix(std::min(record.find(';'), record.size() - 1) + 1);
	return record.substr(0, record.find('\n'));
}

std::string log_line(std::string_view record)
{
	char time[32];

	std::snprintf(time, sizeof(time), "[%12.6f] ", std::stod(split(record, ",;").at(2)) / 1e6);
	return time + std::string(text_of(record)) + "\n";
}

void warn(const char *path, const std::string &consequence)
{
	note(std::string("wirenic: ") + SystemError(path).what() + ", so " + consequence);
}

// "ip netns exec" hides debugfs under a new /sys. A mount that is attached nowhere
// reaches it all the same, and ends with the file.
Fd open_in_debugfs(const std::string &name)
{
	if (Fd file{open(("/sys/kernel/debug/" + name).c_str(), O_WRONLY | O_CLOEXEC)})
		return file;

	Fd context(syscall(SYS_fsopen, "debugfs", FSOPEN_CLOEXEC));
	if (!context ||
	    syscall(SYS_fsconfig, int{context}, FSCONFIG_CMD_CREATE, nullptr, nullptr, 0))
		return Fd();

	Fd root(syscall(SYS_fsmount, int{context}, FSMOUNT_CLOEXEC, 0));
	return Fd(root ? openat(root, name.c_str(), O_WRONLY | O_CLOEXEC) : -1);
}

} // namespace

std::optional<std::string> warning_in(std::string_view record)
{
	auto priority = parse_number(record.substr(0, record.find(',')));

	if (!priority || LOG_FAC(*priority) != LOG_KERN)
		return std::nullopt;

	std::string_view text = text_of(record);
	for (const char *marker : {"WARNING:", "BUG:", "kernel BUG at", "Oops",
				   "UBSAN:", "general protection fault", "hw csum failure"})
		if (text.find(marker) != text.npos)
			return std::string(text);
	return std::nullopt;
}

KernelLog::KernelLog() : log_(open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC))
{
	if (!log_) {
		warn("/dev/kmsg", "kernel warnings will go unseen");
		return;
	}
	rearm_ = open_in_debugfs("clear_warn_once");
	if (!rearm_)
		warn("/sys/kernel/debug/clear_warn_once",
		     "\"hw csum failure\" will show at most once per boot");
}

void KernelLog::start_run()
{
	if (rearm_ && write(rearm_, "1", 1) < 0)
		throw SystemError("cannot re-arm the kernel's warnings");
	if (log_ && lseek(log_, 0, SEEK_END) < 0)
		throw SystemError("cannot seek in /dev/kmsg");
}

KernelLog::Excerpt KernelLog::read_run()
{
	char buffer[8192];
	Excerpt run;

	while (log_) {
		ssize_t len = read(log_, buffer, sizeof(buffer));

		// EPIPE says that records were overwritten. The next read goes on after them.
		if (len < 0 && errno == EPIPE)
			continue;
		if (len <= 0)
			break;

		std::string_view record(buffer, len);
		if (!run.first_warning)
			run.first_warning = warning_in(record);
		if (run.text.size() < max_log_bytes)
			run.text += log_line(record);
	}
	return run;
}

} // namespace wirenic
