/* SPDX-License-Identifier: GPL-2.0 */
/* For other modules, which include it by this name */
#include "skb/shape.h"
