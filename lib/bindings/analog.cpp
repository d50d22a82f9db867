#include <pybind11/stl.h>

#include "analog/convolution.h"
#include "analog/mixing.h"
#include "analog/scene.h"
#include "analog/similarity.h"
#include "analog/variances.h"
#include "bindings/arrays.h"

namespace jscd {
namespace {

// The planes of sizes and of states.
struct Known {
  explicit Known(InPlace<uint8_t>& planes) : pyramid(pyramid_in(planes)) {
    knowledge = {planes.mutable_data(), planes.mutable_data() + pyramid.size()};
  }

  static Pyramid pyramid_in(const py::array& planes) {
    require(planes.ndim() == 4 && planes.shape(0) == 2, "knowledge is two sets of planes");
    return {int(planes.shape(2)), int(planes.shape(3)), int(planes.shape(1))};
  }

  Pyramid pyramid;
  Knowledge knowledge{};
};

int decompress_knowing(const Array<uint8_t>& bytes, int bit_planes, float step, const Model& model,
                       const Array<int16_t>& logits, InPlace<float>& coefficients,
                       InPlace<uint8_t>& planes) {
  const Known known(planes);
  require(size_t(coefficients.size()) == known.pyramid.size(), "the planes must be of one size");
  const Recalled recalled{logits.data(), size_t(logits.size())};
  return without_gil([&, count = bytes.size(), out = coefficients.mutable_data()] {
    return decompress(known.pyramid, bit_planes, step, model, bytes.data(), count, out,
                      &known.knowledge, recalled);
  });
}

int read_bits_knowing(const Array<uint8_t>& bits, int bit_planes, const Model& model,
                      InPlace<float>& coefficients, InPlace<uint8_t>& planes) {
  const Known known(planes);
  require(size_t(coefficients.size()) == known.pyramid.size(), "the planes must be of one size");
  return without_gil([&, count = bits.size(), out = coefficients.mutable_data()] {
    return read_bits(known.pyramid, bit_planes, model, bits.data(), count, out, &known.knowledge);
  });
}

Array<uint8_t> variance_classes(InPlace<uint8_t>& planes, int threshold,
                                const Array<int16_t>& weights, int threads) {
  require(size_t(weights.size()) == analog::kVarianceWeights, "the weights do not fit the network");
  const Known known(planes);
  Array<uint8_t> classes({planes.shape(1), planes.shape(2), planes.shape(3)});
  without_gil([&, out = classes.mutable_data()] {
    const analog::Features features(known.pyramid, known.knowledge, threshold, threads);
    analog::predict_classes(known.pyramid, features, weights.data(), out, threads);
  });
  return classes;
}

Array<uint8_t> variance_features(InPlace<uint8_t>& planes, int threshold) {
  const Known known(planes);
  const Pyramid& pyramid = known.pyramid;
  Array<uint8_t> values({size_t(analog::kFeatures), pyramid.size()});
  without_gil([&, out = values.mutable_data()] {
    const analog::Features features(pyramid, known.knowledge, threshold);
    for (size_t index = 0; index < pyramid.bands().size(); ++index) {
      const Band& band = pyramid.bands()[index];
      for (int row = 0; row < band.rows; ++row) {
        features.of_row(index, row, pyramid.size(),
                        out + band.origin + size_t(row) * pyramid.cols());
      }
    }
  });
  return values;
}

py::list bands(int channels, int rows, int cols) {
  const Pyramid pyramid(rows, cols, channels);
  py::list places;
  for (const Band& band : pyramid.bands()) {
    const py::ssize_t within = band.origin % pyramid.plane_size();
    const py::ssize_t top = within / cols, left = within % cols;
    places.append(py::make_tuple(band.channel, py::slice(top, top + band.rows, 1),
                                 py::slice(left, left + band.cols, 1)));
  }
  return places;
}

Array<uint32_t> rank(const Array<uint8_t>& classes, size_t count) {
  require(count <= size_t(classes.size()), "there are fewer coefficients than that");
  Array<uint32_t> places(count);
  without_gil([&, size = classes.size(), out = places.mutable_data()] {
    analog::rank(classes.data(), size, count, out);
  });
  return places;
}

void mix(InPlace<float>& values, bool undo) {
  without_gil(
      [&, count = values.size(), at = values.mutable_data()] { analog::mix(at, count, undo); });
}

// For each look, each level.
std::vector<std::vector<Array<float>>> show(const Array<float>& coefficients,
                                            const Array<uint8_t>& classes,
                                            const Array<uint8_t>& pixels,
                                            const Array<float>& errors, const Array<float>& colours,
                                            float unit, std::array<int, 4> place, bool twice) {
  require(coefficients.ndim() == 3 && classes.size() == coefficients.size() &&
              pixels.size() == classes.size() && errors.size() == 256 && colours.size() == 9,
          "the parts of a scene must fit each other");
  const Pyramid pyramid(coefficients.shape(1), coefficients.shape(2), coefficients.shape(0));
  const analog::Tile tile{place[0], place[1], place[2], place[3]};
  for (const int number : place) {
    require(number >= 0 && number % (1 << analog::kSceneLevels) == 0, "a tile is off the grid");
  }
  require(tile.rows && tile.cols && tile.left < pyramid.cols(), "a tile is off the picture");
  std::vector<std::vector<Array<float>>> looks(1 + twice);
  analog::Levels starts[2] = {};
  for (size_t look = 0; look < looks.size(); ++look) {
    for (int level = 0; level < analog::kSceneLevels; ++level) {
      const int rows = place[2 + look] >> (level + 1), cols = place[3 - look] >> (level + 1);
      looks[look].push_back(Array<float>({rows, cols, analog::kSceneChannels}));
      starts[look][level] = looks[look].back().mutable_data();
    }
  }
  const analog::Scene scene{pyramid,       coefficients.data(), classes.data(),
                            pixels.data(), errors.data(),       colours.data(),
                            unit};
  without_gil([&] { analog::show(scene, tile, starts[0], starts[1]); });
  return looks;
}

Array<float> convolve(const Array<float>& image, const Array<float>& weights, bool rectify,
                      const std::optional<Array<float>>& onto) {
  require(image.ndim() == 3 && weights.ndim() == 2,
          "it takes rows by columns by channels, and a matrix");
  const analog::Convolution shape{int(image.shape(0)), int(image.shape(1)), int(image.shape(2)),
                                  int(weights.shape(1)),
                                  weights.shape(0) > image.shape(2) + 1 ? 3 : 1};
  require(weights.shape(0) == shape.side * shape.side * shape.inputs + 1 &&
              shape.outputs % analog::kOutputBlock == 0,
          "the weights do not fit the image");
  Array<float> result({image.shape(0), image.shape(1), weights.shape(1)});
  require(!onto || onto->size() == result.size(), "what it is added to must be of its size");
  without_gil([&, out = result.mutable_data()] {
    analog::convolve(shape, image.data(), weights.data(), rectify, onto ? onto->data() : nullptr,
                     out);
  });
  return result;
}

std::pair<double, double> similarity(const Array<float>& a, const Array<float>& b) {
  require(a.ndim() == 2 && b.ndim() == 2 && a.shape(0) == b.shape(0) && a.shape(1) == b.shape(1) &&
              size_t(std::min(a.shape(0), a.shape(1))) >= analog::kSimilarityWindow,
          "two planes of one size, with room for the window");
  return without_gil([&, height = a.shape(0), width = a.shape(1)] {
    return analog::similarity(a.data(), b.data(), height, width);
  });
}

}  // namespace

void bind_analog(py::module_& module) {
  module.attr("UNIT_CLASS") = analog::kUnitClass;
  module.attr("VARIANCE_LAYERS") =
      py::make_tuple(analog::kFeatures, analog::kFirstUnits, analog::kSecondUnits, 1);
  module.def("decompress_knowing", &decompress_knowing, py::arg(), py::arg(), py::arg(), py::arg(),
             py::arg(), py::arg().noconvert(), py::arg().noconvert());
  module.def("read_bits_knowing", &read_bits_knowing, py::arg(), py::arg(), py::arg(),
             py::arg().noconvert(), py::arg().noconvert());
  module.def("variance_classes", &variance_classes, py::arg().noconvert(), py::arg(), py::arg(),
             py::arg());
  module.def("variance_features", &variance_features, py::arg().noconvert(), py::arg());
  module.attr("SCENE_CHANNELS") = analog::kSceneChannels;
  module.def("show", &show);
  module.def("convolve", &convolve);
  module.def("similarity", &similarity);
  module.def("bands", &bands);
  module.def("rank", &rank);
  module.def("mix", &mix, py::arg().noconvert(), py::arg());
}

}  // namespace jscd
