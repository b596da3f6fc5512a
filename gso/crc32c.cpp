// SPDX-License-Identifier: GPL-2.0
// Table-driven CRCs: CRC32C for SCTP, and Ethernet's CRC-32 for FCoE.
#include "sum.hpp"

namespace gso {
namespace {

// slice[n][b] is the CRC of the byte b followed by n zero bytes, which lets update() take four
// bytes in each step.
struct CrcTable {
	u32 slice[4][256] = {};

	constexpr explicit CrcTable(u32 polynomial)
	{
		for (u32 byte = 0; byte < 256; byte++) {
			u32 crc = byte;

			for (auto &row : slice) {
				for (int bit = 0; bit < 8; bit++)
					crc = crc >> 1 ^ (crc & 1 ? polynomial : 0);
				row[byte] = crc;
			}
		}
	}

	u32 update(u32 crc, const u8 *data, u32 len) const
	{
		for (; len >= 4; len -= 4, data += 4) {
			crc ^= crc_field(load<u32>(data));
			crc = slice[3][crc & 0xff] ^ slice[2][crc >> 8 & 0xff] ^
			      slice[1][crc >> 16 & 0xff] ^ slice[0][crc >> 24];
		}
		for (; len; len--)
			crc = crc >> 8 ^ slice[0][(crc ^ *data++) & 0xff];
		return crc;
	}
};

constexpr CrcTable castagnoli(0x82f63b78), ethernet(0xedb88320);

} // namespace

u32 crc32c_update([[maybe_unused]] gso_isa isa, u32 crc, const u8 *data, u32 len)
{
#if defined(__x86_64__)
	if (isa != GSO_ISA_PORTABLE)
		return crc32c_sse42(crc, data, len);
#endif
	return castagnoli.update(crc, data, len);
}

} // namespace gso

uint32_t gso_crc32c(gso_isa isa, const void *data, uint32_t len)
{
	return ~gso::crc32c_update(isa, ~0U, static_cast<const uint8_t *>(data), len);
}

uint32_t gso_crc32(const void *data, uint32_t len)
{
	return ~gso::ethernet.update(~0U, static_cast<const uint8_t *>(data), len);
}
