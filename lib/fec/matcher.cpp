#include "fec/matcher.h"

#include <algorithm>
#include <numeric>

#include "require.h"

namespace jscd::matcher {
namespace {

constexpr size_t kWindow = 5;  // bytes
constexpr uint64_t kWhole = uint64_t{1} << 8 * kWindow, kNarrow = kWhole >> 8;
// With so few, rounding widens an order's interval by under 1%.
constexpr uint64_t kMostLength = 1 << 18, kMostLevels = 8;

uint64_t length_of(const Composition& counts) {
  const uint64_t length = std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  require(length <= kMostLength && counts.size() <= kMostLevels,
          "a matcher takes up to 2^18 values of up to 8 levels");
  return length;
}

// To the number that ends just before `end`, highest byte first.
void add(std::vector<uint8_t>& number, size_t end, uint64_t amount) {
  for (; amount && end; amount >>= 8) {
    amount += number[--end];
    number[end] = amount & 0xFF;
  }
}

}  // namespace

size_t capacity(const Composition& counts) {
  length_of(counts);
  // The multinomial coefficient, rounded down, is mantissa / kNarrow * 2^bits.
  uint64_t mantissa = kNarrow, placed = 0;
  size_t bits = 0;
  for (const uint32_t count : counts) {
    for (uint64_t i = 1; i <= count; ++i) {
      for (mantissa = mantissa * ++placed / i; mantissa >= 2 * kNarrow; mantissa >>= 1) ++bits;
    }
  }
  return bits ? (bits - 1) / 8 : 0;
}

std::vector<uint8_t> match(Composition counts, const uint8_t* bytes, size_t size) {
  std::vector<uint8_t> levels;
  uint64_t range = 1, offset = 0;
  size_t read = 0;
  for (uint64_t left = length_of(counts); left; --left) {
    for (; range <= kNarrow; range <<= 8, ++read)
      offset = offset << 8 | (read < size ? bytes[read] : 0);
    uint64_t low = 0, upto = counts[0];
    size_t level = 0;
    while (range * upto / left <= offset) low = range * upto / left, upto += counts[++level];
    range = range * upto / left - low;
    offset -= low;
    --counts[level];
    levels.push_back(level);
  }
  return levels;
}

std::vector<uint8_t> unmatch(Composition counts, const uint8_t* levels, size_t length,
                             size_t size) {
  if (length != length_of(counts)) return {};
  std::vector<uint8_t> start;  // of the interval
  uint64_t range = 1;
  for (uint64_t left = length; left; --left) {
    const size_t level = *levels++;
    if (level >= counts.size() || !counts[level]) return {};
    for (; range <= kNarrow; range <<= 8) start.push_back(0);
    const uint64_t below = std::accumulate(counts.data(), &counts[level], uint64_t{0});
    const uint64_t low = range * below / left;
    range = range * (below + counts[level]--) / left - low;
    add(start, start.size(), low);
  }
  // Just one number of `size` bytes lies in the interval: its start, rounded up.
  start.resize(std::max(start.size(), size));
  add(start, size, std::any_of(start.data() + size, start.data() + start.size(), [](uint8_t byte) {
        return byte != 0;
      }));
  start.resize(size);
  return start;
}

}  // namespace jscd::matcher
