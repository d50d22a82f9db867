// The sender's kernels as a filter: a name and numbers as arguments, arrays on standard input,
// the result on standard output.
#include <cstdio>
#include <string>
#include <vector>

#include "analog/mixing.h"
#include "analog/variances.h"
#include "fec/ldpc.h"
#include "fec/rcpc.h"
#include "random.h"
#include "source/compressed.h"
#include "source/wavelet.h"

namespace {

template <class T>
std::vector<T> take(size_t count) {
  std::vector<T> values(count);
  values.resize(std::fread(values.data(), sizeof(T), count, stdin));
  return values;
}

template <class T>
void give(const std::vector<T>& values) {
  std::fwrite(values.data(), sizeof(T), values.size(), stdout);
}

void give(const jscd::Embedded& stream) {
  give(std::vector<uint64_t>{uint64_t(stream.planes), stream.data.size()});
  give(stream.data);
  give(stream.gains);
}

void run_on_picture(const std::string& name, const std::vector<size_t>& n) {
  const jscd::Pyramid pyramid(n[1], n[2], n[0]);
  if (name == "analyse") {
    std::vector<float> coefficients(pyramid.size());
    jscd::analyse(pyramid, take<uint8_t>(pyramid.size()).data(), coefficients.data());
    return give(coefficients);
  }
  if (name == "classes") {
    auto planes = take<uint8_t>(2 * pyramid.size());
    const jscd::analog::Features features(pyramid, {planes.data(), &planes[pyramid.size()]}, n[3]);
    std::vector<uint8_t> classes(pyramid.size());
    const auto weights = take<int16_t>(jscd::analog::kVarianceWeights);
    jscd::analog::predict_classes(pyramid, features, weights.data(), classes.data());
    return give(classes);
  }
  auto coefficients = take<float>(pyramid.size());
  if (name == "spiht") return give(jscd::spiht_encode(pyramid, coefficients.data(), n[3], n[4]));
  if (name == "turn") {
    jscd::turn_colours(coefficients.data(), pyramid.plane_size(), take<float>(9).data());
    return give(coefficients);
  }
  auto rows = take<int8_t>(jscd::Model::kRows * n[6]);
  const jscd::Model model(rows, take<int16_t>(jscd::kHeads * n[6]));
  if (name == "decompress") {
    std::vector<uint8_t> planes(2 * pyramid.size());
    const jscd::Knowledge knowledge{planes.data(), &planes[pyramid.size()]};
    const int plane =
        jscd::decompress(pyramid, n[3], n[5] / 256.0F, model, take<uint8_t>(n[4]).data(), n[4],
                         coefficients.data(), &knowledge);
    give(coefficients);
    give(planes);
    return give(std::vector<uint8_t>{uint8_t(plane)});
  }
  const auto stream =
      jscd::compress(pyramid, coefficients.data(), n[5] / 256.0F, model, n[3], int(n[4]) - 1);
  give(std::vector<uint64_t>{stream.sorted_by.size()});
  give(stream.sorted_by);
  give(stream);
}

}  // namespace

int main(int count, char** words) {
  const std::string name = words[1];
  std::vector<size_t> n;
  for (int i = 2; i < count; ++i) n.push_back(std::stoul(words[i]));
  if (name == "permutation") {
    std::vector<uint32_t> order(n[0]);
    jscd::fill_permutation(order.data(), n[0], n[1]);
    give(order);
  } else if (name == "mix") {
    auto values = take<float>(n[0]);
    jscd::analog::mix(values.data(), n[0], false);
    give(values);
  } else if (name == "ldpc") {
    std::vector<uint8_t> coded(n[1]);
    jscd::ldpc::Code(n[0], n[1], n[2]).encode(take<uint8_t>(n[0]).data(), coded.data());
    give(coded);
  } else if (name == "rcpc") {
    std::vector<uint8_t> coded(jscd::rcpc::coded_length(n[1], n[2]));
    for (size_t row = 0; row < n[0]; ++row) {
      jscd::rcpc::encode(take<uint8_t>(n[1]).data(), n[1], n[2], coded.data());
      give(coded);
    }
  } else {
    run_on_picture(name, n);
  }
}
