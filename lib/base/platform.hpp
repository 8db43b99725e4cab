#pragma once

namespace poynting {

/// The CPUs that this process may use, by its affinity and its control group's quota.
int available_cpus();
/// The bytes that it may still allocate, by the machine, its control group and its resource limits.
double available_memory();

/// Makes the allocator keep freed images for the next record. Returning them to the system, and faulting them
/// in again, would cost about as much as the arithmetic on them.
void reuse_freed_memory();

}  // namespace poynting
