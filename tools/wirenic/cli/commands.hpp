// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "parser.hpp"

namespace wirenic {

void define_add(Parser &parser);
void define_set(Parser &parser);
void define_show(Parser &parser);
void define_profiles(Parser &parser);
void define_learn(Parser &parser);
void define_capture(Parser &parser);
void define_sweep(Parser &parser);
void define_merge(Parser &parser);
void define_check(Parser &parser);
void define_as_veth(Parser &parser);
void define_segment(Parser &parser);
void define_vm(Parser &parser);

} // namespace wirenic
