// SPDX-License-Identifier: GPL-2.0
// Assertions that the suites share.
#pragma once

#include <gtest/gtest.h>

#include "gso/tests/harness.hpp"

namespace harness {

using testing::AssertionResult;

AssertionResult same_frames(const Frames &got, const Frames &expected);

// With every checksum variant and several geometries, singly and in batches. The
// frames' sums must be right, and gso_inspect() must have foretold the action.
AssertionResult cuts_into(const Packet &packet, gso_action action, const Frames &expected);
// By gso_cut_begin() and gso_inspect() alike.
AssertionResult has_status(const Packet &packet, gso_status status);

Spec carrying(Spec spec, uint32_t payload, uint32_t mss = 0);
Packet truncated(Packet packet, uint32_t len);

} // namespace harness
