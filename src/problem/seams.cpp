#include "problem/seams.hpp"

#include <algorithm>
#include <optional>

#include "mesh/geometry.hpp"

namespace sdhdg {
namespace {

/// A boundary facet of any rank.
struct Outline {
  std::array<Vec3, 3> corners;  // in 2D the last is not used
  Vec3 normal;
  double area;
  Id facet;
  int rank;
};

bool is_on_boundary(const MeshPart &part, Id facet) {
  return part.mesh.facet_simplices[facet][1] == none && !part.facet_sharing.is_shared(facet);
}

std::vector<Outline> gather_outlines(const MeshPart &part, std::span<const Id> facets) {
  std::vector<Outline> own;
  for (const Id facet : facets) {
    const FacetGeometry geometry = facet_geometry(part.mesh, facet);
    own.push_back({{}, geometry.normal, geometry.area, facet, part.communicator.rank()});
    for (int v = 0; v < part.mesh.dim; ++v)
      own.back().corners[v] = part.mesh.point(part.mesh.facet_vertices[facet][v]);
  }
  return part.communicator.all_gather(std::move(own));
}

Vec3 centre_of(const Outline &outline, int dim) {
  return 1.0 / dim * (outline.corners[0] + outline.corners[1] + outline.corners[2]);
}

/// How far a vertex may lie from the translate of its source.
double tolerance_at(const Outline &source, const Vec3 &shift, int dim) {
  double shortest = HUGE_VAL;
  for (int v = 0; v < dim; ++v)
    shortest = std::min(shortest, norm(source.corners[v] - source.corners[(v + 1) % dim]));
  return 1e-5 * shortest + 1e-14 * (norm(source.corners[0]) + norm(shift));
}

std::optional<std::array<int, 3>> order_of(const Outline &source, const Outline &image,
                                           const Vec3 &shift, int dim) {
  if (dot(source.normal, image.normal) > 0) return {};
  std::array order = {0, 1, 2};
  for (int v = 0; v < dim; ++v) {
    const auto *const found =
        std::find_if(source.corners.begin(), source.corners.begin() + dim, [&](const Vec3 &corner) {
          return norm(image.corners[v] - corner - shift) <= tolerance_at(source, shift, dim);
        });
    order[v] = static_cast<int>(found - source.corners.begin());
    if (order[v] == dim) return {};
  }
  return order;
}

/// Adds the pairs that it finds, and returns the sources that have none.
std::vector<Outline> add_pairs(const MeshPart &part, std::span<const Outline> sources,
                               std::vector<Outline> images, const Vec3 &shift, bool is_from_file,
                               Seams &seams) {
  const int dim = part.mesh.dim;
  // No grid lines up with this direction, so few images lie within the tolerance along it.
  const Vec3 across = {0.7548776662, 0.5698402910, 0.3247179572};
  const auto height_of = [&](const Outline &outline) {
    return dot(across, centre_of(outline, dim));
  };
  std::ranges::sort(images, {}, height_of);
  std::vector<Outline> alone;
  for (const Outline &source : sources) {
    const double height = height_of(source) + dot(across, shift);
    const double reach = 2 * tolerance_at(source, shift, dim);
    std::optional<std::array<int, 3>> order;
    auto image = std::ranges::lower_bound(images, height - reach, {}, height_of);
    for (; image != images.end() && height_of(*image) <= height + reach; ++image) {
      order = order_of(source, *image, shift, dim);
      if (order) break;
    }
    if (!order) {
      alone.push_back(source);
      continue;
    }
    SeamFacet seam{source.facet, seams.pair_count++, count_of(seams.shifts), false,
                   is_from_file, {0, 1, 2},          source.normal,          source.area};
    if (source.rank == part.communicator.rank()) seams.facets.push_back(seam);
    seam.facet = image->facet;
    seam.is_image = true;
    seam.order = *order;
    if (image->rank == part.communicator.rank()) seams.facets.push_back(seam);
  }
  seams.shifts.push_back(shift);
  std::ranges::sort(seams.facets, {}, &SeamFacet::facet);
  return alone;
}

/// Ascending.
std::vector<Id> facets_with_tag(const Mesh &mesh, const FacetTags &tags, int tag) {
  std::vector<Id> facets;
  for (const Id position : tags.with_tag(tag)) {
    for (const Id facet : mesh.face_facets[tags.all()[position].face]) facets.push_back(facet);
  }
  std::ranges::sort(facets);
  return facets;
}

Vec3 lower_corner(std::span<const Outline> outlines, int dim) {
  Vec3 lower = outlines[0].corners[0];
  for (const Outline &outline : outlines) {
    for (int i = 0; i < dim * dim; ++i)
      lower[i % dim] = std::min(lower[i % dim], outline.corners[i / dim][i % dim]);
  }
  return lower;
}

}  // namespace

void Seams::remove(const Communicator &communicator,
                   FunctionRef<bool(const SeamFacet &)> is_chosen) {
  if (pair_count == 0) return;
  std::vector<double> goes(pair_count);
  for (const SeamFacet &seam : facets) {
    if (is_chosen(seam)) goes[seam.pair] = 1;
  }
  communicator.reduce(goes, Reduction::max);
  std::erase_if(facets, [&](const SeamFacet &seam) { return goes[seam.pair] != 0; });
  std::vector<Id> numbers;
  numbers.reserve(goes.size());
  pair_count = 0;
  for (const double is_gone : goes) numbers.push_back(is_gone != 0 ? none : pair_count++);
  for (SeamFacet &seam : facets) seam.pair = numbers[seam.pair];
  if (pair_count == 0) shifts.clear();
}

void Seams::remove(const MeshPart &part, const FacetTags &tags, int tag) {
  const std::vector<Id> chosen = facets_with_tag(part.mesh, tags, tag);
  remove(part.communicator, [&](const SeamFacet &seam) {
    return tag == SDHDG_ALL || std::ranges::binary_search(chosen, seam.facet);
  });
}

void Seams::join(const MeshPart &part, const FacetTags &tags, int first_tag, int second_tag) {
  const int dim = part.mesh.dim;
  std::array<std::vector<Outline>, 2> sides;
  for (const int side : {0, 1}) {
    const int tag = side == 0 ? first_tag : second_tag;
    const std::vector<Id> own = facets_with_tag(part.mesh, tags, tag);
    for (const Id facet : own) {
      if (is_on_boundary(part, facet)) continue;
      fail(SDHDG_ERROR_ARGUMENT, "tag ", tag, " has a facet inside the mesh, at ",
           point_text(facet_centroid(part.mesh, facet), dim),
           "; a periodic side must lie on the boundary");
    }
    sides[side] = gather_outlines(part, own);
    remove(part, tags, tag);
  }
  const std::string both = text("tags ", first_tag, " and ", second_tag);
  if (sides[0].size() != sides[1].size()) {
    fail(SDHDG_ERROR_MESH, both, " have ", sides[0].size(), " and ", sides[1].size(),
         dim == 2 ? " edges" : " triangles", "; periodic sides must be meshed alike");
  }
  const Vec3 shift = lower_corner(sides[1], dim) - lower_corner(sides[0], dim);
  const std::vector<Outline> alone = add_pairs(part, sides[0], sides[1], shift, false, *this);
  if (alone.empty()) return;
  fail(SDHDG_ERROR_MESH, both, " are not translates of each other: the facet at ",
       point_text(centre_of(alone[0], dim), dim), " has no partner at ",
       point_text(centre_of(alone[0], dim) + shift, dim), "; mesh the two sides alike",
       dim == 3 ? ", and number the vertices of quadrilaterals in the same order on both, so that "
                  "they are cut alike"
                : "");
}

Index Seams::join(const MeshPart &part, std::span<const VertexLink> on_root) {
  const Communicator &ranks = part.communicator;
  const Mesh &mesh = part.mesh;
  Index alone = 0;
  const auto count = static_cast<Id>(ranks.sum(count_of(on_root)));
  for (Id i = 0; i < count; ++i) {
    const VertexLink own = on_root.empty() ? VertexLink{} : on_root[i];
    Vec3 shift = own.shift;
    ranks.reduce(shift, Reduction::sum);
    std::array<std::vector<Outline>, 2> sides;
    for (const int side : {0, 1}) {
      const std::vector<Index> vertices = ranks.all_gather(own.vertices[side]);
      const auto is_linked = [&](Id vertex) {
        return vertex == none || std::ranges::binary_search(vertices, mesh.vertex_number(vertex));
      };
      std::vector<Id> linked;
      for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
        if (is_on_boundary(part, facet) &&
            std::ranges::all_of(mesh.facet_vertices[facet], is_linked) &&
            !std::ranges::binary_search(facets, facet, {}, &SeamFacet::facet))
          linked.push_back(facet);
      }
      sides[side] = gather_outlines(part, linked);
    }
    alone += std::ssize(add_pairs(part, sides[0], sides[1], shift, true, *this));
  }
  return alone;
}

}  // namespace sdhdg
