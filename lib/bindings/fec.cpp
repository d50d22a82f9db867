#include <pybind11/stl.h>

#include <optional>

#include "bindings/arrays.h"
#include "fec/crc.h"
#include "fec/ldpc.h"
#include "fec/matcher.h"
#include "fec/packet_search.h"
#include "fec/repeated_bits.h"
#include "fec/scatter.h"
#include "fec/trellis.h"
#include "fec/viterbi.h"
#include "random.h"

namespace jscd {
namespace {

// Signed, since a 32-bit NumPy takes no unsigned indices.
Array<int32_t> permutation(uint32_t size, uint64_t seed) {
  Array<int32_t> order(size);
  without_gil([&, out = reinterpret_cast<uint32_t*>(order.mutable_data())] {
    fill_permutation(out, size, seed);
  });
  return order;
}

template <class T, bool kUndo>
Array<T> scattered(const Array<T>& values, size_t first, size_t count) {
  require(first + count <= size_t(values.size()), "that part lies beyond the end");
  Array<T> result(count);
  without_gil([&, size = values.size(), out = result.mutable_data()] {
    scatter(values.data(), size, kUndo, first, count, out);
  });
  return result;
}

Array<int16_t> score_repeats(const Array<int8_t>& signs, const Array<uint32_t>& places,
                             size_t count) {
  require(places.ndim() == 3 && places.shape(1) == 2 && places.size() > 0,
          "places must be steps by 2 by copies");
  require(*std::max_element(places.data(), places.data() + places.size()) + count <=
              size_t(signs.size()),
          "a place lies beyond the signs");
  Array<int16_t> scores(count);
  without_gil([&, steps = places.shape(0), copies = places.shape(2), out = scores.mutable_data()] {
    repeat_scores(signs.data(), count, places.data(), steps, copies, out);
  });
  return scores;
}

Array<uint16_t> crc_rows(const Array<uint8_t>& bits) {
  require(bits.ndim() == 2, "packets must be rows");
  Array<uint16_t> crcs(bits.shape(0));
  without_gil([&, out = crcs.mutable_data()] {
    for (py::ssize_t row = 0; row < bits.shape(0); ++row) {
      out[row] = crc16(bits.data() + row * bits.shape(1), bits.shape(1));
    }
  });
  return crcs;
}

Array<uint8_t> rcpc_encode(const Array<uint8_t>& bits, int rate) {
  require(bits.ndim() == 2, "packets must be rows");
  const py::ssize_t length = rcpc::coded_length(bits.shape(1), rate);
  Array<uint8_t> coded({bits.shape(0), length});
  without_gil([&, out = coded.mutable_data()] {
    for (py::ssize_t row = 0; row < bits.shape(0); ++row) {
      rcpc::encode(bits.data() + row * bits.shape(1), bits.shape(1), rate, out + row * length);
    }
  });
  return coded;
}

template <class Out, void (*kDecode)(const rcpc::Packets&, Out*)>
Array<Out> rcpc_decode(const Array<float>& llrs, size_t bits, int rate,
                       const std::optional<Array<float>>& priors) {
  require(llrs.ndim() == 2 && size_t(llrs.shape(1)) == rcpc::coded_length(bits, rate),
          "each row of LLRs must be one coded packet");
  const size_t count = llrs.shape(0);
  require(!priors || size_t(priors->size()) == count * bits, "each bit needs one prior");
  Array<Out> decoded({count, bits});
  if (!decoded.size()) return decoded;
  without_gil([&, out = decoded.mutable_data()] {
    kDecode({llrs.data(), priors ? priors->data() : nullptr, count, bits, rate}, out);
  });
  return decoded;
}

py::tuple list_decode(const rcpc::Trellis& trellis, size_t list_size) {
  const rcpc::Found found = without_gil([&] { return rcpc::list_decode(trellis, list_size); });
  return py::make_tuple(to_array(found.packet), found.rank);
}

rcpc::Trellis make_trellis(const Array<float>& llrs, size_t bits, int rate) {
  require(bits > kCrcBits, "a packet must be longer than its CRC");
  require(size_t(llrs.size()) == rcpc::coded_length(bits, rate),
          "the LLRs must be one coded packet");
  return without_gil([&] { return rcpc::Trellis(llrs.data(), bits, rate); });
}

Array<uint8_t> ldpc_encode(const Array<uint8_t>& bits, size_t symbols, bool low_rate) {
  const ldpc::Code code(bits.size(), symbols, low_rate);
  Array<uint8_t> coded(symbols);
  without_gil([&, out = coded.mutable_data()] { code.encode(bits.data(), out); });
  return coded;
}

py::tuple ldpc_decode(const Array<float>& llrs, size_t count, bool low_rate) {
  const ldpc::Code code(count, llrs.size(), low_rate);
  std::vector<uint8_t> bits(count);
  const bool holds = without_gil([&] { return code.decode(llrs.data(), bits.data()); });
  return py::make_tuple(to_array(bits), holds);
}

Array<uint8_t> match(const matcher::Composition& counts, const Array<uint8_t>& bytes) {
  return to_array(without_gil([&] { return matcher::match(counts, bytes.data(), bytes.size()); }));
}

Array<uint8_t> unmatch(const matcher::Composition& counts, const Array<uint8_t>& levels,
                       size_t size) {
  return to_array(
      without_gil([&] { return matcher::unmatch(counts, levels.data(), levels.size(), size); }));
}

auto packets_in(const Array<uint8_t>& bytes) {
  return without_gil([&] { return find_packets(bytes.data(), bytes.size()); });
}

}  // namespace

void bind_fec(py::module_& module) {
  module.def("permutation", &permutation);
  module.def("scatter", &scattered<uint8_t, false>);
  module.def("scatter", &scattered<float, false>);
  module.def("gather", &scattered<float, true>);
  module.def("repeat_scores", &score_repeats);
  module.def("find_packets", &packets_in);
  module.def("crc16", &crc_rows);
  module.def("rcpc_length", &rcpc::coded_length);
  module.def("rcpc_encode", &rcpc_encode);
  module.def("viterbi", &rcpc_decode<uint8_t, rcpc::viterbi>);
  module.def("sova", &rcpc_decode<float, rcpc::sova>);
  module.def("list_decode", &list_decode);
  module.def("matcher_capacity", &matcher::capacity);
  module.def("match", &match);
  module.def("unmatch", &unmatch);
  module.def("ldpc_encode", &ldpc_encode);
  module.def("ldpc_decode", &ldpc_decode);
  py::class_<rcpc::Trellis>(module, "Trellis").def(py::init(&make_trellis));
}

}  // namespace jscd
