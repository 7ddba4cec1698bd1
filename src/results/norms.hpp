// L2 norms of the error, of the divergence defect and of the normal jumps. All are collective.
#pragma once

#include "scheme/system/solution.hpp"

namespace sdhdg {

/// The host's values of a field; with no callback they are zero.
struct ExactField {
  int field = SDHDG_FIELD_VELOCITY;
  sdhdg_callback callback = nullptr;
  void *user = nullptr;
  int index_base = 0;
};

double l2_error(const Solution &solution, int region, const ExactField &exact);
double divergence_defect(const Solution &solution, int region);
double normal_jump(const Solution &solution, int region);

}  // namespace sdhdg
