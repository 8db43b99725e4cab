#pragma once

#include <optional>
#include <tuple>

#include "base/cache.hpp"
#include "capi/boundary.hpp"
#include "inversion/inverter.hpp"

struct poynting_solver {
  poynting::Patch patch;
  int threads;

  /// Made on first use, and shared from then on.
  template <class Solver, class... Args>
  std::shared_ptr<const Solver> planned(Args... args) const {
    return std::get<poynting::Cache<int, Solver>>(plans).get(0, [&] { return Solver(patch, args...); });
  }

  mutable std::tuple<poynting::Cache<int, poynting::Inverter>, poynting::Cache<int, poynting::Decomposition>,
                     poynting::Cache<int, poynting::CellSolver>>
      plans{1, 1, 1};
  mutable poynting::BlockPool blocks = {};
};

namespace poynting::capi {

/// Runs `work` guarded, on the handle's threads.
template <class Handle, class Work>
poynting_status on(const Handle* handle, Work work) noexcept {
  const auto whole = [&] {
    const ThreadPool pool(required(handle, "the handle").threads);
    std::optional<BlockPool::Use> reuse;
    if constexpr (std::is_same_v<Handle, poynting_solver>) reuse.emplace(handle->blocks);
    work(handle->patch);
  };
  return guarded(std::ref(whole));
}

}  // namespace poynting::capi
