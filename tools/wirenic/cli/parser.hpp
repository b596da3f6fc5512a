// SPDX-License-Identifier: GPL-2.0
// How a command states its syntax. CLI11 is slow to compile, so only parser.cpp sees it.
#pragma once

#include <functional>
#include <list>
#include <memory>

#include "tools/wirenic/plumbing/text.hpp"

namespace CLI {
class App;
class Option;
} // namespace CLI

namespace wirenic {

enum ExitStatus { success, failure, bad_usage };

class Option {
public:
	explicit Option(CLI::Option *option) : option_(option) {}

	Option required();
	Option excludes(Option other);
	// It is left out of the help.
	Option hidden();
	bool given() const;

private:
	CLI::Option *option_;
};

// The names of an option are "--long" or "-s,--long".
class Command {
public:
	explicit Command(CLI::App *app) : app_(app) {}

	// Room for what is parsed, which lasts until the command has run.
	template <typename T>
	T &keep()
	{
		return *static_cast<T *>(kept_.emplace_back(std::make_shared<T>()).get());
	}

	Option argument(const std::string &name, std::string &result, const std::string &help);
	Option arguments(const std::string &name, Words &result, const std::string &help);
	// All that follows "--", whatever it looks like.
	void command_line(Words &result) { command_line_ = &result; }

	Option flag(const std::string &names, bool &result, const std::string &help);
	Option flag(const std::string &names, const std::function<void()> &take,
		    const std::string &help);
	// The help calls the value by its type, such as "FILE".
	Option text(const std::string &names, const std::string &type,
		    const std::function<void(const std::string &)> &take, const std::string &help);
	Option list(const std::string &names, Words &result, const std::string &help);
	template <typename T>
	Option number(const std::string &names, T &result, uint32_t min, uint32_t max,
		      const std::string &help)
	{
		auto take = [&result, names, min, max](const std::string &word) {
			result = number_in(word, names, min, max);
		};

		return text(names, "N", take, help);
	}

	void footer(const std::function<std::string()> &make_text);
	// What the command does. It returns the exit status.
	void action(std::function<int()> run) { action_ = std::move(run); }
	// In place of all the above: another program parses the words, and answers "--help".
	void hand_over(std::function<void(Words)> become) { become_ = std::move(become); }

private:
	friend class Parser;

	static uint32_t number_in(const std::string &word, const std::string &names, uint32_t min,
				  uint32_t max);

	CLI::App *app_;
	std::vector<std::shared_ptr<void>> kept_;
	Words *command_line_ = nullptr;
	std::function<int()> action_;
	std::function<void(Words)> become_;
};

class Parser {
public:
	Parser();
	~Parser();

	Command &add(const std::string &name, const std::string &summary);
	// Runs the command that the words name. Throws UsageError if they are wrong.
	int run(Words words);

private:
	Command &named(const std::string &name);
	void add_help();
	void refuse_unknown_option(const CLI::App &app);

	std::unique_ptr<CLI::App> app_;
	std::list<Command> commands_;
};

} // namespace wirenic
