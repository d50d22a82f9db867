#include "bindings/arrays.h"
#include "modem/burst.h"
#include "modem/level.h"
#include "modem/resampler.h"

namespace jscd {
namespace {

using modem::Burst;
using modem::Complex;

modem::Known known_of(const Array<Complex>& symbols) {
  require(symbols.size() > 0 && symbols.size() % modem::kBlock == 0,
          "a frame is whole blocks of 32 symbols");
  return {symbols.data(), size_t(symbols.size())};
}

Burst make_burst(const Array<Complex>& samples, double start, double clock, double frequency,
                 double drift) {
  return {samples.data(), size_t(samples.size()), {start, clock, frequency, drift}};
}

Array<Complex> centred(const Array<Complex>& samples) {
  Array<Complex> result(samples.size());
  without_gil([&, count = samples.size(), out = result.mutable_data()] {
    modem::centre_and_level(samples.data(), count, out);
  });
  return result;
}

Array<Complex> resample(const Array<Complex>& samples, int64_t origin, const Array<float>& bank,
                        double step, int64_t first) {
  require(bank.ndim() == 2 && bank.size() > 0 && bank.shape(1) % (2 * modem::kTapGroup) == 0,
          "the bank must be rows of whole groups of taps");
  const modem::Polyphase filter{bank.data(), size_t(bank.shape(0)), size_t(bank.shape(1)) / 2,
                                step};
  const int64_t inputs = samples.size() - int64_t(filter.taps - 1);
  require(step > 0 && origin >= 0 && inputs >= 0 && first == filter.outputs_within(origin),
          "the samples must go on from the last output");
  Array<Complex> result(filter.outputs_within(origin + inputs) - first);
  without_gil([&, count = result.size(), out = result.mutable_data()] {
    filter.run(samples.data(), origin, first, count, out);
  });
  return result;
}

float search(Burst& burst, const Array<Complex>& symbols, bool wide) {
  return without_gil([&, known = known_of(symbols)] { return burst.search(known, wide); });
}

void estimate(Burst& burst, const Array<Complex>& symbols) {
  without_gil([&, known = known_of(symbols)] { burst.estimate(known); });
}

void refine(Burst& burst, const Array<Complex>& symbols, bool qpsk, int rounds) {
  without_gil([&, known = known_of(symbols)] { burst.refine(known, qpsk, rounds); });
}

void equalise(Burst& burst, const Array<Complex>& taps) {
  burst.equalise({taps.data(), taps.data() + taps.size()});
}

py::tuple sync_of(const Burst& burst) {
  const modem::Sync& sync = burst.sync();
  return py::make_tuple(sync.start, sync.clock, sync.frequency, sync.drift);
}

}  // namespace

void bind_modem(py::module_& module) {
  module.attr("ROLL_OFF") = modem::kRollOff;
  module.attr("TAP_GROUP") = modem::kTapGroup;
  module.def("resample", &resample);
  module.def("centre_and_level", &centred);
  py::class_<Burst>(module, "Burst")
      .def(py::init(&make_burst))
      .def("search", &search)
      .def("estimate", &estimate)
      .def("refine", &refine)
      .def("equalise", &equalise)
      .def("sync", &sync_of)
      .def("snr", &Burst::snr)
      .def("symbol_snrs", [](const Burst& burst) { return to_array(burst.symbol_snrs()); })
      .def("weighted_symbols",
           [](const Burst& burst) { return to_array(burst.weighted_symbols()); });
}

}  // namespace jscd
