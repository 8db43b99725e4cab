#include "steps/record_caches.hpp"

namespace poynting {

double time_between(const RecordKey& a, const RecordKey& b) {
  return a.first == b.first ? std::abs(a.second->time - b.second->time) : HUGE_VAL;
}

std::shared_ptr<RecordCaches> RecordCaches::for_plan(Plan& plan, const Settings& settings) {
  auto caches = std::make_shared<RecordCaches>();
  if (!settings.prep.bias_table.empty()) caches->biases = read_bias_table(settings.prep.bias_table);
  // Successive tasks overlap in all but one record of each window.
  plan.caches.emplace_back([caches](int workers) {
    for (WindowCache* cache : {&caches->input, &caches->radial, &caches->padded})
      cache->set_capacity(cache->window + workers - 1);
    for (WindowCache& cache : caches->filter_inputs) cache.set_capacity(cache.window + workers - 1);
  });
  return caches;
}

}  // namespace poynting
