/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded random packets, sent across the pair and compared with the kernel's frames. */
#ifndef WIRENIC_KUNIT_TRIAL_H
#define WIRENIC_KUNIT_TRIAL_H

#include "oracle.h"
#include "pair.h"

/* One packet of a case. Packets take the shapes in turn, and then the case's variants. */
struct trial {
	struct kunit *test;
	unsigned int index;
	unsigned int variant;
	struct rnd_state random;
	struct packet p;
	struct wirenic_shape shape;
	unsigned int frames;
};

bool start_trial(struct trial *t, unsigned int variants);
bool either(struct trial *t);
void choose_headers(struct trial *t, u8 protocol);
u8 tcp_or_udp(struct trial *t);
void choose_tunnel(struct trial *t, enum tunnel tunnel);
unsigned int room(struct trial *t, unsigned int mtu);
unsigned int choose_size(struct trial *t, unsigned int least, unsigned int most);
void choose_segments(struct trial *t);
void prepare(struct trial *t);
void send_packet(struct trial *t);
void compare(struct trial *t, struct sk_buff *expected, bool fragments);
void send_and_compare(struct trial *t);
void exchange(struct trial *t);
void expect_engine_cut(struct trial *t, const char *packets, const char *frames);

#endif /* WIRENIC_KUNIT_TRIAL_H */
