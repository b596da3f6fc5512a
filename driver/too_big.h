/* SPDX-License-Identifier: GPL-2.0 */
#ifndef WIRENIC_TOO_BIG_H
#define WIRENIC_TOO_BIG_H

#include "wirenic.h"

void wirenic_report_too_big(struct wirenic *sender, struct sk_buff *skb,
			    const struct gso_request *request);

#endif /* WIRENIC_TOO_BIG_H */
