// CRC-16/CCITT-FALSE over bits stored one to a byte.
#pragma once

#include <cstddef>
#include <cstdint>

namespace jscd {

constexpr int kCrcBits = 16;

// Zero over a payload followed by its own CRC.
inline uint16_t crc16(const uint8_t* bits, size_t count) {
  uint16_t crc = 0xFFFF;
  for (size_t i = 0; i < count; ++i) {
    crc = (crc << 1) ^ (-((crc >> 15) ^ (bits[i] & 1)) & 0x1021);
  }
  return crc;
}

inline void append_crc(uint8_t* bits, size_t payload_bits) {
  const uint16_t crc = crc16(bits, payload_bits);
  for (int i = 0; i < kCrcBits; ++i) bits[payload_bits + i] = (crc >> (kCrcBits - 1 - i)) & 1;
}

}  // namespace jscd
