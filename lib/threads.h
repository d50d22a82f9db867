// Running the shares of one job side by side.
#pragma once

#include <cstddef>
#include <cstdint>
#include <future>
#include <vector>

namespace jscd {

struct Share {
  int number = 0, of = 1;

  // Of `count` items, it has those from first() up to end().
  size_t first(size_t count) const { return uint64_t(count) * number / of; }
  size_t end(size_t count) const { return uint64_t(count) * (number + 1) / of; }
};

template <class Job>
void in_shares(int threads, const Job& job) {
  std::vector<std::future<void>> others;
  for (int n = 1; n < threads; ++n) others.push_back(std::async(job, Share{n, threads}));
  job(Share{0, threads});
  for (auto& other : others) other.get();
}

}  // namespace jscd
