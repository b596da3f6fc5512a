// SPDX-License-Identifier: GPL-2.0
#include "parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/plumbing/output.hpp"
#include "tools/wirenic/settings/keys.hpp"

namespace wirenic {

Option Option::required()
{
	return Option(option_->required());
}

Option Option::excludes(Option other)
{
	return Option(option_->excludes(other.option_));
}

Option Option::hidden()
{
	return Option(option_->group(""));
}

bool Option::given() const
{
	return option_->count();
}

Option Command::argument(const std::string &name, std::string &result, const std::string &help)
{
	return Option(app_->add_option(name, result, help));
}

Option Command::arguments(const std::string &name, Words &result, const std::string &help)
{
	return Option(app_->add_option(name, result, help));
}

Option Command::flag(const std::string &names, bool &result, const std::string &help)
{
	return Option(app_->add_flag(names, result, help));
}

Option Command::flag(const std::string &names, const std::function<void()> &take,
		     const std::string &help)
{
	return Option(app_->add_flag_callback(names, take, help));
}

Option Command::text(const std::string &names, const std::string &type,
		     const std::function<void(const std::string &)> &take, const std::string &help)
{
	return Option(app_->add_option_function<std::string>(names, take, help)->type_name(type));
}

Option Command::list(const std::string &names, Words &result, const std::string &help)
{
	CLI::Option *option = app_->add_option(names, result, help);

	return Option(option->type_name("LIST")->delimiter(',')->allow_extra_args(false));
}

// CLI11's own numbers take "010" for 8, and its errors do not give the range.
uint32_t Command::number_in(const std::string &word, const std::string &names, uint32_t min,
			    uint32_t max)
{
	return parse_in_range(names.substr(names.find("--")), word, min, max);
}

void Command::footer(const std::function<std::string()> &make_text)
{
	app_->footer(make_text);
}

Parser::Parser()
	: app_(std::make_unique<CLI::App>("A virtual NIC pair that really does its offloads.",
					  "wirenic"))
{
	app_->set_version_flag("-V,--version", "wirenic " WIRENIC_VERSION);
	app_->require_subcommand(0, 1);
}

Parser::~Parser() = default;

Command &Parser::add(const std::string &name, const std::string &summary)
{
	return commands_.emplace_back(app_->add_subcommand(name, summary));
}

Command &Parser::named(const std::string &name)
{
	Words names;

	for (Command &command : commands_) {
		if (command.app_->get_name() == name)
			return command;
		names.push_back(command.app_->get_name());
	}
	throw UsageError("unknown command '" + name + "'" +
			 suggestion(name, names, ": use " + alternatives(names)));
}

void Parser::add_help()
{
	Command &command = add("help", "Print the help of a command");
	auto &topic = command.keep<std::string>();

	command.argument("COMMAND", topic, "A command; the list of them by default");
	command.action([this, &topic] {
		const CLI::App *app = topic.empty() ? app_.get() : named(topic).app_;

		if (!topic.empty() && named(topic).become_)
			named(topic).become_({"--help"});
		// App::help() would turn to the command that was chosen, which is this one.
		print(app->get_formatter()->make_help(
			app, topic.empty() ? "wirenic" : "wirenic " + topic,
			CLI::AppFormatMode::Normal));
		return success;
	});
}

// CLI11 takes the value of an unknown option for an argument, and then blames the last one.
void Parser::refuse_unknown_option(const CLI::App &app)
{
	Words names;

	for (const CLI::Option *option : app.get_options())
		for (const std::string &name : option->get_lnames())
			names.push_back("--" + name);
	for (const std::string &word : app.remaining()) {
		std::string name = word.substr(0, word.find('='));
		std::string topic = &app == app_.get() ? "" : " " + app.get_name();

		if (name.starts_with('-') && name != "-" && name != "--")
			throw UsageError(
				"unknown option '" + name + "'" +
				suggestion(name, names, "; see 'wirenic help" + topic + "'"));
	}
}

int Parser::run(Words words)
{
	add_help();
	if (!words.empty() && !words.front().starts_with('-')) {
		const Command &command = named(words.front());
		Words *command_line = command.command_line_;
		auto dashes = std::find(words.begin(), words.end(), "--");

		if (command.become_)
			command.become_({words.begin() + 1, words.end()});
		// CLI11 would look for commands and options in it.
		if (command_line && dashes != words.end()) {
			command_line->assign(dashes + 1, words.end());
			words.erase(dashes, words.end());
		}
	}
	try {
		app_->parse(Words(words.rbegin(), words.rend()));
	} catch (const CLI::Success &request) {
		return app_->exit(request);
	} catch (const CLI::ParseError &error) {
		refuse_unknown_option(*app_);
		for (const Command &command : commands_)
			refuse_unknown_option(*command.app_);
		throw UsageError(std::string(error.what()) + "; see --help");
	}
	for (const Command &command : commands_)
		if (command.app_->parsed())
			return command.action_();
	std::fputs(app_->help().c_str(), stderr);
	return bad_usage;
}

} // namespace wirenic
