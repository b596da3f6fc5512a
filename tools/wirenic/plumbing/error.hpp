// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <string>

namespace wirenic {

// Its text is for the user.
struct Error : std::runtime_error {
	using std::runtime_error::runtime_error;
};

// The command line was wrong, and nothing was attempted.
struct UsageError : Error {
	using Error::Error;
};

struct SystemError : Error {
	explicit SystemError(const std::string &what, int error = errno,
			     const std::string &reason = {})
		: Error(what + ": " + (reason.empty() ? std::strerror(error) : reason)),
		  code(error), explained(!reason.empty())
	{
	}

	int code;
	bool explained;
};

} // namespace wirenic
