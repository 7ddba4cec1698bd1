#include "results/faces.hpp"

#include "mesh/geometry.hpp"
#include "results/compensated_sum.hpp"

namespace sdhdg {
namespace {

/// The mean over a face of value_on(facet).
template <class ValueOnFacet>
auto face_mean(const Mesh &mesh, Id face, const ValueOnFacet &value_on) {
  const auto facets = mesh.face_facets[face];
  auto mean = value_on(facets[0]);
  if (facets.size() == 1) return mean;
  double area = facet_geometry(mesh, facets[0]).area;
  for (const Id facet : facets.subspan(1)) {
    const double part = facet_geometry(mesh, facet).area;
    area += part;
    mean = mean + part / area * (value_on(facet) - mean);
  }
  return mean;
}

/// The faces less those that a lower rank lists too.
std::vector<TaggedFace> counted_here(const Domain &domain, std::span<const TaggedFace> faces) {
  const Mesh &mesh = domain.mesh;
  const Sharing &sharing = domain.part->facet_sharing;
  std::vector<Attached<int>> listed;
  for (const TaggedFace &tagged : faces) {
    const Id facet = mesh.face_facets[tagged.face][0];
    if (sharing.is_shared(facet)) listed.push_back({facet, tagged.orientation});
  }
  std::map<Id, int> remote_orientation;
  for (const auto &record : sharing.swap(listed)) remote_orientation[record.entity] = record.value;

  std::vector<TaggedFace> counted;
  for (const TaggedFace &tagged : faces) {
    const Id facet = mesh.face_facets[tagged.face][0];
    const auto remote = remote_orientation.find(facet);
    if (remote != remote_orientation.end()) {
      // Each rank measures from its own cell, so equal signs are opposite normals.
      if (remote->second == tagged.orientation && !is_rim(domain.facet_place[facet])) {
        fail(SDHDG_ERROR_DATA, "two ranks gave tag ", tagged.tag, " to the facet at ",
             point_text(facet_centroid(mesh, facet), mesh.dim),
             " with opposite normals; list its vertices in the same order on both");
      }
      if (!sharing.owns(facet)) continue;
    }
    counted.push_back(tagged);
  }
  return counted;
}

}  // namespace

double face_flux(const Solution &solution, Id face) {
  double flux = 0;
  for (const Id facet : solution.domain->mesh.face_facets[face]) flux += solution.facet_flux[facet];
  return flux;
}

double tagged_flux(const Solution &solution, const TaggedFace &tagged) {
  const Domain &domain = *solution.domain;
  const Id facet = domain.mesh.face_facets[tagged.face][0];
  const double sign =
      is_rim(domain.facet_place[facet]) ? domain.rim_sign(facet) : tagged.orientation;
  return sign * face_flux(solution, tagged.face);
}

double face_pressure(const Solution &solution, Id face, int region) {
  const Domain &domain = *solution.domain;
  const int side = region != SDHDG_DARCY && touches(face_place(domain, face), SDHDG_STOKES) ? 0 : 1;
  return face_mean(domain.mesh, face,
                   [&](Id facet) { return row(solution.facet_pressure, facet, 2)[side]; });
}

Vec3 rim_mean(const Domain &domain, std::span<const double> rim_values, Id face) {
  const int dim = domain.mesh.dim;
  return face_mean(domain.mesh, face, [&](Id facet) {
    return to_vec3(row(rim_values, domain.rim_index[facet], dim).data(), dim);
  });
}

std::vector<TaggedFace> faces_with_tag(const FacetTags &tags, int tag) {
  const std::span<const Id> positions = tags.with_tag(tag);
  std::vector<TaggedFace> faces;
  faces.reserve(positions.size());
  for (const Id position : positions) faces.push_back(tags.all()[position]);
  return faces;
}

std::vector<TaggedFace> boundary_faces(const Domain &domain) {
  std::vector<TaggedFace> faces;
  for (const Id facet : domain.rim_facets) {
    const Id face = domain.mesh.facet_face[facet];
    if (is_boundary(domain.facet_place[facet]) && domain.mesh.face_facets[face][0] == facet) {
      faces.push_back({.face = face});
    }
  }
  return faces;
}

double total_flux(const Solution &solution, std::span<const TaggedFace> faces) {
  CompensatedSum total;
  for (const TaggedFace &tagged : counted_here(*solution.domain, faces)) {
    total.add(tagged_flux(solution, tagged));
  }
  return solution.domain->communicator.sum(total.value());
}

Vec3 total_force(const Solution &solution, std::span<const TaggedFace> faces) {
  const Domain &domain = *solution.domain;
  const Mesh &mesh = domain.mesh;
  std::array<CompensatedSum, 3> sums;
  for (const TaggedFace &tagged : counted_here(domain, faces)) {
    for (const Id facet : mesh.face_facets[tagged.face]) {
      const double area = facet_geometry(mesh, facet).area;
      const auto traction = row(solution.rim_traction, domain.rim_index[facet], mesh.dim);
      for (int i = 0; i < mesh.dim; ++i) sums[i].add(-area * traction[i]);
    }
  }
  Vec3 force = {sums[0].value(), sums[1].value(), sums[2].value()};
  domain.communicator.reduce(force, Reduction::sum);
  return force;
}

}  // namespace sdhdg
