// A CRC is linear. With r[i] the register after i bytes, the CRC of the bytes from i to j is
// ~(r[j] ^ ~r[i] x^(8 (j - i))), so one product checks a packet of any length.
#include "fec/packet_search.h"

#include <array>

namespace jscd {
namespace {

constexpr uint8_t kSync = 0xA7;
constexpr size_t kLeastBytes = 32, kSizes = 2048, kCheckBytes = 4, kHeld = 4096;
constexpr uint32_t kPolynomial = 0xEDB88320, kOne = 0x80000000;  // x^0 is the highest bit

uint32_t times_x(uint32_t value) { return (value >> 1) ^ (kPolynomial & (0 - (value & 1))); }

uint32_t times_x8(uint32_t value) {
  for (int bit = 0; bit < 8; ++bit) value = times_x(value);
  return value;
}

uint32_t product(uint32_t a, uint32_t b) {
  uint32_t sum = 0;
  for (int bit = 31; bit >= 0; --bit, b = times_x(b)) sum ^= b & (0 - ((a >> bit) & 1));
  return sum;
}

struct Tables {
  Tables() {
    for (uint32_t byte = 0; byte < steps.size(); ++byte) steps[byte] = times_x8(byte);
    for (size_t n = 1; n < shifts.size(); ++n) shifts[n] = times_x8(shifts[n - 1]);
  }
  std::array<uint32_t, 256> steps{};
  std::array<uint32_t, kLeastBytes + kSizes> shifts{kOne};  // x^(8 n)
};

uint32_t big_endian(const uint8_t* bytes, size_t count) {
  uint32_t value = 0;
  for (size_t i = 0; i < count; ++i) value = value << 8 | bytes[i];
  return value;
}

}  // namespace

std::vector<std::pair<size_t, size_t>> find_packets(const uint8_t* bytes, size_t count) {
  static const Tables tables;
  std::vector<std::pair<size_t, size_t>> found;
  std::array<uint32_t, kHeld> registers{};
  uint32_t latest = 0;
  for (size_t at = 0, done = 0; at + kLeastBytes <= count; ++at) {
    if (bytes[at] != kSync) continue;
    const size_t checked = kLeastBytes + big_endian(bytes + at + 1, 2) % kSizes - kCheckBytes;
    if (at + checked + kCheckBytes > count) continue;
    if (done < at) registers[(done = at) % kHeld] = latest;
    while (done < at + checked) {
      latest = tables.steps[(latest ^ bytes[done]) & 0xFF] ^ (latest >> 8);
      registers[++done % kHeld] = latest;
    }
    const uint32_t shifted = product(~registers[at % kHeld], tables.shifts[checked]);
    const uint32_t crc = ~(registers[(at + checked) % kHeld] ^ shifted);
    if (crc != big_endian(bytes + at + checked, kCheckBytes)) continue;
    found.emplace_back(at, at + checked + kCheckBytes);
    at = found.back().second - 1;
  }
  return found;
}

}  // namespace jscd
