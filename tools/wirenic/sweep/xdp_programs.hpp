// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/wirenic/links/link.hpp"

namespace wirenic {

// The XDP programs that a link has, which are kept loaded.
class XdpPrograms {
public:
	explicit XdpPrograms(Link &link);

	bool has_native() const { return slots_[0].id; }
	// Detaches those that have been attached since.
	void remove_others(Link &link) const;
	void put_back(Link &link) const;

private:
	struct Slot {
		uint32_t mode;
		uint16_t attribute;
		uint32_t id = 0;
		// Opening a program takes CAP_SYS_ADMIN, so this may be missing.
		Fd program = Fd();
	};

	std::array<Slot, 2> slots_;
};

} // namespace wirenic
