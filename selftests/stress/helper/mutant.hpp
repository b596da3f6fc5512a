// SPDX-License-Identifier: GPL-2.0
// Malformed packets, as a virtual machine could send them.
#pragma once

#include "gso/tests/bytes.hpp"

// A virtio-net header and a frame, which depend on @seed alone.
naive::Bytes mutant(uint32_t seed);
