// SPDX-License-Identifier: GPL-2.0
// How a sweep and one of its guests talk: through files in a directory that they share.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace wirenic {

class Mailbox {
public:
	// The guest says that it is ready, and then answers each job.
	static constexpr const char *ready = "ready", *job = "job", *answer = "answer";

	explicit Mailbox(std::filesystem::path directory) : directory_(std::move(directory)) {}

	// The reader sees all of it or nothing.
	void put(const char *name, const std::string &text) const;
	std::optional<std::string> take(const char *name) const;

	std::filesystem::path artifacts() const { return directory_ / "artifacts"; }

private:
	std::filesystem::path directory_;
};

} // namespace wirenic
