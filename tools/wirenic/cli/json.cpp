// SPDX-License-Identifier: GPL-2.0
#include "json.hpp"

#include <nlohmann/json.hpp>

#include "tools/wirenic/profiles/json_format.hpp"

namespace wirenic {
namespace {

using Json = nlohmann::ordered_json;

// Names of links and the output of commands need not be UTF-8.
std::string dumped(const Json &json)
{
	return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json text_or_null(const std::string &text)
{
	return text.empty() ? Json() : Json(text);
}

Json value_json(const Key &key, Value value)
{
	if (key.kind == Key::Kind::Set)
		return key.members(value);
	if (key.kind == Key::Kind::Choice)
		return key.format(value);
	if (key.kind == Key::Kind::Switch)
		return value != 0;
	return key.number(value);
}

void add_values(Json &object, const Values &values)
{
	for (auto [key, value] : values)
		object[key->offload ? "offloads" : "settings"][key->name] = value_json(*key, value);
}

Json counts_json(Counts counts)
{
	return {{"failures", counts.failures}, {"runs", counts.runs}};
}

void add_outcome(Json &object, const Outcome &outcome)
{
	object["reasons"] = outcome.reasons;
	object["output"] = outcome.output;
	object["refused"] = outcome.refused;
}

Json cause_json(const Values &values)
{
	Json object = Json::object();

	for (auto [key, value] : values)
		object[key->name] = value_json(*key, value);
	return object;
}

Json culprit_json(const Symbol &culprit)
{
	if (culprit.is_program())
		return {{"program", culprit.name}, {"id", culprit.prog_id}};
	return {{"function", culprit.function()}, {"module", text_or_null(culprit.module)}};
}

Json point_json(const Point &point)
{
	if (point.function.empty())
		return {};
	return {{"function", point.function}, {"at", point.is_return ? "return" : "entry"}};
}

Json flow_json(const PacketFlow &flow)
{
	return {{"protocol", flow.protocol},
		{"source", text_or_null(flow.source)},
		{"destination", text_or_null(flow.destination)},
		{"source_port", flow.ports ? Json(flow.ports->first) : Json()},
		{"destination_port", flow.ports ? Json(flow.ports->second) : Json()}};
}

Json skb_json(const wirenic_skb_state &state, int32_t offset, std::span<const uint8_t> bytes)
{
	Json object;

	for (const SkbField &field : fields_of(state))
		object[field.name] = field.value ? Json(*field.value) : Json();
	object["bytes_offset"] = offset;
	object["bytes"] = join(hex_bytes(bytes), "");
	return object;
}

Json fault_json(const Fault &fault)
{
	Json object;

	object["rule"] = rule_name(fault.rule);
	object["count"] = fault.count;
	object["detail"] = fault.detail();
	object["culprit"] = fault.blame ? culprit_json(fault.blame->culprit) : Json();
	object["helper"] = text_or_null(fault.blame ? fault.blame->helper : "");
	object["last_sound"] = point_json(fault.last_sound);
	object["first_unsound"] = point_json(fault.first_unsound);
	object["steps"] = fault.steps;
	object["stack"] = fault.stack;
	object["noticed"] = point_json(fault.noticed);
	object["outgoing"] = fault.outgoing;
	object["device"] = text_or_null(fault.device);
	object["netns"] = fault.netns ? Json(fault.netns) : Json();
	object["flow"] = flow_json(fault.flow);
	object["before"] = fault.last_sound.function.empty()
				   ? Json()
				   : skb_json(fault.before, fault.bytes.offset, fault.bytes.before);
	object["after"] = skb_json(fault.after, fault.bytes.offset, fault.bytes.after);
	object["repair"] = fault.repair();
	return object;
}

Json faults_json(std::span<const Fault> faults)
{
	Json list = Json::array();

	for (const Fault &fault : faults)
		list.push_back(fault_json(fault));
	return list;
}

} // namespace

std::string check_json(const CheckReport &report)
{
	const wirenic_check_totals &totals = report.totals;
	Json object;

	object["verdict"] = report.verdict_name();
	object["command_status"] = report.command_status ? Json(*report.command_status) : Json();
	object["error"] = text_or_null(report.error);
	object["received"] = totals.received;
	object["sent"] = totals.sent;
	object["lost"] = {{"skbs", totals.lost_skbs},
			  {"calls", totals.lost_calls},
			  {"findings", totals.lost_findings},
			  {"modules", totals.lost_modules}};
	object["findings"] = faults_json(report.faults);
	return dumped(object);
}

std::string links_json(std::span<const LinkState> links)
{
	Json list = Json::array();

	for (const LinkState &link : links) {
		Json &object = list.emplace_back();

		object["name"] = link.name;
		object["ifindex"] = link.ifindex;
		object["mtu"] = link.mtu;
		object["uplink"] = link.uplink;
		object["link"] = text_or_null(link.other_name);
		object["link_ifindex"] = link.other_ifindex;
		object["profile"] = text_or_null(link.settings.profile);
		add_values(object, link.settings.values);
		for (size_t i = 0; i < link.violations.size(); i++)
			object["violations"][violation_names[i]] = link.violations[i];
	}
	return dumped(list);
}

std::string profiles_json(std::span<const ProfileFile> profiles)
{
	Json list = Json::array();

	for (const ProfileFile &profile : profiles) {
		Json &object = list.emplace_back();

		object["format_version"] = profile_format_version;
		object["name"] = profile.name;
		object["summary"] = profile.summary;
		object["source"] = text_or_null(profile.source);
		add_values(object, profile.values);
		object["not_imitated"] = profile.not_imitated;
	}
	return dumped(list);
}

std::string segment_json(const SegmentTotals &totals)
{
	Json result;

	result["packets"] = totals.packets;
	result["frames"] = totals.frames;
	result["segmented"] = totals.of(Fate::Segmented);
	result["fragmented"] = totals.of(Fate::Fragmented);
	result["repaired"] = totals.of(Fate::Repaired);
	result["partly_repaired"] = totals.of(Fate::PartlyRepaired);
	result["already_right"] = totals.of(Fate::Finished);
	result["not_checked"] = totals.of(Fate::NotChecked);
	result["truncated"] = totals.of(Fate::Truncated);
	result["unknown"] = totals.of(Fate::Unknown);
	result["oversized"] = totals.of(Fate::Oversized);

	Json &because = result["oversized_because"];
	because["truncated"] = totals.excesses[Excess::Truncated];
	because["unknown"] = totals.excesses[Excess::Unknown];
	because["uncuttable"] = totals.excesses[Excess::Uncuttable];
	because["trailer"] = totals.excesses[Excess::Trailer];

	Json &flows = result["flows"];
	flows["handshake"] = totals.flows[Basis::Handshake];
	flows["option"] = totals.flows[Basis::Option];
	flows["icmp"] = totals.flows[Basis::Icmp];
	flows["mtu_below_mss"] = totals.flows[Basis::MtuBelowMss];
	flows["mtu"] = totals.flows[Basis::MtuAlone];

	result["connections_forgotten"] = totals.connections_forgotten;
	result["format"] = totals.pcapng ? "pcapng" : "pcap";
	result["annotations_dropped"] = totals.annotations_dropped;
	result["error"] = text_or_null(totals.error);
	return dumped(result);
}

std::string sweep_json(const SweepReport &report)
{
	Json result;

	result["passed"] = report.failures() == 0;
	result["verdict"] = report.verdict();
	for (const Run &run : report.runs) {
		Json &object = result["runs"].emplace_back();

		object["profile"] = run.name;
		object["passed"] = !run.outcome.failed();
		object["seconds"] = std::round(run.outcome.seconds * 1000) / 1000;
		add_outcome(object, run.outcome);
		object["counts"] = counts_json(run.counts);
	}
	result["findings"] = Json::array();
	for (const Finding &finding : report.diagnosis.findings) {
		Json &object = result["findings"].emplace_back();

		object["cause"] = cause_json(values_given(finding.cause));
		object["missing"] = cause_json(members_taken(finding.cause));
		object["profiles"] = finding.profiles;
		object["repeatable"] = finding.repeatable();
		object["with_cause"] = counts_json(finding.with_cause);
		object["without_cause"] = counts_json(finding.without);
		add_outcome(object, finding.outcome);
		object["set"] = SweepReport::settings_for(finding);
		object["reproduce"] = report.command_for(finding);
		object["places"] =
			finding.check ? faults_json(finding.check->faults) : Json::array();
		object["why_no_place"] = text_or_null(SweepReport::why_no_place(finding));
	}
	result["flaky"] = Json();
	if (!report.diagnosis.unexplained.empty())
		result["flaky"] = {{"profiles", report.diagnosis.unexplained},
				   {"counts", counts_json(report.diagnosis.background)}};
	result["cut_short"] = report.diagnosis.cut_short;
	return dumped(result);
}

} // namespace wirenic
