#include "io/gmsh.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "io/gmsh_parser.hpp"
#include "io/gmsh_plane.hpp"

namespace sdhdg {
namespace {

constexpr const char *groups_hint =
    "Gmsh saves only the elements of physical groups, if there are any, so put every ";

/// Gives the points the two coordinates of the plane that holds the cells.
void flatten(GmshFile &file, std::string_view path, std::vector<std::string> &warnings) {
  const Plane plane = plane_through(file.points, file.elements[2].corners);
  const std::string if_3d = text("For a 3D mesh: ", groups_hint, "volume in one, and mesh with -3");
  if (!plane.holds_corners) {
    fail(SDHDG_ERROR_MESH, "'", path, "' has no volume elements, and its surface departs by ",
         plane.departure, " from a plane; a 2D mesh must be flat. ", if_3d);
  }
  if (plane.is_level()) return;
  for (Vec3 &point : file.points) {
    point = {dot(point, plane.first_axis), dot(point, plane.second_axis), 0};
  }
  warnings.push_back(text("the mesh is a ", plane.second_axis[2] == 1 ? "vertical" : "tilted",
                          " section, and is read as 2D with x along ",
                          point_text(plane.first_axis, 3), " and y along ",
                          point_text(plane.second_axis, 3), ". ", if_3d));
}

/// A cell in several groups takes the smallest, since a group of all cells tells none apart.
std::vector<int> cell_tags_of(const GmshElements &cells, std::vector<std::string> &warnings) {
  std::map<int, Index> sizes;
  for (const auto &membership : cells.memberships) ++sizes[std::abs(membership.group)];
  std::vector<int> tags(cells.count(), 0);
  bool has_several = false;
  for (const auto &membership : cells.memberships) {
    const int group = std::abs(membership.group);
    int &tag = tags[membership.element];
    has_several |= tag != 0 && tag != group;
    if (tag == 0 || std::pair(sizes[group], group) < std::pair(sizes[tag], tag)) tag = group;
  }
  if (has_several) {
    warnings.emplace_back(
        "some cells are in several physical groups; each has the tag of the one with fewest cells");
  }
  if (const auto count = std::ranges::count(tags, 0); count > 0) {
    warnings.push_back(text(count, " cells are in no physical group, and have the tag 0"));
  }
  return tags;
}

FacetInput facets_of(const GmshElements &elements) {
  FacetInput facets;
  for (const auto &membership : elements.memberships) {
    const auto corners = elements.corners_of(membership.element);
    std::array<Index, 4> vertices{none, none, none, none};
    std::ranges::copy(corners, vertices.begin());
    if (membership.group < 0) std::ranges::reverse(std::span(vertices).first(corners.size()));
    facets.vertices.push_back(vertices);
    facets.tags.push_back(std::abs(membership.group));
  }
  return facets;
}

/// The links with one shift become one.
std::vector<VertexLink> translations_of(const GmshFile &file, std::vector<std::string> &warnings) {
  constexpr std::size_t most_shifts = 100;
  std::vector<VertexLink> links;
  bool has_other_maps = false;
  for (const auto &nodes : file.periodic_links) {
    if (nodes.empty()) continue;
    const auto shift_of = [&](const auto &pair) {
      return file.points[pair[1]] - file.points[pair[0]];
    };
    const Vec3 shift = shift_of(nodes[0]);
    const auto is_alike = [&](const Vec3 &other) {
      return norm(other - shift) < 1e-6 * norm(shift);
    };
    // One node alone has no facet, and cannot show that its map is a translation.
    auto link = std::ranges::find_if(links, is_alike, &VertexLink::shift);
    if (nodes.size() == 1 && link == links.end()) continue;
    if (!std::ranges::all_of(nodes, is_alike, shift_of) ||
        (link == links.end() && links.size() == most_shifts)) {
      has_other_maps = true;
      continue;
    }
    if (link == links.end()) link = links.insert(link, {{}, shift});
    for (const int side : {0, 1}) {
      for (const auto &pair : nodes) link->vertices[side].push_back(pair[side]);
    }
  }
  for (VertexLink &link : links) {
    for (std::vector<Index> &vertices : link.vertices) std::ranges::sort(vertices);
  }
  if (has_other_maps) {
    warnings.push_back(
        text("only translations in $Periodic are joined, and at most ", most_shifts,
             "; the other sides are boundaries, and closed unless they are given a condition"));
  }
  return links;
}

}  // namespace

GmshMesh read_gmsh(std::string_view contents, std::string_view path) {
  GmshFile file = parse_gmsh(contents, path);
  const int dim = file.elements[3].count() > 0 ? 3 : 2;
  GmshElements &cells = file.elements[dim];
  if (cells.count() == 0) {
    fail(SDHDG_ERROR_MESH, "'", path, "' has no cells in 2D or 3D; ", groups_hint,
         "surface or volume in one");
  }

  GmshMesh result;
  if (dim == 2) flatten(file, path, result.warnings);
  result.input.periodic_links = translations_of(file, result.warnings);
  if (file.has_high_order) {
    result.warnings.emplace_back(
        "elements of second order or higher are read by their corners, so curved sides become "
        "straight");
  }
  MeshInput &mesh = result.input.mesh;
  mesh.dim = dim;
  mesh.coordinates.reserve(file.points.size() * dim);
  for (const Vec3 &point : file.points) {
    mesh.coordinates.insert(mesh.coordinates.end(), point.begin(), point.begin() + dim);
  }
  mesh.cell_tags = cell_tags_of(cells, result.warnings);
  mesh.cell_offsets = std::move(cells.offsets);
  mesh.cell_vertices = std::move(cells.corners);
  result.input.facets = facets_of(file.elements[dim - 1]);
  result.input.facets.remedy =
      text("in '", path, "', embed its ",
           dim == 2 ? "curve (Curve In Surface). " : "surface (Surface In Volume). ", groups_hint,
           dim == 2 ? "surface" : "volume", " in one");
  result.input.names = {std::move(file.names[dim]), std::move(file.names[dim - 1])};
  return result;
}

}  // namespace sdhdg
