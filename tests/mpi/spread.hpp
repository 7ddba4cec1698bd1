// A solver whose mesh is spread over the ranks of a communicator.
#pragma once

#include <mpi.h>

#include "support/sites.hpp"

namespace support {

enum class Dealing {
  random,
  one_rank_empty,  // the first has no cells, and the others random ones
  by_region,       // the interface lies between ranks
  by_library
};
inline constexpr std::array all_dealings = {Dealing::random, Dealing::one_rank_empty,
                                            Dealing::by_region, Dealing::by_library};

int rank_in(MPI_Comm communicator);
int size_of(MPI_Comm communicator);

class Spread : public Handle {
 public:
  Spread(const TestMesh &mesh, int order, Dealing dealing, MPI_Comm communicator = MPI_COMM_WORLD);

  /// The worst difference from a sequential solver of the same mesh, relative to the largest value:
  /// over the cells' means, the fluxes and forces of the tags, the norms and the budgets.
  [[nodiscard]] double difference(const Handle &sequential) const;

 private:
  void set_part(const TestMesh &mesh, Dealing dealing);

  MPI_Comm communicator_;
  Indices cells_;  // their indices in the whole mesh
  std::vector<int> facet_tags_;
};

}  // namespace support
