// SPDX-License-Identifier: GPL-2.0
// What ip exports to its plugins. iproute2 installs no header for it.
#pragma once

#include <linux/rtnetlink.h>

#include <cstdint>
#include <cstdio>

// ip finds a plugin by the symbol KIND_link_util. Its hooks are all optional.
struct link_util {
	link_util *next;
	const char *id;
	int maxattr;
	int (*parse_opt)(link_util *self, int argc, char **argv, nlmsghdr *request);
	void (*print_opt)(link_util *self, FILE *out, rtattr **attributes);
	void (*print_xstats)();
	void (*print_help)(link_util *self, int argc, char **argv, FILE *out);
	void (*other_hooks[16])();
};

namespace ip {

// The room that ip's own parsers assume.
inline constexpr int request_size = 1024;
// As an output type. JSON has no colours or formats.
inline constexpr int json_only = 2;

extern "C" {
extern link_util veth_link_util;

int addraw_l(nlmsghdr *request, int room, const void *data, int len);

bool is_json_context();
void open_json_object(const char *name);
void close_json_object();
int print_color_string(int type, int colour, const char *name, const char *format,
		       const char *value);
int print_color_bool(int type, int colour, const char *name, const char *format, bool value);
int print_color_s64(int type, int colour, const char *name, const char *format, int64_t value);
}

} // namespace ip
