#include "fec/repeated_bits.h"

#include <algorithm>

namespace jscd {

void repeat_scores(const int8_t* signs, size_t count, const uint32_t* places, size_t steps,
                   size_t copies, int16_t* scores) {
  constexpr size_t kRun = 1024;
  for (size_t start = 0; start < count; start += kRun) {
    const size_t run = std::min(kRun, count - start);
    int16_t totals[kRun] = {};
    for (const uint32_t* place = places; place < places + 2 * steps * copies;) {
      int8_t sums[2][kRun];
      for (auto& sum : sums) {
        std::copy_n(signs + start + *place++, run, sum);
        for (size_t copy = 1; copy < copies; ++copy) {
          const int8_t* from = signs + start + *place++;
          for (size_t i = 0; i < run; ++i) sum[i] += from[i];
        }
      }
      for (size_t i = 0; i < run; ++i) totals[i] += sums[0][i] * sums[1][i];
    }
    std::copy_n(totals, run, scores + start);
  }
}

}  // namespace jscd
