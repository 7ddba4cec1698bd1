// How MUMPS groups the unknowns of a front for low-rank factors.
#pragma once

namespace sdhdg {

/// True if the graphs that MUMPS wants partitioned come to us, and not to METIS or SCOTCH.
bool partitions_for_mumps();

}  // namespace sdhdg
