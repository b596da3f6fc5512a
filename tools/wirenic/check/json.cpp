// SPDX-License-Identifier: GPL-2.0
#include "json.hpp"

#include "tools/wirenic/plumbing/json.hpp"

namespace wirenic {
namespace {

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

Json finding_json(const Fault &fault)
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
		list.push_back(finding_json(fault));
	return list;
}

} // namespace

std::string fault_json(const Fault &fault)
{
	return dumped(finding_json(fault));
}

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

} // namespace wirenic
