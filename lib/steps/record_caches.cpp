#include "steps/record_caches.hpp"

namespace poynting {

double time_between(const RecordKey& a, const RecordKey& b) {
  return a.first == b.first ? std::abs(a.second->time - b.second->time) : HUGE_VAL;
}

std::shared_ptr<RecordCaches> RecordCaches::for_plan(Plan& plan, const PlanInput& input) {
  const Settings& settings = input.settings;
  auto caches = std::make_shared<RecordCaches>();
  caches->index = &input.index;
  if (!settings.prep.bias_table.empty()) caches->biases = read_bias_table(settings.prep.bias_table);
  // Successive tasks overlap in all but one record of each window.
  plan.caches.emplace_back([caches](int workers) {
    for (WindowCache* cache : {&caches->input, &caches->radial, &caches->padded})
      cache->set_capacity(cache->window + workers - 1);
    int in_reach = caches->input.window + workers;
    for (WindowCache& cache : caches->filter_inputs) {
      cache.set_capacity(cache.window + workers - 1);
      in_reach += cache.window;
    }
    caches->verdicts.set_capacity(in_reach);
  });
  return caches;
}

}  // namespace poynting
