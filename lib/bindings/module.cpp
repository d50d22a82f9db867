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

void require_a_numpy_that_fits() {
  const std::string version = py::str(py::module_::import("numpy").attr("__version__"));
  if (PYBIND11_VERSION_MAJOR == 2 && PYBIND11_VERSION_MINOR < 12 && version.rfind("1.", 0) != 0) {
    throw py::import_error(
        "jscd was built with a pybind11 older than 2.12, which gives wrong results under numpy 2: "
        "rebuild it with a newer pybind11, or install 'numpy<2'");
  }
}

}  // namespace
}  // namespace jscd

PYBIND11_MODULE(_core, module) {
  jscd::require_a_numpy_that_fits();
  module.attr("SOURCE_DIGEST") = JSCD_SOURCE_DIGEST;
  module.def("vector_paths", &jscd::vector_paths);
  module.def("use_vector_path", &jscd::use_vector_path);
  jscd::bind_fec(module);
  jscd::bind_source(module);
  jscd::bind_analog(module);
  jscd::bind_joint(module);
  jscd::bind_modem(module);
  jscd::bind_recovery(module);
}
