// Fluxes, pressures and tractions on the host's faces, and their totals over a tag.
#pragma once

#include "mesh/facet_tags.hpp"
#include "scheme/system/solution.hpp"

namespace sdhdg {

inline FacetPlace face_place(const Domain &domain, Id face) {
  return domain.facet_place[domain.mesh.face_facets[face][0]];
}
inline bool is_boundary(FacetPlace place) {
  return place == FacetPlace::stokes_boundary || place == FacetPlace::darcy_boundary;
}
/// On the boundary or the interface.
inline bool is_rim(FacetPlace place) {
  return is_boundary(place) || place == FacetPlace::interface;
}
/// Whether a cell of the region lies on one side, on any rank.
inline bool touches(FacetPlace place, int region) {
  const bool darcy = place == FacetPlace::darcy_interior || place == FacetPlace::darcy_boundary;
  return region == SDHDG_ALL || place == FacetPlace::interface || darcy == (region == SDHDG_DARCY);
}

/// Out of the face's first cell.
double face_flux(const Solution &solution, Id face);
/// Out of the domain, from Stokes into Darcy, or else along the host's orientation.
double tagged_flux(const Solution &solution, const TaggedFace &tagged);
/// The mean on the side of a region that touches the face; SDHDG_ALL prefers the Stokes side.
double face_pressure(const Solution &solution, Id face, int region);
/// The mean of a [rim][dim] array of the solution over a face of the rim.
Vec3 rim_mean(const Domain &domain, std::span<const double> rim_values, Id face);

/// This rank's faces with a tag, in the host's order.
std::vector<TaggedFace> faces_with_tag(const FacetTags &tags, int tag);
/// This rank's faces on the boundary, tagged or not.
std::vector<TaggedFace> boundary_faces(const Domain &domain);

/// Collective. A face that two ranks list counts once.
double total_flux(const Solution &solution, std::span<const TaggedFace> faces);
/// The integral of -sigma n over faces of the rim. Collective, as total_flux.
Vec3 total_force(const Solution &solution, std::span<const TaggedFace> faces);

}  // namespace sdhdg
