#include "core/host.hpp"

#include "core/error.hpp"

namespace sdhdg {
namespace {

void log(const Reporter &reporter, int level, const std::string &message) {
  if (reporter.log_callback == nullptr) return;
  call_host(reporter.log_callback, reporter.log_user, level, message.c_str());
}

}  // namespace

void Reporter::warn(const std::string &message) const { log(*this, SDHDG_LOG_WARNING, message); }

void Reporter::inform(const std::string &message) const { log(*this, SDHDG_LOG_INFO, message); }

void Reporter::progress(const char *stage, double fraction) const {
  if (progress_callback == nullptr) return;
  if (call_host(progress_callback, progress_user, stage, fraction) != 0) {
    fail(SDHDG_ERROR_CANCELLED, "the progress callback cancelled the call at stage '", stage, "'");
  }
}

}  // namespace sdhdg
