// SPDX-License-Identifier: GPL-2.0
#include "json.hpp"

#include <cmath>
#include <sstream>

#include "tools/wirenic/plumbing/error.hpp"
#include "tools/wirenic/settings/json.hpp"

namespace wirenic {
namespace {

// Reports of earlier releases lack the later members, and null stands for an absent one.
template <typename T>
T member_or(const Json &object, const char *name, T absent = {})
{
	return object.contains(name) && !object[name].is_null() ? object[name].get<T>() : absent;
}

Json counts_json(Counts counts)
{
	return {{"failures", counts.failures}, {"runs", counts.runs}};
}

Counts counts_in(const Json &object, const char *name)
{
	Json counts = member_or(object, name, counts_json({}));

	return {counts.at("failures"), counts.at("runs")};
}

Json coverage_json(const Coverage &coverage)
{
	Json object{{"frames", coverage.frames},
		    {"housekeeping", coverage.housekeeping},
		    {"ends_by_others", coverage.ends_by_others}};

	for (const Behaviour &behaviour : all_behaviours())
		if (coverage.met.contains(behaviour.name))
			object[behaviour.name] = coverage.met.at(behaviour.name);
	return coverage.met.empty() ? Json() : object;
}

Coverage coverage_in(const Json &outcome)
{
	Json object = member_or<Json>(outcome, "coverage");
	Coverage coverage{member_or<uint64_t>(object, "frames"),
			  member_or<uint64_t>(object, "housekeeping"),
			  member_or<uint64_t>(object, "ends_by_others")};

	for (const Behaviour &behaviour : all_behaviours())
		if (object.contains(behaviour.name))
			coverage.met[behaviour.name] = object[behaviour.name];
	return coverage;
}

Json places_json(const std::vector<Place> &places)
{
	Json list = Json::array();

	for (const Place &place : places)
		list.emplace_back(Json::parse(place.json))["place"] = place.text;
	return list;
}

std::vector<Place> places_in(const Json &object)
{
	std::vector<Place> places;

	for (const Json &place : member_or(object, "places", Json::array()))
		places.push_back(
			{member_or<std::string>(place, "place", place.at("rule")), dumped(place)});
	return places;
}

void add_failure(Json &object, const Outcome &outcome)
{
	object["reasons"] = outcome.reasons;
	object["output"] = outcome.output;
	object["refused"] = outcome.refused;
	object["artifacts"] = text_or_null(outcome.artifacts);
}

void add_outcome(Json &object, const Outcome &outcome)
{
	object["passed"] = outcome.passed();
	object["skipped"] = outcome.skipped;
	object["seconds"] = std::round(outcome.seconds * 1000) / 1000;
	add_failure(object, outcome);
	object["coverage"] = coverage_json(outcome.coverage);
}

Outcome outcome_in(const Json &object)
{
	return {.reasons = object.at("reasons"),
		.output = object.at("output"),
		.seconds = member_or<double>(object, "seconds"),
		.refused = member_or<bool>(object, "refused"),
		.skipped = member_or<bool>(object, "skipped"),
		.coverage = coverage_in(object),
		.artifacts = member_or<std::string>(object, "artifacts")};
}

Json finding_json(const Finding &finding)
{
	Json object;

	object["cause"] = values_json(values_given(finding.cause));
	object["missing"] = values_json(members_taken(finding.cause));
	object["profiles"] = finding.profiles;
	object["repeatable"] = finding.repeatable;
	object["with_cause"] = counts_json(finding.with_cause);
	object["without_cause"] = counts_json(finding.without);
	add_failure(object, finding.outcome);
	object["set"] = finding.set;
	object["reproduce"] = finding.reproduce;
	object["places"] = places_json(finding.places);
	object["why_no_place"] = text_or_null(finding.why_no_place);
	return object;
}

Finding parse_finding(const Json &object)
{
	return {.cause = changes_giving(parse_values_json(object.at("cause")),
					parse_values_json(member_or<Json>(object, "missing"))),
		.profiles = object.at("profiles"),
		.outcome = outcome_in(object),
		.with_cause = counts_in(object, "with_cause"),
		.without = counts_in(object, "without_cause"),
		.repeatable = object.at("repeatable"),
		.set = object.at("set"),
		.reproduce = object.at("reproduce"),
		.places = places_in(object),
		.why_no_place = member_or<std::string>(object, "why_no_place")};
}

Json control_json(const Control &control)
{
	return {{"counts", counts_json(control.counts)},
		{"skipped", control.outcome.skipped},
		{"reasons", control.outcome.reasons},
		{"output", control.outcome.output},
		{"artifacts", text_or_null(control.outcome.artifacts)},
		{"why_not_run", text_or_null(control.outcome.why_not)}};
}

Control parse_control(const Json &object)
{
	Control control{counts_in(object, "counts"), outcome_in(object)};

	control.outcome.why_not = member_or<std::string>(object, "why_not_run");
	return control;
}

Json options_json(const SweepReport &report)
{
	const SweepOptions &options = report.options;

	return {{"command", options.command},
		{"devices", options.devices},
		{"as_veth", options.as_veth},
		{"repeat", options.repeat},
		{"profiles", report.profiles},
		{"shard", {{"index", options.shard.index}, {"count", options.shard.count}}}};
}

// The runs have been read, and must be those of the shard.
void parse_options(SweepReport &report, const Json &object)
{
	SweepOptions &options = report.options;
	Json shard = member_or<Json>(object, "shard");
	Words names, expected;

	for (const Run &run : report.runs)
		names.push_back(run.name);
	options.command = member_or<Words>(object, "command");
	options.devices = member_or<Words>(object, "devices");
	options.as_veth = member_or<bool>(object, "as_veth");
	options.repeat = member_or(object, "repeat", 1U);
	options.shard = {member_or(shard, "index", 1U), member_or(shard, "count", 1U)};
	report.profiles = member_or(object, "profiles", names);

	if (!options.shard.count || options.shard.count > report.profiles.size())
		throw Error("its number of shards is wrong");
	for (size_t i = 0; i < report.profiles.size(); i++)
		if (options.shard.has(i))
			expected.push_back(report.profiles[i]);
	if (names != expected || names.empty())
		throw Error("its runs are not those of shard " + options.shard.text());
}

SweepReport parse_report(const Json &object)
{
	Json flaky = member_or<Json>(object, "flaky"), left = member_or<Json>(object, "leftovers");
	SweepReport report;

	for (const Json &run : object.at("runs"))
		report.runs.push_back({.name = run.at("profile"),
				       .outcome = outcome_in(run),
				       .counts = counts_in(run, "counts")});
	parse_options(report, member_or<Json>(object, "sweep"));
	for (const Json &finding : object.at("findings"))
		report.diagnosis.findings.push_back(parse_finding(finding));
	report.diagnosis.unexplained = member_or<Words>(flaky, "profiles");
	report.diagnosis.background = counts_in(flaky, "counts");
	report.diagnosis.cut_short = member_or<bool>(object, "cut_short");
	if (Json control = member_or<Json>(object, "control"); !control.is_null())
		report.control = parse_control(control);
	report.leftovers = {member_or<uint32_t>(left, "runs"), member_or<Words>(left, "removed"),
			    member_or<Words>(left, "not_removed")};
	return report;
}

} // namespace

std::string sweep_json(const SweepReport &report)
{
	const Diagnosis &diagnosis = report.diagnosis;
	Json result;

	result["passed"] = report.passed();
	result["verdict"] = report.verdict();
	for (const Run &run : report.runs) {
		Json &object = result["runs"].emplace_back();

		object["profile"] = run.name;
		add_outcome(object, run.outcome);
		object["counts"] = counts_json(run.counts);
	}
	result["findings"] = Json::array();
	for (const Finding &finding : diagnosis.findings)
		result["findings"].push_back(finding_json(finding));
	result["flaky"] = Json();
	if (!diagnosis.unexplained.empty())
		result["flaky"] = {{"profiles", diagnosis.unexplained},
				   {"counts", counts_json(diagnosis.background)}};
	result["cut_short"] = diagnosis.cut_short;
	result["control"] = report.control ? control_json(*report.control) : Json();
	result["coverage"] = coverage_json(report.coverage());
	result["not_covered"] = Json::object();
	for (const Behaviour &behaviour : report.coverage().not_met())
		result["not_covered"][behaviour.name] = behaviour.advice;
	result["leftovers"] = {{"runs", report.leftovers.runs},
			       {"removed", report.leftovers.removed},
			       {"not_removed", report.leftovers.not_removed}};
	result["sweep"] = options_json(report);
	return dumped(result);
}

std::vector<SweepReport> parse_reports(const std::string &text)
{
	std::istringstream stream(text);
	std::vector<SweepReport> reports;

	try {
		for (Json object; stream >> std::ws, !stream.eof();) {
			stream >> object;
			reports.push_back(parse_report(object));
		}
	} catch (const Json::exception &error) {
		// Its text starts with "[json.exception.KIND.NUMBER] ".
		throw Error(std::strchr(error.what(), ' ') + 1);
	}
	return reports;
}

std::string job_json(const Job &job)
{
	const Step &step = job.step;
	Json object{{"values", values_json(job.values)},
		    {"purpose", step.purpose},
		    {"stage", step.stage},
		    {"subject", step.subject},
		    {"based_on", step.based_on},
		    {"error", job.error}};

	if (job.outcome) {
		add_outcome(object, *job.outcome);
		object["made_no_link"] = job.outcome->made_no_link;
		object["removed"] = job.outcome->removed;
		object["not_removed"] = job.outcome->not_removed;
		object["places"] = places_json(job.outcome->places);
		object["why_not"] = job.outcome->why_not;
	}
	return dumped(object);
}

Job parse_job(const std::string &text)
{
	const Json object = Json::parse(text);
	Job job{parse_values_json(object.at("values")),
		{object.at("purpose"), object.at("stage"), object.at("subject"), 0,
		 object.at("based_on")}};

	job.error = object.at("error");
	if (object.contains("reasons")) {
		Outcome &outcome = job.outcome.emplace(outcome_in(object));

		outcome.made_no_link = object.at("made_no_link");
		outcome.removed = object.at("removed");
		outcome.not_removed = object.at("not_removed");
		outcome.places = places_in(object);
		outcome.why_not = object.at("why_not");
	}
	return job;
}

} // namespace wirenic
