#include "wells/patches.hpp"

#include <set>

namespace sdhdg {
namespace {

template <class Visit>
void for_each_host_vertex(const Mesh &mesh, Id cell, const Visit &visit) {
  for (Id simplex = mesh.cell_simplices[cell]; simplex < mesh.cell_simplices[cell + 1]; ++simplex) {
    for (const Id vertex : mesh.simplex_vertices[simplex]) {
      if (vertex != none && vertex < mesh.host_vertex_count) visit(vertex);
    }
  }
}

/// The host's numbers will not do, since each rank of a distributed mesh counts from 0.
Index unique_number(const MeshPart &part, Id local) {
  return Index{local} * part.communicator.size() + part.communicator.rank();
}

PatchSimplex describe(const MeshPart &part, Id simplex) {
  const Mesh &mesh = part.mesh;
  const Id cell = mesh.simplex_cell[simplex];
  PatchSimplex described{unique_number(part, cell), {}, stated_corners(mesh, simplex)};
  for (int v = 0; v < 4; ++v) {
    const Id vertex = mesh.simplex_vertices[simplex][v];
    const Index added = -2 - unique_number(part, vertex);
    described.vertices[v] = vertex == none                    ? none
                            : vertex < mesh.host_vertex_count ? mesh.vertex_number(vertex)
                                                              : added;
  }
  if (!mesh.height_gradients.empty()) described.layer = mesh.grid_places[cell] / mesh.grid_shape[0];
  return described;
}

/// The top of a cell and its thickness.
std::array<double, 2> heights_of(std::span<const PatchSimplex> cell) {
  double top = -HUGE_VAL;
  double bottom = HUGE_VAL;
  for (const PatchSimplex &simplex : cell) {
    for (const Vec3 &corner : simplex.corners) {
      top = std::max(top, corner[2]);
      bottom = std::min(bottom, corner[2]);
    }
  }
  return {top, top - bottom};
}

/// Moves the height `from` to `to`, and stretches the simplex about that.
void stretch(PatchSimplex &simplex, double from, double to, double factor) {
  for (Vec3 &corner : simplex.corners) corner[2] = to + factor * (corner[2] - from);
  const Vec3 scale = {1, 1, factor};
  for (int i = 0; i < 9; ++i)
    simplex.mobility[i / 3][i % 3] *= scale[i / 3] * scale[i % 3] / factor;
}

}  // namespace

Patches::Patches(const Domain &domain, std::span<const Id> cells,
                 FunctionRef<Mat3(Id simplex)> mobility_of)
    : part_(*domain.part), mesh_(domain.mesh) {
  std::vector<Index> wanted;
  for (const Id cell : cells)
    for_each_host_vertex(mesh_, cell, [&](Id v) { wanted.push_back(mesh_.vertex_number(v)); });
  std::ranges::sort(wanted);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  wanted = part_.communicator.all_gather(std::move(wanted));
  std::ranges::sort(wanted);
  std::vector<bool> is_wanted(mesh_.host_vertex_count);
  for (Id vertex = 0; vertex < mesh_.host_vertex_count; ++vertex)
    is_wanted[vertex] = std::ranges::binary_search(wanted, mesh_.vertex_number(vertex));

  for (Id cell = 0; cell < mesh_.cell_count(); ++cell) {
    bool touches = false;
    for_each_host_vertex(mesh_, cell, [&](Id vertex) { touches = touches || is_wanted[vertex]; });
    for (Id s = mesh_.cell_simplices[cell]; touches && s < mesh_.cell_simplices[cell + 1]; ++s) {
      PatchSimplex &simplex = simplices_.emplace_back(describe(part_, s));
      simplex.is_porous = !domain.is_stokes(s);
      if (simplex.is_porous) simplex.mobility = mobility_of(s);
    }
  }
  simplices_ = part_.communicator.all_gather(std::move(simplices_));
  std::ranges::stable_sort(simplices_, {}, &PatchSimplex::cell);
  for (const PatchSimplex &simplex : simplices_) {
    for (const Index vertex : simplex.vertices) {
      if (std::ranges::binary_search(wanted, vertex)) vertex_cell_.emplace(vertex, simplex.cell);
    }
  }
}

std::vector<PatchSimplex> Patches::around(Id cell) const {
  std::set<Index> others;
  for_each_host_vertex(mesh_, cell, [&](Id vertex) {
    for (auto [at, end] = vertex_cell_.equal_range(mesh_.vertex_number(vertex)); at != end; ++at)
      others.insert(at->second);
  });
  others.erase(unique_number(part_, cell));
  const auto simplices_of = [&](Index number) {
    return std::span(std::ranges::lower_bound(simplices_, number, {}, &PatchSimplex::cell),
                     std::ranges::upper_bound(simplices_, number, {}, &PatchSimplex::cell));
  };
  const auto own = simplices_of(unique_number(part_, cell));
  const auto [top, thickness] = heights_of(own);
  std::vector<PatchSimplex> patch(own.begin(), own.end());
  for (const Index number : others) {
    const auto [its_top, its_thickness] = heights_of(simplices_of(number));
    for (PatchSimplex simplex : simplices_of(number)) {
      if (simplex.layer != none) {
        const auto below = static_cast<double>(simplex.layer - own[0].layer);
        stretch(simplex, its_top, top - thickness * below, thickness / its_thickness);
      }
      patch.push_back(simplex);
    }
  }
  return patch;
}

}  // namespace sdhdg
