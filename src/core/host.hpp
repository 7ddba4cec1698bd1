// What passes between the library and its host: the floating-point environment, the log and
// progress reports.
#pragma once

#include <cfenv>
#include <string>

#include "core/error.hpp"
#include "sdhdg.h"

namespace sdhdg {

/// Runs a scope with default rounding and no traps, then restores the flags and modes it found.
/// Around a callback it undoes whatever the callback did to the environment.
class FloatingPointScope {
 public:
  FloatingPointScope() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~FloatingPointScope() { std::fesetenv(&saved_); }
  FloatingPointScope(const FloatingPointScope &) = delete;
  FloatingPointScope &operator=(const FloatingPointScope &) = delete;

 private:
  std::fenv_t saved_{};
};

/// Calls one of the host's callbacks. What it throws is the host's failure, not the library's.
template <class Callback, class... Arguments>
auto call_host(Callback callback, Arguments... arguments) {
  const FloatingPointScope scope;
  try {
    return callback(arguments...);
  } catch (const std::exception &error) {
    fail(SDHDG_ERROR_CALLBACK, "a callback threw the exception '", error.what(),
         "'; return nonzero instead");
  }
}

struct Reporter {
  sdhdg_log_callback log_callback = nullptr;
  void *log_user = nullptr;
  sdhdg_progress_callback progress_callback = nullptr;
  void *progress_user = nullptr;

  void warn(const std::string &message) const;
  void inform(const std::string &message) const;
  /// Throws SDHDG_ERROR_CANCELLED if the host asks for that.
  void progress(const char *stage, double fraction) const;
};

}  // namespace sdhdg
