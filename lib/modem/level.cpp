#include "modem/level.h"

#include <algorithm>
#include <cmath>

namespace jscd::modem {

void centre_and_level(const Complex* samples, size_t count, Complex* levelled) {
  constexpr float kLargest = 1e15F;
  const float* from = reinterpret_cast<const float*>(samples);
  float* to = reinterpret_cast<float*>(levelled);
  for (size_t i = 0; i < 2 * count; ++i) to[i] = std::fabs(from[i]) < kLargest ? from[i] : 0;
  std::complex<double> sum = 0;
  double energy = 0;
  for (size_t i = 0; i < count; ++i) {
    sum += levelled[i];
    energy += std::norm(std::complex<double>(levelled[i]));
  }
  const double size = std::max<size_t>(count, 1), power = energy / size - std::norm(sum / size);
  const float gain = power > 1e-10 * energy / size + 1e-60 ? 1 / std::sqrt(power) : 0;
  const Complex mean(sum / size);
  for (size_t i = 0; i < count; ++i) levelled[i] = (levelled[i] - mean) * gain;
}

}  // namespace jscd::modem
