// SPDX-License-Identifier: GPL-2.0
/* Works out what the simulated hardware reports about a frame's checksums. */
#include "rx/checksum.h"

/* Returns true if rx-complete-except denies @frame a CHECKSUM_COMPLETE. */
static noinline bool wirenic_rx_is_excepted(const struct wirenic_queue *queue,
					    const struct wirenic_frame *frame)
{
	u32 except = queue->settings->rx_complete_except;

	return (except & WIRENIC_EXCEPT_XDP && queue->prog) ||
	       (except & WIRENIC_EXCEPT_SHORT && frame->len <= ETH_ZLEN + ETH_FCS_LEN) ||
	       (except & WIRENIC_EXCEPT_NON_IP &&
		!gso_ip_payload(frame->data, frame->len).transport);
}

static enum wirenic_rx_csum wirenic_rx_csum_mode(const struct wirenic_queue *queue,
						 const struct wirenic_frame *frame,
						 const struct wirenic_flow *flow)
{
	enum wirenic_rx_csum mode = queue->settings->rx_csum;

	if (!(queue->features & NETIF_F_RXCSUM))
		return WIRENIC_RX_CSUM_NONE;
	if (mode != WIRENIC_RX_CSUM_COMPLETE)
		return mode;
	/* SCTP and FCoE use a CRC, and skbuff.h forbids CHECKSUM_COMPLETE for them. */
	if (flow->has_crc)
		return WIRENIC_RX_CSUM_NONE;
	if (unlikely(queue->settings->rx_complete_except) && wirenic_rx_is_excepted(queue, frame))
		return WIRENIC_RX_CSUM_UNNECESSARY;
	return mode;
}

static struct gso_verdict wirenic_rx_verify(const struct wirenic_queue *queue,
					    const struct wirenic_frame *frame)
{
	const struct wirenic_settings *settings = queue->settings;
	bool plain = settings->rx_csum_plain, verifies = !plain;
	u8 protocol = 0;

	if (plain || settings->rx_csum_sctp || settings->rx_csum_icmp)
		protocol = gso_ip_protocol(frame->data, frame->len);

	if (settings->rx_csum_icmp && (protocol == IPPROTO_ICMP || protocol == IPPROTO_ICMPV6))
		return gso_verify_icmp(frame->data, frame->len, frame->sum);
	if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP)
		verifies = true;
	else if (protocol == IPPROTO_SCTP && settings->rx_csum_sctp)
		verifies = settings->rx_csum_sctp == WIRENIC_RX_CSUM_SCTP_ON;

	if (!verifies)
		return (struct gso_verdict){};
	return gso_verify(frame->data, frame->len, frame->sum, plain ? NULL : &queue->owner->ports);
}

/*
 * Falsifies @report as rx-fault asks: it either calls a bad checksum good, or leaves
 * the padding after the IP packet out of the sum.
 */
static noinline void wirenic_rx_apply_fault(const struct wirenic_queue *queue,
					    const struct wirenic_frame *frame,
					    struct wirenic_csum_report *report)
{
	if (queue->settings->rx_fault == WIRENIC_RX_FAULT_BAD_AS_GOOD) {
		u8 level = wirenic_rx_verify(queue, frame).bad_level;

		if (level)
			*report = (struct wirenic_csum_report){ .mode = WIRENIC_RX_CSUM_UNNECESSARY,
								.verdict.verified = level,
								.is_false = true };
	} else if (report->mode == WIRENIC_RX_CSUM_COMPLETE) {
		struct gso_extent extent = gso_ip_payload(frame->data, frame->len);

		if (!extent.transport || extent.end >= frame->len)
			return;
		report->sum = wirenic_frame_sum(frame->data, extent.end);
		report->is_false = report->sum % U16_MAX != frame->sum % U16_MAX;
	}
}

struct wirenic_csum_report wirenic_rx_check(const struct wirenic_queue *queue,
					    const struct wirenic_frame *frame,
					    const struct wirenic_flow *flow)
{
	struct wirenic_csum_report report = {
		.mode = wirenic_rx_csum_mode(queue, frame, flow),
		.sum = frame->sum,
	};

	if (report.mode == WIRENIC_RX_CSUM_UNNECESSARY)
		report.verdict = wirenic_rx_verify(queue, frame);
	if (unlikely(queue->settings->rx_fault) && report.mode != WIRENIC_RX_CSUM_NONE)
		wirenic_rx_apply_fault(queue, frame, &report);
	return report;
}
