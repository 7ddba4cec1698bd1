// The faces that the host has tagged, in its order, and the names of tags.
#pragma once

#include <map>

#include "mesh/mesh.hpp"

namespace sdhdg {

struct TaggedFace {
  Id face = none;
  int tag = 0;
  /// +1 if the host's vertex order gives the normal out of the face's first cell, else -1.
  int orientation = 1;
  /// The host's index of this tagged facet, from 0.
  Index number = 0;
  /// How many facets were tagged before it.
  Index turn = 0;
};

/// Faces by their vertices, as the host or a file gives them.
struct FacetInput {
  std::vector<std::array<Index, 4>> vertices;  // the host's numbers from 0; `none` pads
  std::vector<int> tags;
  /// What to do about a facet that is no face, if the host did not list it itself.
  std::string remedy{};
};

struct TagNames {
  std::map<std::string, int> cells;
  std::map<std::string, int> facets;
};

/// Two sets of vertices, each ascending, of which the second is a translate of the first.
struct VertexLink {
  std::array<std::vector<Index>, 2> vertices;
  Vec3 shift{};
};

/// A mesh with its tagged facets, as a file or a grid gives it.
struct TaggedMeshInput {
  MeshInput mesh;
  FacetInput facets;
  TagNames names;
  std::vector<VertexLink> periodic_links{};
};

struct FaceTag {
  Index face;
  int tag;
};

/// A mesh that is built, with tags on some of its faces.
struct TaggedMesh {
  Mesh mesh;
  std::vector<FaceTag> face_tags;
  std::vector<std::string> warnings;
};

struct FoundFace {
  Id face = none;
  int orientation = 1;  // as in TaggedFace
};

/// The face with these vertices in any order, or `none`. They are global numbers if the mesh has
/// those. In 3D the ends of a collapsed edge may both be listed.
FoundFace find_face(const Mesh &mesh, const std::array<Index, 4> &vertices);

/// Finds each facet, and refuses by name one that is no face, has a negative tag, or is listed
/// twice with one tag. Their `number` is their position in the input.
std::vector<TaggedFace> find_tagged_faces(const Mesh &mesh, const FacetInput &input,
                                          int index_base);

class FacetTags {
 public:
  /// A face that is tagged already loses its old tags. The new entries fill the places so freed, in
  /// their own order, and then follow. Each `number` becomes its position, unless `keep_numbers`.
  void add(std::span<const TaggedFace> faces, bool keep_numbers = false);

  [[nodiscard]] const std::vector<TaggedFace> &all() const { return faces_; }
  /// Positions in all(), in the order given; all, ascending, for SDHDG_ALL; none for an unknown
  /// tag.
  [[nodiscard]] std::span<const Id> with_tag(int tag) const;
  /// The tags in use, ascending.
  [[nodiscard]] std::vector<int> tags() const;

 private:
  std::vector<TaggedFace> faces_;
  Index turns_ = 0;
  std::map<int, std::vector<Id>> positions_;
};

}  // namespace sdhdg
