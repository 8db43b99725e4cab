#pragma once

namespace poynting {

/// The CPUs that this process may use, by its affinity and its control group's quota.
int available_cpus();
/// The bytes that it may still allocate, by the machine, its control group and its resource limits.
double available_memory();

}  // namespace poynting
