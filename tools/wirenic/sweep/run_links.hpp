// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <set>

#include "removal.hpp"
#include "session.hpp"

namespace wirenic {

// The links that a run has made or moved, and the namespaces that it has made, at one moment.
// Namespaces are given by their inode numbers.
class RunLinks {
public:
	explicit RunLinks(Session &session);

	bool made_namespace(uint32_t netns) const { return namespaces_.contains(netns); }
	bool has_borrowed_link_in(uint32_t netns) const;
	// Such a link may be in the way of the next run until the kernel gets round to it.
	bool has_link_in_dying_namespace() const;

	// A virtual link is destroyed with its namespace, and these are not the run's to lose.
	void return_borrowed(Removal &removal) const;
	// The command has deleted those of its namespaces that are not @named.
	void delete_made(const std::set<uint32_t> &named, Removal &removal) const;

private:
	std::vector<wirenic_run_link> links_;
	std::set<uint32_t> namespaces_;
};

} // namespace wirenic
