// SPDX-License-Identifier: GPL-2.0
// From the features that some version of ethtool printed, perhaps only in part, to a profile.
#pragma once

#include "profile_file.hpp"

namespace wirenic {

class FeatureList {
public:
	// Whether ethtool ever had this name for something that wirenic does.
	static bool knows(const std::string &name);

	// Each throws TextError if it contradicts an earlier line.
	void name_device(const std::string &device, size_t line);
	void add(const std::string &name, bool on, size_t line);
	// Marks the feature that was added under this name as [fixed].
	void fix(const std::string &name) { features_.at(name).fixed = true; }

	bool empty() const { return features_.empty(); }
	ProfileFile profile() const;

private:
	struct Feature {
		bool on;
		size_t line;
		bool fixed = false;
	};

	void read_fixed(ProfileFile &profile) const;

	std::string device_;
	std::map<std::string, Feature> features_;
};

} // namespace wirenic
