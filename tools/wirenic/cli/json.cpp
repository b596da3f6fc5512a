// SPDX-License-Identifier: GPL-2.0
#include "json.hpp"

#include "tools/wirenic/profiles/json_format.hpp"
#include "tools/wirenic/settings/json.hpp"

namespace wirenic {
namespace {

void add_values(Json &object, const Values &values)
{
	for (auto [key, value] : values)
		object[key->offload ? "offloads" : "settings"][key->name] = value_json(*key, value);
}

} // namespace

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

} // namespace wirenic
