// A libFuzzer target: any bytes must give a mesh that can be searched, or a refusal.
#include <cstdlib>

#include "core/error.hpp"
#include "io/gmsh.hpp"
#include "mesh/contact.hpp"
#include "mesh/locator.hpp"

using namespace sdhdg;

namespace {

void check_boundary(const Mesh &mesh) {
  std::vector<BoundaryFacet> boundary;
  for (Id facet = 0; facet < mesh.facet_count(); ++facet) {
    if (mesh.facet_simplices[facet][1] == none) boundary.push_back(boundary_facet(mesh, facet));
  }
  check_contacts(mesh.dim, boundary, false, 0);
}

void require_centroids_found(const Mesh &mesh) {
  const Locator locator(mesh);
  std::vector<Location> found;
  for (Id simplex = 0; simplex < mesh.simplex_count(); ++simplex) {
    locator.find_all(simplex_centroid(mesh, simplex), found);
    if (found.empty()) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  try {
    GmshMesh file = read_gmsh({reinterpret_cast<const char *>(data), size}, "input");
    const Mesh mesh = build_mesh(std::move(file.input.mesh));
    check_boundary(mesh);
    FacetTags().add(find_tagged_faces(mesh, file.input.facets, 0));
    require_centroids_found(mesh);
  } catch (const Error &error) {
    if (error.status() == SDHDG_ERROR_INTERNAL) throw;
  }
  return 0;
}
