// A host that makes any call at any time.
#pragma once

#include <string>

#include "host/arguments.hpp"

namespace support {

class RandomHost {
 public:
  using Call = std::pair<const char *, std::function<int()>>;

  /// Files go in `folder`.
  RandomHost(unsigned seed, sdhdg_solver *solver, std::string folder);
  ~RandomHost();
  RandomHost(const RandomHost &) = delete;
  RandomHost &operator=(const RandomHost &) = delete;

  /// Chooses a call, and learns what its right arguments would be.
  const Call &prepare();
  [[nodiscard]] bool arrays_untouched() const { return any.arrays_untouched(); }

 private:
  void add(const char *name, std::function<int()> call, int weight = 1);
  void add_mesh_setters();
  void add_mesh_queries();
  void add_data();
  void add_point_results();
  void add_cell_and_facet_results();
  void add_time_and_files();
  void add_coupling();

  sdhdg_solver *solver() { return any.or_null(solver_); }
  const char *path(const char *name);

  Arguments any;
  sdhdg_solver *solver_;
  sdhdg_accelerator *accelerator_ = nullptr;
  sdhdg_transfer *transfer_ = nullptr;
  std::string folder_, path_;
  std::vector<Call> calls_;
  std::vector<char> snapshot_;

  // The next call's arguments, any of which may be wrong.
  TestMesh mesh;
  int dim = 0, region = 0, cell_tag = 0, facet_tag = 0, number = 0;
  int quantity = 0, quantity_tag = 0, components = 0;
  sdhdg_index vertices = 0, cells = 0, faces = 0, facets = 0, points = 0, entries = 0, bytes = 0;
};

}  // namespace support
