// The pressure drop over a period, as part of the reference pressure.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

/// Changes each piece's reference force as little as gives its pressure the drop over each period.
/// The reduced pressure is then periodic, and what the body force has in excess drives the flow.
/// force: [piece]. Collective.
void fit_force_to_periods(const Spaces &spaces, const SampledData &data, std::span<Vec3> force);

}  // namespace sdhdg
