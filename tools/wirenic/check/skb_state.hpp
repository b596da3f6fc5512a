// SPDX-License-Identifier: GPL-2.0
// An skb's fields and bytes, as a report shows them.
#pragma once

#include <span>

#include "driver/uapi/wirenic_check.h"
#include "tools/wirenic/plumbing/text.hpp"

namespace wirenic {

struct SkbField {
	const char *name;
	// None if it is not set, or means nothing under the skb's ip_summed.
	std::optional<int64_t> value;
	std::string text;
};

// Always the same fields, in the same order.
std::vector<SkbField> fields_of(const wirenic_skb_state &state);
// "len 98 -> 84" for each field that differs.
Words changed_fields(const wirenic_skb_state &before, const wirenic_skb_state &after);

// "0x86dd"
std::string hex_word(uint32_t value);
Words hex_bytes(std::span<const uint8_t> bytes);

} // namespace wirenic
