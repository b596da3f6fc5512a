// SPDX-License-Identifier: GPL-2.0
// bench-segment WIRENIC: how the time and memory of "wirenic segment" grow with its input.
// Each connection has a handshake and one packet to cut.
#include <err.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>

#include "tools/wirenic/tests/capture_packets.hpp"

namespace {

using namespace wirenic::test;

void write_capture(FILE *pipe, uint32_t connections)
{
	constexpr size_t source = 26, destination = 30;
	const naive::Spec spec = with_payload({}, 2500);
	naive::Bytes packets[] = {syn(spec, 1460), syn_ack(spec, 1200), captured(spec)};
	const uint32_t header[] = {0xa1b2c3d4, 0x00040002, 0, 0, 262144, 1};

	std::fwrite(header, sizeof(header), 1, pipe);
	for (uint32_t client = 0; client < connections; client++) {
		for (naive::Bytes &packet : packets) {
			const auto len = static_cast<uint32_t>(packet.size());
			const uint32_t record[] = {1, 0, len, len};

			naive::set32(packet, &packet == &packets[1] ? destination : source,
				     10 << 24 | client);
			std::fwrite(record, sizeof(record), 1, pipe);
			std::fwrite(packet.data(), len, 1, pipe);
		}
	}
}

rusage measure(const char *command, uint32_t connections)
{
	rusage usage = {};
	int ends[2], status = 0;

	if (pipe2(ends, O_CLOEXEC))
		err(1, "pipe");

	const pid_t child = fork();
	if (!child) {
		dup2(ends[0], STDIN_FILENO);
		dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
		execl(command, command, "segment", "-", "/dev/null", nullptr);
		_exit(1);
	}
	close(ends[0]);

	FILE *pipe = fdopen(ends[1], "w");
	write_capture(pipe, connections);
	std::fclose(pipe);
	if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status)
		errx(1, "%s segment failed", command);
	return usage;
}

double seconds_of(timeval time)
{
	return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
}

} // namespace

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: bench-segment WIRENIC");

	std::puts("| connections | packets | CPU seconds | ns a packet | memory, MB |\n"
		  "|---|---|---|---|---|");
	for (uint32_t connections : {10'000, 100'000, 1'000'000}) {
		const rusage usage = measure(argv[1], connections);
		const double seconds = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);

		std::printf("| %u | %u | %.3f | %.0f | %ld |\n", connections, 3 * connections,
			    seconds, seconds * 1e9 / (3 * connections), usage.ru_maxrss / 1024);
	}
}
