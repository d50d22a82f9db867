#include "bindings/arrays.h"
#include "modem/aliases.h"
#include "modem/burst.h"
#include "modem/conditioning.h"
#include "modem/resampler.h"
#include "modem/tones.h"
#include "modem/weighing.h"

namespace jscd {
namespace {

using modem::Burst;
using modem::Complex;

modem::Known known_of(const Array<Complex>& symbols) {
  require(symbols.size() > 0 && symbols.size() % modem::kBlock == 0,
          "a frame is whole blocks of 32 symbols");
  return {symbols.data(), size_t(symbols.size())};
}

// From the bits in a symbol, or 0 for any values.
modem::Data data_of(int bits) {
  return bits == 1 ? modem::Data::kBpsk : bits == 2 ? modem::Data::kQpsk : modem::Data::kAny;
}

Burst make_burst(const Array<Complex>& samples, double start, double clock, double frequency,
                 double drift, bool gmsk) {
  return {samples.data(),
          size_t(samples.size()),
          {start, clock, frequency, drift},
          gmsk ? modem::Pulse::kGmsk : modem::Pulse::kRootRaisedCosine};
}

void blank(InPlace<Complex>& samples) {
  without_gil(
      [count = samples.size(), at = samples.mutable_data()] { modem::blank_impulses(at, count); });
}

double level(InPlace<Complex>& samples) {
  return modem::level(samples.mutable_data(), samples.size());
}

void mix_down(const Array<Complex>& samples, double frequency, InPlace<Complex>& mixed) {
  require(mixed.size() == samples.size(), "the result needs a place for each sample");
  without_gil([&, count = samples.size(), out = mixed.mutable_data()] {
    modem::mix_down(samples.data(), count, frequency, out);
  });
}

Array<Complex> resample(const Array<Complex>& samples, int64_t origin, const Array<float>& bank,
                        double start, double step, int64_t first) {
  require(bank.ndim() == 2 && bank.size() > 0 && bank.shape(1) % (2 * modem::kTapGroup) == 0,
          "the bank must be rows of whole groups of taps");
  const modem::Polyphase filter{bank.data(), size_t(bank.shape(0)), size_t(bank.shape(1)) / 2,
                                start, step};
  const int64_t inputs = samples.size() - int64_t(filter.taps - 1);
  require(start >= 0 && step > 0 && origin >= 0 && inputs >= 0 &&
              first == filter.outputs_within(origin),
          "the samples must go on from the last output");
  Array<Complex> result(filter.outputs_within(origin + inputs) - first);
  without_gil([&, count = result.size(), out = result.mutable_data()] {
    filter.run(samples.data(), origin, first, count, out);
  });
  return result;
}

float search(Burst& burst, const Array<Complex>& symbols, double frequency, double drift,
             double pivot, int clock_steps) {
  return without_gil([&, known = known_of(symbols)] {
    return burst.search(known, {frequency, drift, pivot}, clock_steps);
  });
}

modem::Known known_to(const Burst& burst, const Array<Complex>& symbols) {
  require(size_t(symbols.size()) == burst.snrs().size() * modem::kBlock, "refine the frame first");
  return known_of(symbols);
}

// The evidence that each block is in place.
Array<float> judge(const Burst& burst, const Array<Complex>& symbols, int bits) {
  const auto evidence = without_gil(
      [&, known = known_to(burst, symbols)] { return burst.evidence(known, data_of(bits)); });
  std::vector<float> in_place(evidence.size());
  for (size_t i = 0; i < evidence.size(); ++i) in_place[i] = evidence[i].in_place;
  return to_array(in_place);
}

py::tuple weigh(const Burst& burst, const Array<Complex>& symbols, int bits, size_t head,
                const Array<float>& least) {
  require(head <= size_t(symbols.size()), "a frame is no shorter than its head");
  const std::vector<float> least_doubts(least.data(), least.data() + least.size());
  const auto result = without_gil([&, known = known_to(burst, symbols)] {
    return modem::weigh(burst, known, data_of(bits), head, least_doubts);
  });
  return py::make_tuple(to_array(result.symbols), to_array(result.usable), to_array(result.snrs),
                        to_array(result.doubts));
}

py::tuple echoes(const Array<Complex>& weighted, const Array<Complex>& symbols, size_t reach) {
  require(weighted.size() == symbols.size(), "each symbol is known or zero");
  const modem::Echoes found = modem::echoes(weighted.data(), known_of(symbols), reach);
  return py::make_tuple(to_array(found.sums), found.noise);
}

Array<int> steady_tones(const Array<Complex>& samples) {
  return to_array(without_gil(
      [&, count = samples.size()] { return modem::steady_tones(samples.data(), count); }));
}

void start_from(Burst& burst, double start, double clock, double frequency, double drift) {
  burst.start_from({start, clock, frequency, drift});
}

void estimate(Burst& burst, const Array<Complex>& symbols) {
  without_gil([&, known = known_of(symbols)] { burst.estimate(known); });
}

void refine(Burst& burst, const Array<Complex>& symbols, int bits, int rounds) {
  without_gil([&, known = known_of(symbols)] { burst.refine(known, data_of(bits), rounds); });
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
  module.attr("BLOCK") = modem::kBlock;
  module.attr("BLANKING_BLOCK") = modem::kBlankingBlock;
  module.attr("MOST_ALIAS") = modem::kMostAlias;
  module.attr("TONE_BINS") = modem::kToneBins;
  module.def("steady_tones", &steady_tones);
  module.def("echoes", &echoes);
  module.def("blank_impulses", &blank, py::arg().noconvert());
  module.def("level", &level, py::arg().noconvert());
  module.def("mix_down", &mix_down, py::arg(), py::arg(), py::arg().noconvert());
  py::class_<Burst>(module, "Burst")
      .def(py::init(&make_burst))
      .def("search", &search)
      .def("estimate", &estimate)
      .def("refine", &refine)
      .def("equalise", &equalise)
      .def("sync", &sync_of)
      .def("start_from", &start_from)
      .def("confine", &Burst::confine)
      .def("judge", &judge)
      .def("weigh", &weigh)
      .def("weighted_symbols",
           [](const Burst& burst) { return to_array(burst.weighted_symbols()); });
}

}  // namespace jscd
