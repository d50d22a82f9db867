// A 3x3 filter is run as Winograd's F(4x4, 3x3), which needs a quarter of the products:
// Y = At [(G g Gt) . (Bt d B)] A for a 6x6 patch d. The matrices are those of Lavin and Gray,
// "Fast algorithms for convolutional neural networks", 2016.
#include "analog/convolution.h"

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analog/convolution.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::analog::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(kOutputBlock, HWY_LANES(float));
constexpr hn::CappedTag<float, kLanes> kTag;
using Vector = hn::Vec<decltype(kTag)>;

// Twelve sums at a time leave AVX2 four registers for the rest.
constexpr size_t kVectors = kLanes < kOutputBlock ? 2 : 1, kRows = 12 / kVectors;
constexpr size_t kWidth = kVectors * kLanes;
constexpr size_t kTile = 4, kPatch = kTile + 2, kTerms = kPatch * kPatch;

// kRows by `depth` values, times `depth` by kWidth weights.
HWY_INLINE void multiply(const float* values, size_t depth, const float* weights, float* products) {
  Vector sums[kRows * kVectors];
  for (Vector& sum : sums) sum = hn::Zero(kTag);
  for (size_t tap = 0; tap < depth; ++tap, weights += kWidth) {
    HWY_UNROLL(12)
    for (size_t i = 0; i < kRows * kVectors; ++i) {
      sums[i] = hn::MulAdd(hn::Set(kTag, values[i / kVectors * depth + tap]),
                           hn::LoadU(kTag, weights + i % kVectors * kLanes), sums[i]);
    }
  }
  HWY_UNROLL(12)
  for (size_t i = 0; i < kRows * kVectors; ++i) hn::StoreU(sums[i], kTag, products + i * kLanes);
}

template <class V>
HWY_INLINE V plus(V sum, float factor, V term) {
  return hn::MulAdd(hn::Set(hn::DFromV<V>(), factor), term, sum);
}

// Each of these multiplies a row or a column of a patch in place: by G, by Bt and by At.
HWY_INLINE void spread_filter(Vector* g, size_t step) {
  const Vector a = g[0], b = g[step], c = g[2 * step], zero = hn::Zero(kTag);
  const Vector even = plus(zero, -1.0F / 6, a + c), odd = plus(plus(zero, 4, c), 1, a);
  g[0] = plus(zero, 0.25F, a);
  g[step] = plus(even, -1.0F / 6, b), g[2 * step] = plus(even, 1.0F / 6, b);
  g[3 * step] = plus(zero, 1.0F / 24, plus(odd, 2, b));
  g[4 * step] = plus(zero, 1.0F / 24, plus(odd, -2, b));
  g[5 * step] = c;
}

template <class V>
HWY_INLINE void spread_patch(V* d, size_t step) {
  const V b = d[step], c = d[2 * step], e = d[3 * step], f = d[4 * step];
  const V even = plus(f, -4, c), odd = plus(e, -4, b);
  d[0] = plus(plus(f, -5, c), 4, d[0]);
  d[step] = even + odd, d[2 * step] = even - odd;
  d[3 * step] = plus(f - c, 2, e - b), d[4 * step] = plus(f - c, -2, e - b);
  d[5 * step] = plus(plus(d[5 * step], -5, e), 4, b);
}

HWY_INLINE void gather(Vector* m, size_t step) {
  const Vector near = m[step] + m[2 * step], near_odd = m[step] - m[2 * step];
  const Vector far = m[3 * step] + m[4 * step], far_odd = m[3 * step] - m[4 * step];
  m[0] = m[0] + near + far;
  m[step] = plus(near_odd, 2, far_odd);
  m[2 * step] = plus(near, 4, far);
  m[3 * step] = plus(near_odd, 8, far_odd) + m[5 * step];
}

class Layer {
 public:
  Layer(const Convolution& shape, const float* weights, bool rectify, const float* onto)
      : shape_(shape),
        inputs_(shape.inputs),
        outputs_(shape.outputs),
        terms_(shape.side == 1 ? 1 : kTerms),
        least_(rectify ? 0 : -hwy::HighestValue<float>()),
        biases_(weights + inputs_ * outputs_ * shape.side * shape.side),
        onto_(onto),
        weights_(hwy::AllocateAligned<float>(terms_ * inputs_ * outputs_ + 1)),
        values_(terms_ * kRows * inputs_),
        zeros_(inputs_) {
    for (size_t input = 0; input < inputs_; ++input) {
      for (size_t output = 0; output < outputs_; output += kLanes) prepare(weights, input, output);
    }
  }

  void run_pointwise(const float* image, float* result) {
    const size_t pixels = size_t(shape_.rows) * shape_.cols;
    for (size_t first = 0; first < pixels; first += kRows) {
      const size_t count = std::min(kRows, pixels - first);
      const float *from = image + first * inputs_, least = least_;
      std::transform(from, from + count * inputs_, values_.begin(),
                     [least](float value) { return std::max(value, least); });
      for (size_t output = 0; output < outputs_; output += kWidth) {
        multiply_terms(output);
        for (size_t i = 0; i < count * kVectors; ++i) {
          const size_t channel = output + i % kVectors * kLanes;
          put(hn::LoadU(kTag, products_ + i * kLanes) + hn::LoadU(kTag, biases_ + channel),
              (first + i / kVectors) * outputs_ + channel, result);
        }
      }
    }
  }

  void run_tiles(const float* image, float* result) {
    const size_t across = (shape_.cols + kTile - 1) / kTile;
    const size_t tiles = across * ((shape_.rows + kTile - 1) / kTile);
    for (size_t first = 0; first < tiles; first += kRows) {
      const size_t count = std::min(kRows, tiles - first);
      Corner corners[kRows];
      for (size_t i = 0; i < count; ++i) {
        corners[i] = {(first + i) / across * kTile, (first + i) % across * kTile};
        if (inputs_ >= kLanes)
          load_patch(kTag, image, corners[i], &values_[i * inputs_]);
        else
          load_patch(hn::CappedTag<float, 1>(), image, corners[i], &values_[i * inputs_]);
      }
      for (size_t output = 0; output < outputs_; output += kWidth) {
        multiply_terms(output);
        for (size_t i = 0; i < count * kVectors; ++i) {
          store_tile(products_ + i * kLanes, corners[i / kVectors], output + i % kVectors * kLanes,
                     result);
        }
      }
    }
  }

 private:
  struct Corner {
    size_t row, col;
  };

  [[nodiscard]] bool holds(size_t row, size_t col) const {
    return row < size_t(shape_.rows) && col < size_t(shape_.cols);
  }

  HWY_INLINE void put(Vector sums, size_t at, float* result) const {
    hn::StoreU(onto_ ? sums + hn::LoadU(kTag, onto_ + at) : sums, kTag, result + at);
  }

  // Stored in the order in which multiply_terms() reads them.
  void prepare(const float* weights, size_t input, size_t output) {
    Vector filter[kTerms];
    const size_t side = shape_.side;
    for (size_t i = 0; i < side * side; ++i) {
      filter[i / side * kPatch + i % side] =
          hn::LoadU(kTag, weights + (i * inputs_ + input) * outputs_ + output);
    }
    if (side > 1) {
      for (size_t row = 0; row < 3; ++row) spread_filter(filter + row * kPatch, 1);
      for (size_t col = 0; col < kPatch; ++col) spread_filter(filter + col, kPatch);
    }
    for (size_t term = 0; term < terms_; ++term) {
      const size_t line = (output / kWidth * terms_ + term) * inputs_ + input;
      hn::StoreU(filter[term], kTag, &weights_[line * kWidth + output % kWidth]);
    }
  }

  template <class Tag>
  void load_patch(Tag tag, const float* image, Corner corner, float* values) const {
    const float* pixels[kTerms];
    for (size_t i = 0; i < kTerms; ++i) {
      const size_t row = corner.row + i / kPatch - 1, col = corner.col + i % kPatch - 1;
      pixels[i] = holds(row, col) ? image + (row * shape_.cols + col) * inputs_ : zeros_.data();
    }
    const size_t lanes = hn::Lanes(tag), inputs = inputs_;
    const auto least = hn::Set(tag, least_);
    for (size_t next = 0; next < inputs; next += lanes) {
      const size_t input = std::min(next, inputs - lanes);  // the last may overlap
      hn::Vec<Tag> patch[kTerms];
      for (size_t row = 0; row < kTerms; row += kPatch) {
        HWY_UNROLL(6)
        for (size_t i = row; i < row + kPatch; ++i)
          patch[i] = hn::Max(hn::LoadU(tag, pixels[i] + input), least);
        spread_patch(patch + row, 1);
      }
      for (size_t col = 0; col < kPatch; ++col) {
        spread_patch(patch + col, kPatch);
        HWY_UNROLL(6)
        for (size_t i = col; i < col + kTerms; i += kPatch)
          hn::StoreU(patch[i], tag, values + i * kRows * inputs + input);
      }
    }
  }

  void multiply_terms(size_t output) {
    for (size_t term = 0; term < terms_; ++term) {
      multiply(&values_[term * kRows * inputs_], inputs_,
               &weights_[(output * terms_ + term * kWidth) * inputs_],
               products_ + term * kRows * kWidth);
    }
  }

  void store_tile(const float* products, Corner corner, size_t output, float* result) const {
    Vector tile[kTerms];
    for (size_t col = 0; col < kPatch; ++col) {
      HWY_UNROLL(6)
      for (size_t i = col; i < col + kTerms; i += kPatch)
        tile[i] = hn::LoadU(kTag, products + i * kRows * kWidth);
      gather(tile + col, kPatch);
    }
    const Vector bias = hn::LoadU(kTag, biases_ + output);
    for (size_t row = 0; row < kTile; ++row) {
      gather(tile + row * kPatch, 1);
      for (size_t col = 0; col < kTile && holds(corner.row + row, corner.col + col); ++col) {
        const size_t pixel = (corner.row + row) * shape_.cols + corner.col + col;
        put(tile[row * kPatch + col] + bias, pixel * outputs_ + output, result);
      }
    }
  }

  HWY_ALIGN float products_[kTerms * kRows * kWidth] = {};
  Convolution shape_;
  size_t inputs_, outputs_, terms_;
  float least_;
  const float *biases_, *onto_;
  hwy::AlignedFreeUniquePtr<float[]> weights_;
  std::vector<float> values_, zeros_;
};

void run_layer(const Convolution& shape, const float* image, const float* weights, bool rectify,
               const float* onto, float* result) {
  Layer layer(shape, weights, rectify, onto);
  if (shape.side == 1)
    layer.run_pointwise(image, result);
  else
    layer.run_tiles(image, result);
}

}  // namespace jscd::analog::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::analog {

HWY_EXPORT(run_layer);

void convolve(const Convolution& shape, const float* image, const float* weights, bool rectify,
              const float* onto, float* result) {
  HWY_DYNAMIC_DISPATCH(run_layer)(shape, image, weights, rectify, onto, result);
}

}  // namespace jscd::analog
#endif
