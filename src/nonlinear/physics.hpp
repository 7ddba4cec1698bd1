// Which nonlinear terms a problem has, and where the law of the wall holds.
#pragma once

#include "scheme/data/sampled_data.hpp"
#include "scheme/spaces/rim.hpp"

namespace sdhdg {

/// Sets Conditions::physics. Under turbulence it turns each wall at rest into one that slips by the
/// law of the wall, and so each slip wall that was given a roughness by its own tag. Collective.
void choose_physics(const Cells &cells, const SampledData &data, Conditions &conditions);

/// Refuses a Stokes cell that lacks the density which its terms need.
void require_density(const Cells &cells, const SampledData &data, const Physics &physics);

}  // namespace sdhdg
