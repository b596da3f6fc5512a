// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

// A socket stays in the namespace that it was made in.
inline void enter_netns(const char *path)
{
	const int fd = open(path, O_RDONLY);

	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(1, "%s", path);
	close(fd);
}
