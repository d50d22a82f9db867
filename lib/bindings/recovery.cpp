#include <pybind11/stl.h>

#include "bindings/arrays.h"
#include "recovery/index_beliefs.h"
#include "recovery/posterior.h"

namespace jscd {
namespace {

py::tuple posterior(const Array<float>& ones, const Array<float>& values,
                    const Array<float>& centres, const Array<float>& scales) {
  require(ones.ndim() == 2 && ones.shape(1) <= kMostWordBits, "words are rows of up to 10 bits");
  const Words words{ones.data(), values.data(), size_t(ones.shape(0)), int(ones.shape(1))};
  require(values.size() == 1 << words.bits, "each codeword needs a value");
  require(centres.size() == ones.shape(0) && scales.size() == ones.shape(0),
          "each word needs a prior");
  Array<float> means(words.count), deviations(words.count);
  without_gil([&, mean = means.mutable_data(), deviation = deviations.mutable_data()] {
    posterior_means(words, centres.data(), scales.data(), mean, deviation);
  });
  return py::make_tuple(means, deviations);
}

// Of views into padded planes, without the copies and temporaries that numpy would make.
Array<float> weighted_sum(const std::vector<py::array_t<float>>& views, const Array<float>& gains) {
  require(!views.empty() && size_t(gains.size()) == views.size(), "each plane needs a gain");
  std::vector<Plane> planes;
  for (const auto& view : views) {
    require(view.ndim() == 2 && view.strides(1) == sizeof(float) &&
                view.shape(0) == views[0].shape(0) && view.shape(1) == views[0].shape(1),
            "the planes must have one shape and unbroken rows");
    planes.push_back({view.data(), view.strides(0) / py::ssize_t(sizeof(float))});
  }
  const py::ssize_t rows = views[0].shape(0), cols = views[0].shape(1);
  Array<float> sum({rows, cols});
  without_gil([&, out = sum.mutable_data()] { add_planes(planes, gains.data(), rows, cols, out); });
  return sum;
}

Array<float> blocks(const Array<float>& llrs, const Array<float>& codewords,
                    const Array<float>& prior, const Array<float>& affinities, int sweeps) {
  require(llrs.ndim() == 3 && llrs.shape(2) == kIndexBits, "LLRs must be rows by columns by 8");
  require(codewords.size() == kCodewords * kBlockPixels && prior.size() == kCodewords &&
              affinities.size() == 4 * kCodewords * kCodewords && sweeps > 0,
          "the codebook has the wrong shape");
  const py::ssize_t rows = llrs.shape(0), cols = llrs.shape(1);
  Array<float> expected({rows, cols, py::ssize_t(kBlockPixels)});
  without_gil([&, out = expected.mutable_data()] {
    expected_blocks({codewords.data(), prior.data(), affinities.data()}, llrs.data(), rows, cols,
                    sweeps, out);
  });
  return expected;
}

}  // namespace

void bind_recovery(py::module_& module) {
  module.attr("MOST_WORD_BITS") = kMostWordBits;
  module.def("posterior_means", &posterior);
  module.def("weighted_sum", &weighted_sum);
  module.def("expected_blocks", &blocks);
}

}  // namespace jscd
