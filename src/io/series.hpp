// A time series of grids, listed in a ParaView data (PVD) file.
#pragma once

#include "io/vtu_file.hpp"

namespace sdhdg {

/// Writes the grid as STEM_NNNNNN.vtu or .pvtu, and lists it in place of the entries at its time or
/// later. An existing file that is no series is refused. Collective.
void add_to_series(const Communicator &communicator, const VtuGrid &grid, const std::string &path);

}  // namespace sdhdg
