// SPDX-License-Identifier: GPL-2.0
// The rules of enum wirenic_rule, in words.
#pragma once

#include <cstdint>
#include <string>

namespace wirenic {

// The names are ABI.
const char *rule_name(uint32_t rule);
// What is wrong with an skb that has this error.
std::string rule_detail(uint32_t rule, uint32_t error);
const char *usual_repair(uint32_t rule, bool in_bpf_program);

} // namespace wirenic
