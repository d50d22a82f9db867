#include "modem/weighing.h"

#include <cmath>

#include "modem/aliases.h"
#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr float kLeastDoubt = 1e-9F;
// By distance. A break lies somewhere inside a block, and bends the gains of the blocks around it.
constexpr float kSpreadOfDoubt[] = {1, 1, 1, 0.2F, 0.02F, 0.002F};

// In the head, the header's symbols show an alias, and their places make lines too.
void doubt_aliases(const Complex* weighted, Known known, bool qpsk, size_t head,
                   std::vector<float>& doubts) {
  std::vector<Complex> data(weighted + head, weighted + known.count);
  for (size_t i = 0; i < data.size(); ++i) {
    if (known.symbols[head + i] != Complex()) data[i] = 0;
  }
  const std::vector<uint8_t> aliased = aliased_blocks(data.data(), data.size() / kBlock, qpsk);
  for (size_t i = 0; i < aliased.size(); ++i) {
    if (aliased[i]) doubts[head / kBlock + i] = 1;
  }
}

std::vector<float> spread(const std::vector<float>& doubts, std::vector<float> least) {
  least.resize(doubts.size(), kLeastDoubt);
  for (size_t apart = 0; apart < std::size(kSpreadOfDoubt); ++apart) {
    for (size_t i = apart; i < doubts.size(); ++i) {
      least[i] = std::max(least[i], kSpreadOfDoubt[apart] * doubts[i - apart]);
      least[i - apart] = std::max(least[i - apart], kSpreadOfDoubt[apart] * doubts[i]);
    }
  }
  return least;
}

// A bit that is misplaced with chance d can have an LLR of at most ln((2 - d) / d), and any value
// has 2d times its power added to its noise.
float share_believed(float doubt, float snr, Data data) {
  if (data == Data::kAny) return (1 - doubt) / (1 + 2 * doubt * snr);
  const float usual_llr = (data == Data::kQpsk ? 2 : 4) * snr + kTiny;
  return std::clamp(std::min(1 - doubt, std::log((2 - doubt) / doubt) / usual_llr), 0.0F, 1.0F);
}

}  // namespace

Weighed weigh(const Burst& burst, Known known, Data data, size_t head,
              const std::vector<float>& least_doubts) {
  Weighed result{burst.weighted_symbols(), burst.snrs(), burst.snrs(), {}};
  result.doubts = doubts(burst.evidence(known, data), quantile_of_positive(result.snrs, 0.5F));
  if (data != Data::kAny) {
    doubt_aliases(result.symbols.data(), known, data == Data::kQpsk, head, result.doubts);
  }
  result.doubts = spread(result.doubts, least_doubts);
  for (size_t block = 0; block < result.snrs.size(); ++block) {
    const float share = share_believed(result.doubts[block], result.snrs[block], data);
    for (size_t at = block * kBlock; at < (block + 1) * kBlock; ++at) result.symbols[at] *= share;
    result.usable[block] *= share;
    if (!(result.doubts[block] < 0.5F)) result.snrs[block] = 0;
  }
  return result;
}

Echoes echoes(const Complex* weighted, Known known, size_t reach) {
  std::vector<Complex> sums(2 * reach + 1);
  float energy = 0;
  for (size_t at = reach; at + reach < known.count; ++at) {
    if (known.symbols[at].real() == 0) continue;
    const Complex sent = std::conj(known.symbols[at]), *heard = weighted + at - reach;
    for (size_t lag = 0; lag < sums.size(); ++lag) sums[lag] += times(heard[lag], sent);
    energy += power_of(weighted[at]);
  }
  return {sums, std::sqrt(energy)};
}

}  // namespace jscd::modem
