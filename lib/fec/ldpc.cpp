#include "fec/ldpc.h"

#include <algorithm>

#include "fec/ldpc_graphs.h"
#include "random.h"
#include "require.h"

namespace jscd::ldpc {
namespace {

constexpr int kMostDraws = 32;

using Rows = std::vector<std::vector<Edge>>;

int shift_in(const std::vector<Edge>& row, int column) {
  const auto edge =
      std::find_if(row.begin(), row.end(), [=](Edge e) { return e.column == column; });
  return edge == row.end() ? -1 : edge->shift;
}

// Draws a shift for a new edge of the last row that closes no cycle of four edges, if it can.
int draw_shift(const Rows& rows, int column, int lifting, Random& random) {
  std::vector<int> closing;
  for (size_t earlier = 0; earlier + 1 < rows.size(); ++earlier) {
    const int across = shift_in(rows[earlier], column);
    for (const Edge edge : rows.back()) {
      const int down = shift_in(rows[earlier], edge.column);
      if (across >= 0 && down >= 0)
        closing.push_back((edge.shift - down + across + lifting) % lifting);
    }
  }
  int shift = 0;
  for (int draw = 0; draw < kMostDraws; ++draw) {
    shift = random.below(lifting);
    if (std::find(closing.begin(), closing.end(), shift) == closing.end()) break;
  }
  return shift;
}

void add_rotated(const uint8_t* __restrict column, size_t shift, size_t lifting,
                 uint8_t* __restrict sum) {
  for (size_t i = 0; i < lifting - shift; ++i) sum[i] ^= column[shift + i];
  for (size_t i = 0; i < shift; ++i) sum[lifting - shift + i] ^= column[i];
}

}  // namespace

Code::Code(size_t bits, size_t symbols, bool low_rate) : bits_(bits), symbols_(symbols) {
  require(bits >= 24 && bits <= 1 << 20, "an LDPC block holds from 24 to 2^20 bits");
  require(symbols > bits, "an LDPC block needs more symbols than bits");
  const BaseGraph& graph = low_rate ? low_rate_graph() : high_rate_graph();
  const int first_parity = data_columns_ = graph.data_columns;
  lifting_ = (bits + data_columns_ - 1) / data_columns_;
  const size_t parity_columns = (symbols - bits + 3 * lifting_ - 1) / lifting_;
  const int count = std::clamp<size_t>(parity_columns, kCoreRows, graph.rows.size());
  Random random(lifting_);
  for (int row = 0; row < count; ++row) {
    rows_.emplace_back();
    const std::vector<int>& columns = graph.rows[row];
    // Fixed shifts on the core's parity make it solvable by substitution. They go in first.
    const auto fixed = row < kCoreRows
                           ? std::lower_bound(columns.begin(), columns.end(), first_parity)
                           : columns.end();
    for (auto column = fixed; column != columns.end(); ++column) {
      rows_.back().push_back({*column, *column == first_parity && (row == 0 || row == 3)});
    }
    for (auto column = columns.begin(); column != fixed; ++column) {
      const int shift = draw_shift(rows_, *column, lifting_, random);
      rows_.back().push_back({*column, shift});
    }
    if (row >= kCoreRows) rows_.back().push_back({first_parity + row, 0});
  }
}

void Code::encode(const uint8_t* bits, uint8_t* coded) const {
  std::vector<uint8_t> word(length());
  std::transform(bits, bits + bits_, word.begin(), [](uint8_t bit) { return bit & 1; });
  const auto solve = [&](size_t row, size_t known_columns, size_t unknown) {
    for (const Edge edge : rows_[row]) {
      if (size_t(edge.column) >= known_columns) continue;
      add_rotated(&word[edge.column * lifting_], edge.shift, lifting_, &word[unknown * lifting_]);
    }
  };
  // In the sum of the core rows, all parity but the first column cancels.
  for (size_t row = 0; row < kCoreRows; ++row) solve(row, data_columns_, data_columns_);
  for (size_t parity = 1; parity < rows_.size(); ++parity) {
    solve(parity < kCoreRows ? parity - 1 : parity, data_columns_ + parity, data_columns_ + parity);
  }
  for_each_run([&](size_t symbol, size_t bit, size_t count) {
    std::copy_n(word.begin() + bit, count, coded + symbol);
  });
}

}  // namespace jscd::ldpc
