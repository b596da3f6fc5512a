// SPDX-License-Identifier: GPL-2.0
// hunt-report REASONS RESULTS KERNEL [PROFILE...]: compares the runs of the scripts that standard
// input names. Prints TAP, and writes RESULTS/results.json.
#include <err.h>

#include <fstream>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "compare.hpp"
#include "reasons.hpp"

namespace hunt {
namespace {

using Json = nlohmann::ordered_json;

struct Total {
	std::string profile;
	int scripts = 0, passed = 0, explained = 0, unexplained = 0, not_reached = 0;

	int compared() const { return passed + explained + unexplained; }
};

Json describe(const Run &run)
{
	Json json = {{"end", run.end},
		     {"status", run.status ? Json(*run.status) : Json()},
		     {"cpu_ms", run.cpu_ms},
		     {"kernel_warned", run.warned},
		     {"revision", run.revision}};

	for (const char *verdict : {"pass", "fail", "skip", "xfail"})
		json["cases"][verdict] = run.count(verdict);
	return json;
}

std::string state_of(const std::optional<Run> &veth)
{
	if (!veth || (veth->end == "cut" && veth->cases.empty()))
		return "not reached";
	if (!veth->count("pass"))
		return "cannot run";
	return veth->end == "exit" ? "whole" : "partial";
}

class Report {
public:
	Report(const std::string &table, std::string dir, const std::vector<std::string> &profiles)
		: reasons(table), results(std::move(dir))
	{
		for (const std::string &profile : profiles)
			totals.push_back({profile});
	}

	void add_script(const std::string &script)
	{
		const std::string runs = results + "/runs/" + script + "/";
		const std::optional<Run> veth = read_run(runs + "veth");
		const std::string state = state_of(veth);
		Json &json = scripts[script] = {{"state", state}};

		states[state]++;
		if (veth)
			json["veth"] = describe(*veth);
		if (state == "cannot run")
			json["why"] = veth->last_words;
		const int passes = veth ? veth->count("pass") : 0;
		if (!passes)
			tap(true, script + " # SKIP " + state + " on veth" +
					  (json.contains("why") ? ": " + veth->last_words : ""));
		if (!veth)
			return;
		veth_passes += passes;
		for (Total &total : totals) {
			const std::optional<Run> ours = read_run(runs + total.profile);

			// A warning counts even in a script that fails on veth.
			if (passes || (ours && ours->warned && !veth->warned))
				json["profiles"][total.profile] = judge(script, *veth, ours, total);
		}
	}

	// Returns whether all is well.
	bool finish(const std::string &kernel)
	{
		Json json = {{"kernel", kernel}, {"states", states}, {"veth_passes", veth_passes}};

		std::cout << "1.." << lines << "\n# " << scripts.size() << " scripts on veth:";
		for (const auto &[state, count] : states)
			std::cout << ' ' << count << ' ' << state << ',';
		std::cout << " and " << veth_passes << " cases pass\n";
		for (const Total &total : totals)
			json["profiles"][total.profile] = sum_up(total);
		json["scripts"] = scripts;

		std::ofstream file(results + "/results.json");
		file << json.dump(1, '\t', false, Json::error_handler_t::replace) << '\n';
		if (!file.flush())
			throw std::runtime_error("cannot write " + results + "/results.json");
		return !failed && veth_passes;
	}

private:
	void tap(bool ok, const std::string &text)
	{
		std::cout << (ok ? "ok " : "not ok ") << ++lines << ' ' << text << '\n';
		failed |= !ok;
	}

	Json explain(const std::string &script, const Case &difference, Total &total)
	{
		const Reason *reason = reasons.find(script, total.profile, difference.name);

		(reason ? total.explained : total.unexplained)++;
		std::cout << "# " << difference.verdict << ": " << difference.name << " ("
			  << (reason ? reason->cause : "unexplained") << ")\n";
		return {{"case", difference.name},
			{"verdict", difference.verdict},
			{"cause", reason ? Json(reason->cause) : Json()},
			{"reason", reason ? Json(reason->text) : Json()}};
	}

	Json judge(const std::string &script, const Run &veth, const std::optional<Run> &ours,
		   Total &total)
	{
		const Comparison result = compare(veth, ours);
		const std::string title = script + " under " + total.profile;
		const int unexplained_before = total.unexplained;
		Json json = {{"run", ours ? describe(*ours) : Json()},
			     {"passed", result.passed},
			     {"not_reached", result.not_reached},
			     {"differences", Json::array()}};

		total.passed += result.passed;
		total.not_reached += result.not_reached;
		if (!result.passed && result.differences.empty()) {
			tap(true, title + " # SKIP not reached");
			return json;
		}
		total.scripts++;
		for (const Case &difference : result.differences)
			json["differences"].push_back(explain(script, difference, total));
		tap(total.unexplained == unexplained_before,
		    title + ": " + std::to_string(result.passed) + " of " +
			    std::to_string(result.passed + result.differences.size()));
		return json;
	}

	static Json sum_up(const Total &total)
	{
		std::cout << "# " << total.profile << ": " << total.passed << " of "
			  << total.compared() << " cases pass";
		if (total.compared())
			std::cout << " (" << std::fixed << std::setprecision(1)
				  << 100.0 * total.passed / total.compared() << "%)";
		std::cout << " in " << total.scripts << " scripts; " << total.explained
			  << " explained, " << total.unexplained << " unexplained, and "
			  << total.not_reached << " more not reached\n";
		return {{"scripts", total.scripts},
			{"passed", total.passed},
			{"explained", total.explained},
			{"unexplained", total.unexplained},
			{"not_reached", total.not_reached}};
	}

	const Reasons reasons;
	const std::string results;
	std::vector<Total> totals;
	std::map<std::string, int> states;
	Json scripts = Json::object();
	int veth_passes = 0, lines = 0;
	bool failed = false;
};

} // namespace
} // namespace hunt

int main(int argc, char **argv)
try {
	if (argc < 4)
		errx(2, "usage: hunt-report REASONS RESULTS KERNEL [PROFILE...] <SCRIPTS");
	hunt::Report report(argv[1], argv[2], {argv + 4, argv + argc});

	for (std::string script; std::getline(std::cin, script);)
		report.add_script(script);
	return report.finish(argv[3]) ? 0 : 1;
} catch (const std::exception &error) {
	errx(2, "%s", error.what());
}
