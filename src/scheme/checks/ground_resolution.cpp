#include "scheme/checks/ground_resolution.hpp"

namespace sdhdg {

/// Water that bends by the angle a dissipates a^2 K_along / K_across times more than it would
/// going straight. A layered grid's cells are flat, however its mesh is warped.
void warn_of_warped_faces(const Spaces &spaces, const CellOperators &operators,
                          const Reporter &reporter) {
  const Cells &cells = spaces.cells;
  const Mesh &mesh = cells.mesh;
  if (mesh.dim == 2 || !mesh.height_gradients.empty()) return;
  const bool is_constant = spaces.conditions.constant_face_flux;
  const double notable = is_constant ? 10 : 1000;
  Id count = 0;
  Id example = none;
  for (Id face = 0; face < mesh.face_count(); ++face) {
    const auto facets = mesh.face_facets[face];
    const Id simplex = mesh.facet_simplices[facets[0]][0];
    if (facets.size() < 2 || cells.region_of(simplex) != darcy) continue;
    const auto [least, most] = operators.mobility_range[simplex];
    if (most <= notable * least) continue;
    const Vec3 bend =
        facet_geometry(mesh, facets[0]).normal - facet_geometry(mesh, facets[1]).normal;
    if (dot(bend, bend) * most <= notable * least) continue;
    if (count++ == 0) example = simplex;
  }
  if (count <= mesh.cell_count() / 10) return;
  reporter.warn(
      text(count, " faces, such as one of ", cells.describe(example),
           ", are so warped for the permeability's anisotropy that too little water may "
           "flow along the layers; turn the tensor with the layers, or use a layered grid",
           is_constant ? ", or darcy_face_flux=polynomial" : ""));
}

void warn_of_small_windows(const Spaces &spaces, const SampledData &data,
                           const Reporter &reporter) {
  constexpr double notable_contrast = 100;
  const int points = spaces.element.facet_rule.size();
  for (const Id facet : spaces.conditions.resistant_facets) {
    const Sample resistance = data.barrier_resistance[facet];
    if (!resistance.varies()) continue;
    double least = HUGE_VAL;
    for (int q = 0; q < points; ++q) least = std::min(least, resistance.scalar(q));
    if (resistance.largest(points) <= notable_contrast * least) continue;
    return reporter.warn(
        text("SDHDG_INTERFACE_RESISTANCE varies from ", least, " to ", resistance.largest(points),
             " within the face at ",
             point_text(facet_centroid(spaces.cells.mesh, facet), spaces.element.dim),
             ", which may then pass far too little water; let a window's edges "
             "follow those of the faces"));
  }
}

}  // namespace sdhdg
