// SPDX-License-Identifier: GPL-2.0
// What a profile file holds, whether it was learnt from a NIC or read from JSON or "ethtool -k".
#pragma once

#include <array>

#include "tools/wirenic/settings/values.hpp"

namespace wirenic {

// Asked of the kernel, inferred from packets, or neither.
enum class Origin { Read, Observed, Assumed };
inline constexpr std::array origin_names = {"read", "observed", "assumed"};

struct ProfileFile {
	std::string name;
	std::string summary;
	// The driver and the kernel, as far as they are known.
	std::string source;
	Values values = profile_defaults();
	// A value that somebody chose has none.
	std::map<const Key *, Origin> origins;
	// For a set that is otherwise assumed, the members that were read to be in it or not to be.
	Values members_read = {};
	// What the NIC does and wirenic cannot, such as "rx-fcs on".
	Words not_imitated;

	Value value(const std::string &key) const { return values.at(&key_named(key)); }
	// KEY VALUE pairs, as for "wirenic set". Throws UsageError if they are not valid.
	void set(const std::string &pairs, Origin origin);
	// Puts members into a set or takes them out. The set counts as read once all of them are.
	void set_members(const std::string &set, Value members, bool present, Origin origin);
	// A feature that was read, by the kernel's name for it. One that is on and that
	// wirenic lacks is listed as not imitated.
	void set_feature(const std::string &feature, bool on);
	// Which of the offloads that were asked about are fixed. Their states must be set first.
	void read_fixed(Value asked, Value fixed);
	// Lists it, unless it is listed.
	void cannot_imitate(const std::string &what);

	bool operator==(const ProfileFile &) const = default;
};

// Where learning starts: what most drivers do, hardly an offload, and all of it assumed.
ProfileFile ordinary_nic();

} // namespace wirenic
