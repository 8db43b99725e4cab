#include "capi/boundary.hpp"

#include <array>
#include <cfenv>
#include <cstdio>

#include "base/thread_pool.hpp"
#include "base/version.hpp"

namespace poynting::capi {
namespace {

/// Of fixed size, so that reporting a lack of memory needs none.
thread_local std::array<char, 1024> t_message{};

poynting_status report(poynting_status status, const char* message) noexcept {
  std::snprintf(t_message.data(), t_message.size(), "%s", message);
  return status;
}

/// Sets the default floating-point state, which new threads inherit: no traps, rounding to nearest, and
/// subnormal numbers. The host then gets its own back, without the flags that we raised.
class DefaultFloatingPoint {
 public:
  DefaultFloatingPoint() {
    std::fegetenv(&host_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultFloatingPoint() { std::fesetenv(&host_); }
  DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
  DefaultFloatingPoint& operator=(const DefaultFloatingPoint&) = delete;

 private:
  std::fenv_t host_{};
};

}  // namespace

void warn(const std::string& message) { report(POYNTING_OK, message.c_str()); }

poynting_status guarded(const std::function<void()>& work) noexcept {
  const DefaultFloatingPoint ours;
  try {
    report(POYNTING_OK, "");
    work();
    return POYNTING_OK;
  } catch (const UsageError& error) {
    return report(POYNTING_BAD_ARGUMENT, error.what());
  } catch (const Error& error) {
    return report(POYNTING_BAD_DATA, error.what());
  } catch (const Stopped&) {
    return report(POYNTING_STOPPED, "the call was stopped");
  } catch (const std::bad_alloc&) {
    return report(POYNTING_NO_MEMORY, "out of memory; use a smaller grid");
  } catch (const std::exception& error) {
    return report(POYNTING_INTERNAL_ERROR, error.what());
  }
}

}  // namespace poynting::capi

const char* poynting_version() { return poynting::kVersion; }

void poynting_set_stop_check(int (*should_stop)()) { poynting::set_stop_check(should_stop); }

const char* poynting_message() { return poynting::capi::t_message.data(); }
