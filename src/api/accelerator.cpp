// The C calls of the accelerator.
#include "coupling/accelerator.hpp"

#include <new>
#include <utility>

#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

struct sdhdg_accelerator {
  Accelerator engine;
  mutable CallState state{};
};

int sdhdg_accelerator_create(sdhdg_accelerator **accelerator, int method, sdhdg_index size,
                             double relaxation, int depth) {
  const FloatingPointScope scope;  // comparing a NaN may trap
  if (accelerator == nullptr || method < SDHDG_RELAXATION || method > SDHDG_ANDERSON || size < 1 ||
      !std::isfinite(relaxation) || relaxation <= 0 || (method == SDHDG_ANDERSON && depth < 1)) {
    return SDHDG_ERROR_ARGUMENT;
  }
  if (size > max_count) return SDHDG_ERROR_LIMIT;
  auto *made = new (std::nothrow) sdhdg_accelerator{Accelerator(method, size, relaxation, depth)};
  if (made == nullptr) return SDHDG_ERROR_MEMORY;
  *accelerator = made;
  return SDHDG_OK;
}

int sdhdg_accelerator_destroy(sdhdg_accelerator **accelerator) {
  if (accelerator != nullptr) delete std::exchange(*accelerator, nullptr);
  return SDHDG_OK;
}

const char *sdhdg_accelerator_last_error(const sdhdg_accelerator *accelerator) {
  if (accelerator != nullptr) return accelerator->state.message();
  return "the accelerator is null; sdhdg_accelerator_create needs a method (SDHDG_RELAXATION, "
         "SDHDG_AITKEN or SDHDG_ANDERSON), a size from 1 to 500000000, a finite positive "
         "relaxation and, for SDHDG_ANDERSON, a depth of 1 or more";
}

int sdhdg_accelerator_update(sdhdg_accelerator *accelerator, sdhdg_index size, double *x,
                             const double *image, double *residual) {
  return local_call(accelerator, "sdhdg_accelerator_update", [&] {
    if (size != accelerator->engine.size()) {
      fail(SDHDG_ERROR_ARGUMENT, "size is ", size, ", but the accelerator was made for ",
           accelerator->engine.size());
    }
    const auto iterate = required_array(x, size, 1, "x");
    const auto mapped = required_array(image, size, 1, "image");
    if (x == image) {
      fail(SDHDG_ERROR_ARGUMENT, "x and image are one array; put G(x) in an array of its own");
    }
    check_finite(iterate, "x");
    check_finite(mapped, "image");
    const double measure = accelerator->engine.update(iterate, mapped);
    if (residual != nullptr) *residual = measure;
  });
}

int sdhdg_accelerator_restart(sdhdg_accelerator *accelerator, int keep_history) {
  return local_call(accelerator, "sdhdg_accelerator_restart",
                    [&] { accelerator->engine.restart(keep_history != 0); });
}
