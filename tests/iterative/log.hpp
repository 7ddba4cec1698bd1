// Keeps all that a handle logs and reports.
#pragma once

#include "support/handle.hpp"

namespace support {

/// It must outlive the handle's solves.
struct Log {
  explicit Log(Handle &handle) {
    handle.ok(sdhdg_set_log_callback(
        handle, [](void *user, int, const char *line) { static_cast<Log *>(user)->text += line; },
        this));
    handle.ok(sdhdg_set_progress_callback(
        handle,
        [](void *user, const char *stage, double fraction) {
          Log &log = *static_cast<Log *>(user);
          log.fractions.push_back(fraction);
          return std::string(stage) == "iteration" && ++log.iterations == log.cancel_at ? 1 : 0;
        },
        this));
  }
  Log(const Log &) = delete;
  Log &operator=(const Log &) = delete;

  [[nodiscard]] bool mentions(const std::string &fragment) const {
    return text.find(fragment) != std::string::npos;
  }

  std::string text;
  std::vector<double> fractions;
  int iterations = 0;
  int cancel_at = 0;
};

}  // namespace support
