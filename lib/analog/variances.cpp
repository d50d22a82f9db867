// The network in 16 bits, with a row's coefficients side by side in the lanes.
#include "analog/variances.h"

#include "threads.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analog/variances.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::analog::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(32, HWY_LANES(int16_t));
constexpr hn::CappedTag<int16_t, kLanes> kTag;
// Of each weight: a load can repeat them, and all fit the first cache.
constexpr size_t kCopies = 8;
using Vector = hn::Vec<decltype(kTag)>;

// Inputs are in 4096ths and weights in 8192ths, so the high halves of their products are in 512ths.
// Returns the weights of the next layer.
template <int kInputs, int kUnits>
HWY_INLINE const int16_t* layer(const Vector* inputs, const int16_t* weights, Vector* sums) {
  // Several units share each load of an input, and their sums do not wait for each other.
  constexpr int kTogether = HWY_MIN(kUnits, 8), kRow = (kInputs + 1) * kCopies;
  for (int unit = 0; unit < kUnits; unit += kTogether, weights += kTogether * kRow) {
    Vector some[kTogether];
    for (int n = 0; n < kTogether; ++n) some[n] = hn::LoadDup128(kTag, weights + n * kRow);
    for (int i = 0; i < kInputs; ++i) {
      const int16_t* column = weights + (i + 1) * kCopies;
      HWY_UNROLL(8)
      for (int n = 0; n < kTogether; ++n) {
        const Vector weight = hn::LoadDup128(kTag, column + n * kRow);
        some[n] = hn::SaturatedAdd(some[n], hn::MulHigh(inputs[i], weight));
      }
    }
    std::copy_n(some, kTogether, sums + unit);
  }
  return weights;
}

HWY_INLINE Vector within(Vector values, int16_t most) {
  return hn::Min(hn::Max(values, hn::Zero(kTag)), hn::Set(kTag, most));
}

// A share of each band's rows.
void predict(const Pyramid& pyramid, const Features& features, const int16_t* weights,
             uint8_t* classes, Share share) {
  const hn::Rebind<uint8_t, decltype(kTag)> bytes;
  const size_t stride = (pyramid.cols() + kLanes) / kLanes * kLanes;
  alignas(16) int16_t spread[kVarianceWeights * kCopies];
  for (size_t i = 0; i < kVarianceWeights * kCopies; ++i) spread[i] = weights[i / kCopies];
  std::vector<uint8_t> values(kFeatures * stride), line(stride);
  for (size_t index = 0; index < pyramid.bands().size(); ++index) {
    const Band& band = pyramid.bands()[index];
    for (size_t row = share.first(band.rows); row < share.end(band.rows); ++row) {
      features.of_row(index, row, stride, values.data());
      for (size_t col = 0; col < size_t(band.cols); col += kLanes) {
        Vector inputs[kFeatures], first[kFirstUnits], second[kSecondUnits], last;
        for (int i = 0; i < kFeatures; ++i) {
          inputs[i] =
              hn::ShiftLeft<7>(hn::PromoteTo(kTag, hn::LoadU(bytes, &values[i * stride + col])));
        }
        const int16_t* next = layer<kFeatures, kFirstUnits>(inputs, spread, first);
        for (Vector& unit : first) unit = hn::ShiftLeft<3>(within(unit, 4095));
        next = layer<kFirstUnits, kSecondUnits>(first, next, second);
        for (Vector& unit : second) unit = hn::ShiftLeft<3>(within(unit, 4095));
        layer<kSecondUnits, 1>(second, next, &last);
        last = within(hn::ShiftRight<5>(last) + hn::Set(kTag, kUnitClass), 255);
        hn::StoreU(hn::DemoteTo(bytes, last), bytes, &line[col]);
      }
      std::copy_n(line.data(), band.cols, classes + band.origin + row * pyramid.cols());
    }
  }
}

}  // namespace jscd::analog::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::analog {

HWY_EXPORT(predict);

void predict_classes(const Pyramid& pyramid, const Features& features, const int16_t* weights,
                     uint8_t* classes, int threads) {
  in_shares(threads, [&](Share share) {
    HWY_DYNAMIC_DISPATCH(predict)(pyramid, features, weights, classes, share);
  });
}

}  // namespace jscd::analog
#endif
