// Turns a Gmsh file into a mesh with tags.
#pragma once

#include <string_view>

#include "mesh/facet_tags.hpp"

namespace sdhdg {

struct GmshMesh {
  TaggedMeshInput input;
  std::vector<std::string> warnings;
};

/// The cells are the elements of the highest dimension, and the tagged facets those one lower that
/// are in a physical group, both in the file's order. Vertices are the nodes by ascending number.
/// `path` is for messages.
GmshMesh read_gmsh(std::string_view contents, std::string_view path);

}  // namespace sdhdg
