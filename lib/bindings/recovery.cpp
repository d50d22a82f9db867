#include "bindings/arrays.h"
#include "recovery/index_beliefs.h"
#include "recovery/posterior.h"

namespace jscd {
namespace {

py::tuple posterior(const Array<float>& llrs, const Array<float>& values,
                    const Array<float>& centres, const Array<float>& scales) {
  require(llrs.ndim() == 2 && llrs.shape(1) <= kMostWordBits, "words are rows of up to 10 LLRs");
  const Words words{llrs.data(), values.data(), size_t(llrs.shape(0)), int(llrs.shape(1))};
  require(values.size() == 1 << words.bits, "each codeword needs a value");
  require(centres.size() == llrs.shape(0) && scales.size() == llrs.shape(0),
          "each word needs a prior");
  Array<float> means(words.count), deviations(words.count);
  without_gil([&, mean = means.mutable_data(), deviation = deviations.mutable_data()] {
    posterior_means(words, centres.data(), scales.data(), mean, deviation);
  });
  return py::make_tuple(means, deviations);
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
  module.def("expected_blocks", &blocks);
}

}  // namespace jscd
