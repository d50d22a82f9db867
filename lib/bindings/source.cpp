#include "bindings/arrays.h"
#include "source/compressed.h"
#include "source/spiht.h"
#include "source/trainer.h"
#include "source/wavelet.h"

namespace jscd {
namespace {

Pyramid pyramid_of(const py::array& planes) {
  require(planes.ndim() == 3, "coefficients must be channels by rows by columns");
  return {int(planes.shape(1)), int(planes.shape(2)), int(planes.shape(0))};
}

Array<float> analyse_pixels(const Array<uint8_t>& pixels) {
  require(pixels.ndim() == 3, "pixels must be rows by columns by channels");
  const Pyramid pyramid(pixels.shape(0), pixels.shape(1), pixels.shape(2));
  Array<float> planes({pixels.shape(2), pixels.shape(0), pixels.shape(1)});
  without_gil([&, out = planes.mutable_data()] { analyse(pyramid, pixels.data(), out); });
  return planes;
}

Array<uint8_t> synthesise_pixels(InPlace<float>& planes) {
  const Pyramid pyramid = pyramid_of(planes);
  Array<uint8_t> pixels({planes.shape(1), planes.shape(2), planes.shape(0)});
  without_gil([&, in = planes.mutable_data(), out = pixels.mutable_data()] {
    synthesise(pyramid, in, out);
  });
  return pixels;
}

void turn(InPlace<float>& planes, const Array<float>& matrix) {
  require(planes.ndim() == 3 && planes.shape(0) == 3 && matrix.size() == 9,
          "three planes are turned by a 3x3 matrix");
  without_gil([&, size = planes.size() / 3, at = planes.mutable_data()] {
    turn_colours(at, size, matrix.data());
  });
}

double energy(const Array<float>& planes) {
  const size_t cols = pyramid_of(planes).cols(), size = planes.size();
  double sum = 0;
  for (size_t at = 0; at < size; at += cols) sum += energy_of(planes.data() + at, cols);
  return sum;
}

py::tuple to_tuple(const Embedded& stream) {
  return py::make_tuple(to_array(stream.data), stream.planes, to_array(stream.gains));
}

py::tuple encode_plain(const Array<float>& planes, size_t most_bits, size_t piece_bits) {
  require(piece_bits > 0, "a piece needs at least one bit");
  const Pyramid pyramid = pyramid_of(planes);
  return to_tuple(
      without_gil([&] { return spiht_encode(pyramid, planes.data(), most_bits, piece_bits); }));
}

void decode_plain(const Array<uint8_t>& bits, int bit_planes, InPlace<float>& planes) {
  const Pyramid pyramid = pyramid_of(planes);
  without_gil([&, count = bits.size(), out = planes.mutable_data()] {
    spiht_decode(pyramid, bit_planes, bits.data(), count, out);
  });
}

py::tuple encode_compressed(const Array<float>& planes, float step, const Model& model,
                            size_t most_bytes, int last, bool keeps_logits) {
  require(step > 0 && last >= kNoPlane && last < kMostPlanes,
          "the step or the last plane is out of range");
  const Pyramid pyramid = pyramid_of(planes);
  const Compressed stream = without_gil([&] {
    return compress(pyramid, planes.data(), step, model, most_bytes, last, keeps_logits);
  });
  return py::make_tuple(to_tuple(stream), to_array(stream.sorted_by), to_array(stream.logits));
}

void decode_compressed(const Array<uint8_t>& bytes, int bit_planes, float step, const Model& model,
                       InPlace<float>& planes) {
  const Pyramid pyramid = pyramid_of(planes);
  without_gil([&, count = bytes.size(), out = planes.mutable_data()] {
    decompress(pyramid, bit_planes, step, model, bytes.data(), count, out);
  });
}

Model make_model(const Array<int8_t>& rows, const Array<int16_t>& outputs) {
  return {{rows.data(), rows.data() + rows.size()},
          {outputs.data(), outputs.data() + outputs.size()}};
}

void add_examples(Trainer& trainer, const Array<float>& planes, float step, size_t answers,
                  double share, const Model* guide, int last) {
  const Pyramid pyramid = pyramid_of(planes);
  without_gil([&] { trainer.add(pyramid, planes.data(), step, answers, share, guide, last); });
}

}  // namespace

void bind_source(py::module_& module) {
  module.attr("MOST_PLANES") = kMostPlanes;
  module.attr("NO_PLANE") = kNoPlane;
  module.attr("SPIHT_STEP") = kSpihtStep;
  module.def("analyse", &analyse_pixels);
  module.def("synthesise", &synthesise_pixels, py::arg().noconvert());
  module.def("turn_colours", &turn, py::arg().noconvert(), py::arg());
  module.def("energy", &energy);
  module.def("spiht_encode", &encode_plain);
  module.def("spiht_decode", &decode_plain, py::arg(), py::arg(), py::arg().noconvert());
  module.def("compress", &encode_compressed);
  module.def("decompress", &decode_compressed, py::arg(), py::arg(), py::arg(), py::arg(),
             py::arg().noconvert());

  py::class_<Model> model(module, "Model");
  model.def(py::init(&make_model));
  model.attr("ROWS") = Model::kRows;
  model.attr("HEADS") = int(kHeads);
  model.attr("WIDTHS") = py::make_tuple(kNarrow, kWide);
  model.def_static("largest_output", &Model::largest_output);
  model.attr("ROW_UNIT") = Model::kRowUnit;
  model.attr("OUTPUT_UNIT") = Model::kOutputUnit;

  py::class_<Trainer>(module, "Trainer")
      .def(py::init<uint64_t, int>())
      .def("forget_examples", &Trainer::forget_examples)
      .def("add", &add_examples)
      .def("epoch", &Trainer::epoch, py::call_guard<ReleasedGil>())
      .def("rows", [](const Trainer& trainer) { return to_array(trainer.rows()); })
      .def("outputs", [](const Trainer& trainer) { return to_array(trainer.outputs()); });
}

}  // namespace jscd
