#include "mesh/facet_tags.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/input_checks.hpp"

namespace sdhdg {
namespace {

Id local_vertex(const Mesh &mesh, Index number) {
  if (mesh.vertex_numbers.empty()) {
    return number >= 0 && number < mesh.host_vertex_count ? static_cast<Id>(number) : none;
  }
  const auto found = std::ranges::lower_bound(mesh.vertex_numbers, number);
  if (found == mesh.vertex_numbers.end() || *found != number) return none;
  return static_cast<Id>(found - mesh.vertex_numbers.begin());
}

int orientation_of(const std::array<Id, 4> &given, std::span<const Id> face, int dim) {
  if (dim == 2) return given[0] == face[0] ? 1 : -1;
  const auto place = [&](int i) { return std::ranges::find(face, given[i]); };
  int rises = 0;
  for (int i = 0; i < 3; ++i) rises += place(i) < place((i + 1) % 3) ? 1 : 0;
  return rises == 2 ? 1 : -1;
}

std::string facet_name(const FacetInput &input, Index facet, int index_base) {
  std::string list;
  for (const Index vertex : input.vertices[facet]) {
    if (vertex != none) list += text(list.empty() ? "" : ", ", vertex + index_base);
  }
  return text("facet ", facet + index_base, " (tag ", input.tags[facet], ", vertices ", list, ")");
}

void check_listed_once(std::vector<TaggedFace> faces, const FacetInput &input, int index_base) {
  const auto key = [](const TaggedFace &face) { return std::pair(face.face, face.tag); };
  std::ranges::stable_sort(faces, {}, key);
  const auto twice = std::ranges::adjacent_find(faces, {}, key);
  if (twice == faces.end()) return;
  fail(SDHDG_ERROR_MESH, facet_name(input, twice[1].number, index_base),
       " is a duplicate of facet ", twice->number + index_base,
       "; list a face only once for each tag");
}

/// Whether the halves of a quadrilateral are faces of their own.
bool is_cut_in_two(const Mesh &mesh, const std::array<Index, 4> &v) {
  const auto is_face = [&](int a, int b, int c) {
    return find_face(mesh, {v[a], v[b], v[c], none}).face != none;
  };
  return mesh.dim == 3 && v[3] != none &&
         ((is_face(0, 1, 2) && is_face(0, 2, 3)) || (is_face(1, 2, 3) && is_face(1, 3, 0)));
}

std::string remedy_for(const Mesh &mesh, const FacetInput &input, Index facet, int index_base) {
  if (!input.remedy.empty()) return input.remedy;
  if (is_cut_in_two(mesh, input.vertices[facet])) {
    return "its halves are two faces, as where a cell pinches out across it, so give the two "
           "triangles, or use sdhdg_tag_faces";
  }
  return text("give all the vertices of one face", index_base_hint(index_base));
}

}  // namespace

FoundFace find_face(const Mesh &mesh, const std::array<Index, 4> &vertices) {
  std::array<Id, 4> given{none, none, none, none};
  int count = 0;
  for (const Index vertex : vertices) {
    if (vertex == none) continue;
    given[count] = local_vertex(mesh, vertex);
    if (given[count] == none) return {};
    const bool repeats =
        count > 0 && (given[count] == given[count - 1] || (count == 3 && given[3] == given[0]));
    if (repeats && mesh.dim == 3) {
      given[count] = none;
    } else {
      ++count;
    }
  }
  if (count < mesh.dim || count > 2 * mesh.dim - 2) return {};
  std::array<Id, 4> v = given;
  std::ranges::sort(v, {}, [](Id vertex) { return static_cast<std::uint32_t>(vertex); });
  // However a quadrilateral is cut, one of these is a half of it.
  const std::array<Triangle, 3> halves{
      {{v[0], v[1], v[2]}, {v[0], v[1], v[3]}, {v[0], v[2], v[3]}}};
  for (const Triangle &half : std::span(halves).first(count == 4 ? 3 : 1)) {
    const Id facet = mesh.find_facet(half);
    const Id face = facet == none ? none : mesh.facet_face[facet];
    if (face != none &&
        std::ranges::is_permutation(mesh.face_vertices[face], std::span(given).first(count))) {
      return {face, orientation_of(given, mesh.face_vertices[face], mesh.dim)};
    }
  }
  return {};
}

std::vector<TaggedFace> find_tagged_faces(const Mesh &mesh, const FacetInput &input,
                                          int index_base) {
  std::vector<TaggedFace> faces;
  faces.reserve(input.tags.size());
  for (Index facet = 0; facet < std::ssize(input.tags); ++facet) {
    if (input.tags[facet] < 0) {
      fail(SDHDG_ERROR_MESH, facet_name(input, facet, index_base),
           " has a negative tag; tags must be 0 or more");
    }
    const FoundFace found = find_face(mesh, input.vertices[facet]);
    if (found.face == none) {
      fail(SDHDG_ERROR_MESH, facet_name(input, facet, index_base), " is not a face of any cell; ",
           remedy_for(mesh, input, facet, index_base));
    }
    faces.push_back({found.face, input.tags[facet], found.orientation, facet});
  }
  check_listed_once(faces, input, index_base);
  return faces;
}

void FacetTags::add(std::span<const TaggedFace> faces, bool keep_numbers) {
  std::vector<Id> listed;
  listed.reserve(faces.size());
  for (const TaggedFace &tagged : faces) listed.push_back(tagged.face);
  std::ranges::sort(listed);

  std::vector<TaggedFace> added(faces.begin(), faces.end());
  for (TaggedFace &tagged : added) tagged.turn = turns_++;
  std::vector<TaggedFace> merged;
  auto next = added.begin();
  for (const TaggedFace &old : faces_) {
    if (!std::ranges::binary_search(listed, old.face)) {
      merged.push_back(old);
    } else if (next != added.end()) {
      merged.push_back(*next++);
    }
  }
  merged.insert(merged.end(), next, added.end());

  std::map<int, std::vector<Id>> positions;
  for (Id position = 0; position < count_of(merged); ++position) {
    if (!keep_numbers) merged[position].number = position;
    positions[merged[position].tag].push_back(position);
    positions[SDHDG_ALL].push_back(position);
  }
  for (auto &[tag, list] : positions) {
    if (tag != SDHDG_ALL) std::ranges::sort(list, {}, [&](Id i) { return merged[i].turn; });
  }
  faces_ = std::move(merged);
  positions_ = std::move(positions);
}

std::span<const Id> FacetTags::with_tag(int tag) const {
  const auto found = positions_.find(tag);
  return found == positions_.end() ? std::span<const Id>() : found->second;
}

std::vector<int> FacetTags::tags() const {
  std::vector<int> result;
  for (const auto &entry : positions_) {
    if (entry.first != SDHDG_ALL) result.push_back(entry.first);
  }
  return result;
}

}  // namespace sdhdg
