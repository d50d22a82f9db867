// What the binding files share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>
#include <vector>

#include "require.h"

namespace py = pybind11;

namespace jscd {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

// An array that a kernel changes in place; bind it with noconvert().
template <class T>
using InPlace = py::array_t<T, py::array::c_style>;

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(py::ssize_t(values.size()), values.data());
}

// A Python that is exiting unwinds any daemon thread that asks for the GIL, which aborts the
// process in pybind11's own class. Here the thread sleeps instead, as from Python 3.14 on.
class ReleasedGil {
 public:
  ReleasedGil() = default;
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      while (true) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

template <class Job>
auto without_gil(const Job& job) {
  const ReleasedGil released;
  return job();
}

void bind_fec(py::module_& module);
void bind_source(py::module_& module);
void bind_analog(py::module_& module);
void bind_recovery(py::module_& module);
void bind_modem(py::module_& module);
void bind_joint(py::module_& module);

}  // namespace jscd
