// SPDX-License-Identifier: GPL-2.0
// Keys for TCP-MD5 and TCP-AO.
#include "helper.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>

namespace {

constexpr std::string_view secret = "for the selftests";

// From <linux/tcp.h>, which is newer than Debian 12's headers.
constexpr int tcp_ao_add_key = 38, tcp_ao_info = 40;

struct AoKey {
	sockaddr_storage peer;
	char algorithm[64] = "hmac(sha256)";
	uint32_t ifindex = 0, flags = 0;
	uint16_t reserved = 0;
	uint8_t prefix, send_id = 1, receive_id = 1, mac_len = 12, key_flags = 0, key_len;
	char key[80];
};

struct AoInfo {
	uint32_t others : 4 = 0, accept_icmps : 1 = 1, reserved : 27 = 0;
	uint32_t keys = 0;
	uint64_t counters[5] = {};
};

void add_md5_key(int fd, const Address &peer)
{
	tcp_md5sig key{};

	key.tcpm_addr = peer.storage;
	key.tcpm_keylen = secret.copy(reinterpret_cast<char *>(key.tcpm_key), sizeof(key.tcpm_key));
	set_option(fd, IPPROTO_TCP, TCP_MD5SIG, key);
}

void add_ao_key(int fd, const Address &peer)
{
	AoKey key{};

	key.peer = peer.storage;
	key.prefix = peer.bytes().size() * 8;
	key.key_len = secret.copy(key.key, sizeof(key.key));
	set_option(fd, IPPROTO_TCP, tcp_ao_add_key, key);
	// Or else it ignores "fragmentation needed", as RFC 5925 asks.
	set_option(fd, IPPROTO_TCP, tcp_ao_info, AoInfo{});
}

} // namespace

void sign_segments(int fd, const std::string &method, const Address &peer)
{
	if (method == "md5")
		add_md5_key(fd, peer);
	else if (method == "ao")
		add_ao_key(fd, peer);
	else
		throw std::runtime_error("sign= is md5 or ao");
}
