#include "bindings/arrays.h"
#include "joint/apri_sova.h"
#include "joint/beam.h"

namespace jscd {
namespace {

// Returns the table entry that each bit was an answer to, or -1.
Array<int8_t> feed(Parser& parser, const Array<uint8_t>& bits) {
  Array<int8_t> entries(bits.size());
  without_gil([&, count = bits.size(), out = entries.mutable_data()] {
    for (py::ssize_t i = 0; i < count; ++i) {
      out[i] = table_entry(parser);
      parser.answer(bits.data()[i] & 1);
    }
  });
  return entries;
}

Array<uint8_t> apri(Parser& parser, const rcpc::Trellis& trellis, const Array<float>& tables) {
  require(tables.size() == kTableEntries, "the tables hold 24 probabilities");
  return to_array(without_gil([&] { return apri_search(trellis, parser, tables.data()); }));
}

py::tuple beam(Parser& parser, const rcpc::Trellis& trellis, const Model& model, size_t width,
               size_t trusted) {
  require(width > 0, "a beam needs a path");
  const rcpc::Found found =
      without_gil([&] { return beam_search(trellis, parser, model, width, trusted); });
  return py::make_tuple(to_array(found.packet), found.rank);
}

}  // namespace

void bind_joint(py::module_& module) {
  py::class_<Parser>(module, "Parser")
      .def(py::init([](int rows, int cols, int channels, int planes) {
        return Parser(Pyramid(rows, cols, channels), planes);
      }))
      .def("feed", &feed)
      .def("apri_search", &apri)
      .def("beam_search", &beam);
}

}  // namespace jscd
