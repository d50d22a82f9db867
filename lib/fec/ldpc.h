// A rate-compatible quasi-cyclic LDPC code: 5G's base graphs, lifted to any block length.
// A shorter codeword is a prefix of a longer one, which repeats once its parity is used up.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace jscd::ldpc {

constexpr int kCoreRows = 4;
constexpr int kLargestDegree = 19;

// Check i of a row joins bit (i + shift) % lifting of the column.
struct Edge {
  int column, shift;
};

class Code {
 public:
  // `bits` includes the CRC that ends the data.
  Code(size_t bits, size_t symbols, bool low_rate);

  size_t bits() const { return bits_; }
  size_t symbols() const { return symbols_; }
  size_t lifting() const { return lifting_; }
  size_t data_end() const { return data_columns_ * lifting_; }  // zeros fill from bits() to here
  size_t length() const { return data_end() + rows_.size() * lifting_; }
  const std::vector<std::vector<Edge>>& rows() const { return rows_; }

  // Calls visit(symbol, bit of the full codeword, count) for each run that is sent.
  template <class Visit>
  void for_each_run(const Visit& visit) const {
    size_t sent = 0;
    const auto run = [&](size_t from, size_t to) {
      const size_t count = to - from < symbols_ - sent ? to - from : symbols_ - sent;
      visit(sent, from, count);
      sent += count;
    };
    // The first two columns are never sent: the decoder gains more by working them out.
    while (sent < symbols_) {
      run(2 * lifting_, bits_);
      run(data_end(), length());
    }
  }

  void encode(const uint8_t* bits, uint8_t* coded) const;

  // Belief propagation, until the core checks and the CRC hold or progress stops. After a failure,
  // `bits` are its best guess.
  bool decode(const float* llrs, uint8_t* bits) const;

 private:
  size_t bits_, symbols_, data_columns_, lifting_;
  std::vector<std::vector<Edge>> rows_;
};

}  // namespace jscd::ldpc
