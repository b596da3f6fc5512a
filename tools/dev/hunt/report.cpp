// SPDX-License-Identifier: GPL-2.0
// hunt-report REASONS RESULTS KERNEL [PROFILE...]: compares the runs of the scripts that standard
// input names. Prints TAP, and writes RESULTS/results.json.
#include <err.h>

#include <algorithm>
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
	int scripts = 0, compared = 0, passed = 0, explained = 0, unexplained = 0, stale = 0;
};

Json describe(const Run &run)
{
	Json json = {{"end", run.end},
		     {"status", run.status ? Json(*run.status) : Json()},
		     {"cpu_ms", run.cpu_ms},
		     {"warnings", run.warnings},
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
	Report(const std::string &table, std::string dir, std::string release,
	       const std::vector<std::string> &profiles)
		: reasons(table), results(std::move(dir)), kernel(std::move(release))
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
		if (!veth)
			return tap(false, script + " has not run on veth");
		veth_passes += veth->count("pass");
		json["veth"] = describe(*veth);
		if (state == "cannot run")
			json["why"] = veth->last_words;
		if (!veth->count("pass"))
			tap(true, script + " # SKIP " + state + " on veth" +
					  (json.contains("why") ? ": " + veth->last_words : ""));

		Total on_veth = {"veth"};
		json["veth"].update(judge(script, *veth, *veth, on_veth));
		for (Total &total : totals) {
			const std::optional<Run> ours = read_run(runs + total.profile);

			if (!ours) {
				tap(false, script + " has not run under " + total.profile);
				continue;
			}
			revisions.insert(ours->revision);
			json["profiles"][total.profile] = {{"run", describe(*ours)}};
			json["profiles"][total.profile].update(judge(script, *veth, *ours, total));
		}
	}

	// Returns whether all is well.
	bool finish()
	{
		Json json = {{"kernel", kernel}, {"states", states}, {"veth_passes", veth_passes}};

		std::cout << "1.." << lines << "\n# " << scripts.size() << " scripts on veth:";
		for (const auto &[state, count] : states)
			std::cout << ' ' << count << ' ' << state << ',';
		std::cout << " and " << veth_passes << " cases pass\n";
		// Results outlive a change to the driver.
		for (const std::string &revision : revisions)
			std::cout << "# there are results of wirenic " << revision << '\n';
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

	// Takes the reason out of @unused.
	static Json explain(const Difference &difference, std::vector<Reason> &unused, Total &total)
	{
		const auto reason = std::ranges::find(unused, difference, &Reason::difference);
		const bool known = reason != unused.end();
		Json json = {{"kind", difference.kind},
			     {"name", difference.name},
			     {"cause", known ? Json(reason->cause) : Json()},
			     {"reason", known ? Json(reason->text) : Json()}};

		(known ? total.explained : total.unexplained)++;
		std::cout << "# " << difference.text() << " ("
			  << (known ? reason->cause : "unexplained") << ")\n";
		if (known)
			unused.erase(reason);
		return json;
	}

	Json find_stale(const std::vector<Reason> &unused, const Run &veth, const Run &run,
			Total &total) const
	{
		Json stale = Json::array();

		for (const Reason &reason : unused) {
			if (reason.sometimes || !reasons.are_for(kernel) ||
			    !reached(veth, run, reason.difference))
				continue;
			total.stale++;
			stale.push_back(reason.difference.text());
			std::cout << "# " << reason.place
				  << " no longer applies: " << reason.difference.text() << '\n';
		}
		return stale;
	}

	// Compared with itself, the run on veth has only the kernel's faults to answer for.
	Json judge(const std::string &script, const Run &veth, const Run &run, Total &total)
	{
		const Comparison result = compare(veth, run);
		const int compared = veth.count("pass");
		const int faults_before = total.unexplained + total.stale;
		std::vector<Reason> unused = reasons.of(script, total.profile);
		Json json = {{"passed", result.passed}, {"differences", Json::array()}};

		total.scripts += compared > 0;
		total.compared += compared;
		total.passed += result.passed;
		for (const Difference &difference : result.differences)
			json["differences"].push_back(explain(difference, unused, total));
		json["stale"] = find_stale(unused, veth, run, total);

		const bool ok = total.unexplained + total.stale == faults_before;
		if (!ok && veth.end == "cut")
			std::cout << "# veth was cut short: a higher LIMIT compares more\n";
		if (!ok || !result.differences.empty() || (compared && &run != &veth))
			tap(ok, script + " under " + total.profile + ": " +
					std::to_string(result.passed) + " of " +
					std::to_string(compared));
		return json;
	}

	static Json sum_up(const Total &total)
	{
		std::cout << "# " << total.profile << ": " << total.passed << " of "
			  << total.compared << " cases pass";
		if (total.compared)
			std::cout << " (" << std::fixed << std::setprecision(1)
				  << 100.0 * total.passed / total.compared << "%)";
		std::cout << " in " << total.scripts << " scripts; differences: " << total.explained
			  << " explained, " << total.unexplained
			  << " unexplained; stale reasons: " << total.stale << '\n';
		return {{"scripts", total.scripts},	    {"compared", total.compared},
			{"passed", total.passed},	    {"explained", total.explained},
			{"unexplained", total.unexplained}, {"stale", total.stale}};
	}

	const Reasons reasons;
	const std::string results, kernel;
	std::vector<Total> totals;
	std::map<std::string, int> states;
	std::set<std::string> revisions;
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
	hunt::Report report(argv[1], argv[2], argv[3], {argv + 4, argv + argc});

	for (std::string script; std::getline(std::cin, script);)
		report.add_script(script);
	return report.finish() ? 0 : 1;
} catch (const std::exception &error) {
	errx(2, "%s", error.what());
}
