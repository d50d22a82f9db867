#include <hwy/targets.h>
#include <pybind11/stl.h>

#include <string>
#include <vector>

#include "bindings/arrays.h"

namespace jscd {
namespace {

std::vector<std::string> vector_paths() {
  std::vector<std::string> names;
  hwy::SetSupportedTargetsForTest(0);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    names.emplace_back(hwy::TargetName(target));
  }
  hwy::GetChosenTarget().DeInit();
  return names;
}

void use_vector_path(const std::string& name) {
  hwy::SetSupportedTargetsForTest(0);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if (name == hwy::TargetName(target)) return hwy::SetSupportedTargetsForTest(target);
  }
  require(false, "this processor has no such vector path");
}

}  // namespace
}  // namespace jscd

PYBIND11_MODULE(_core, module) {
  module.attr("PYBIND11_VERSION") = py::make_tuple(PYBIND11_VERSION_MAJOR, PYBIND11_VERSION_MINOR);
  module.def("vector_paths", &jscd::vector_paths);
  module.def("use_vector_path", &jscd::use_vector_path);
  jscd::bind_fec(module);
  jscd::bind_source(module);
  jscd::bind_joint(module);
  jscd::bind_modem(module);
  jscd::bind_recovery(module);
}
