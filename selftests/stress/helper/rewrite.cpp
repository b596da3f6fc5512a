// SPDX-License-Identifier: GPL-2.0
// Sends pages that another thread keeps changing. The observers judge the checksums.
#include "stress.hpp"

#include <netinet/in.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <thread>
#include <unistd.h>

namespace {

// Small, so that the writer comes round to each place while the driver is reading.
constexpr size_t pages_len = 8192, stride = 509;

class RestlessPages {
public:
	RestlessPages() : file(must(memfd_create("pages", 0), "memfd_create"))
	{
		must(ftruncate(file, pages_len), "ftruncate");
		data = static_cast<uint8_t *>(
			mmap(nullptr, pages_len, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
		must(data == MAP_FAILED ? -1 : 0, "mmap");
		writer_ = std::jthread([this](const std::stop_token &stop) {
			volatile uint8_t *bytes = data;

			for (uint8_t value = 0; !stop.stop_requested(); value++)
				for (size_t at = 0; at < pages_len; at += stride)
					bytes[at] = value;
		});
	}

	const Fd file;
	uint8_t *data;

private:
	std::jthread writer_;
};

} // namespace

void rewrite_in_flight(Arguments arguments, Report &report)
{
	const std::string &how = arguments[0];
	const int type = how == "datagram" ? SOCK_DGRAM : SOCK_STREAM;
	Address address(arguments[3], 0);
	const Fd sender = socket_in(arguments[1], address.family(), type);
	Fd receiver = socket_in(arguments[2], address.family(), type);
	Bytes got(pages_len), previous(pages_len);

	must(bind(receiver, address.get(), address.size), "bind");
	if (type == SOCK_STREAM)
		must(listen(receiver, 1), "listen");
	address = Address(receiver);
	set_option(sender, SOL_SOCKET, SO_ZEROCOPY, 1);
	must(connect(sender, address.get(), address.size), "connect");
	if (type == SOCK_STREAM)
		receiver = Fd(must(accept(receiver, nullptr, nullptr), "accept"));

	const RestlessPages pages;

	// However the threads are scheduled, go on until the rewriting has shown.
	for (long left = std::stol(arguments[4]); left > 0 || report["changes"] < 2;
	     left -= pages_len) {
		off_t offset = 0;

		must(how == "sendfile" ? sendfile(sender, pages.file, &offset, pages_len)
				       : send(sender, pages.data, pages_len, MSG_ZEROCOPY),
		     "send");
		must(recv(receiver, got.data(), pages_len, MSG_WAITALL), "recv");
		report["changes"] += got != previous;
		std::swap(got, previous);
	}
	set_option(sender, SOL_SOCKET, SO_LINGER, linger{1, 0});
}
