// A binary arithmetic coder whose stream can be cut after any byte.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace jscd {

constexpr uint32_t kLeastRange = 1 << 24;

// A yes takes the lower part of the range. Probabilities are in 65536ths.
inline uint32_t split_range(uint32_t range, uint32_t yes_probability) {
  return (range >> 16) * yes_probability;
}

class RangeEncoder {
 public:
  size_t size() const { return bytes_.size(); }

  void put(bool yes, uint32_t yes_probability) {
    const uint32_t split = split_range(range_, yes_probability);
    range_ = yes ? split : range_ - split;
    if (!yes) low_ += split;
    if (!yes && low_ < split) {  // it has carried
      for (size_t i = bytes_.size(); ++bytes_[--i] == 0;) {
      }
    }
    for (; range_ < kLeastRange; range_ <<= 8) shift();
  }

  std::vector<uint8_t> finish() {
    for (int i = 0; i < 4; ++i) shift();
    return std::move(bytes_);
  }

 private:
  void shift() {
    bytes_.push_back(low_ >> 24);
    low_ <<= 8;
  }

  std::vector<uint8_t> bytes_;
  uint32_t low_ = 0, range_ = UINT32_MAX;
};

class RangeDecoder {
 public:
  RangeDecoder(const uint8_t* bytes, size_t count) : next_(bytes), end_(bytes + count) {
    for (int i = 0; i < 4; ++i) shift();
  }

  // Nothing, once the answer would depend on bytes that are missing.
  std::optional<bool> get(uint32_t yes_probability) {
    const uint32_t split = split_range(range_, yes_probability);
    const bool yes = least_ < split;
    if (most_ >= (yes ? split : range_)) return std::nullopt;
    const uint32_t skipped = yes ? 0 : split;
    least_ -= skipped;
    most_ -= skipped;
    range_ = yes ? split : range_ - split;
    for (; range_ < kLeastRange; range_ <<= 8) shift();
    return yes;
  }

 private:
  void shift() {
    const bool known = next_ < end_;
    least_ = least_ << 8 | (known ? *next_ : 0x00);
    most_ = most_ << 8 | (known ? *next_++ : 0xFF);
  }

  const uint8_t *next_, *end_;
  uint32_t least_ = 0, most_ = 0, range_ = UINT32_MAX;
};

}  // namespace jscd
