#include "mesh/partition.hpp"

#include <map>

#include "core/graph.hpp"

namespace sdhdg {
namespace {

/// A Stokes cell costs several times a Darcy cell, and the regions are not yet known. So each large
/// tag is a kind of its own, and the small ones together are another, if they are many.
std::vector<int> kinds_of_cells(const MeshInput &whole, int ranks) {
  const auto is_large = [&](Index count) {
    return 8 * count >= std::ssize(whole.cell_tags) && count >= Index{32} * ranks;
  };
  std::map<int, Index> counts;
  for (const int tag : whole.cell_tags) ++counts[tag];
  std::map<int, int> large_tags;
  Index others = 0;
  for (const auto &[tag, count] : counts) {
    if (is_large(count)) {
      large_tags.emplace(tag, count_of(large_tags));
    } else {
      others += count;
    }
  }
  const int other_kind = is_large(others) ? count_of(large_tags) : 0;
  std::vector<int> kinds;
  kinds.reserve(whole.cell_tags.size());
  for (const int tag : whole.cell_tags)
    kinds.push_back(large_tags.contains(tag) ? large_tags.at(tag) : other_kind);
  return kinds;
}

std::vector<Id> rank_of_cells(const MeshInput &whole, int ranks) {
  const Mesh mesh = build_mesh(whole);
  std::vector<Edge> edges;
  for (const auto &cells : mesh.face_cells) {
    if (cells[1] != none) edges.push_back(cells);
  }
  return partition_graph(make_graph(std::vector<Id>(mesh.cell_count(), 1), edges), ranks,
                         kinds_of_cells(whole, ranks));
}

std::vector<MeshInput> split(const MeshInput &whole, int ranks) {
  const std::vector<Id> rank_of = rank_of_cells(whole, ranks);
  std::vector<MeshInput> parts(ranks);
  for (MeshInput &part : parts) part.cell_offsets = {0};
  for (Id cell = 0; cell < count_of(rank_of); ++cell) {
    MeshInput &part = parts[rank_of[cell]];
    part.cell_vertices.insert(part.cell_vertices.end(),
                              whole.cell_vertices.begin() + whole.cell_offsets[cell],
                              whole.cell_vertices.begin() + whole.cell_offsets[cell + 1]);
    part.cell_offsets.push_back(std::ssize(part.cell_vertices));
    part.cell_tags.push_back(whole.cell_tags[cell]);
    part.cell_numbers.push_back(cell);
  }
  for (MeshInput &part : parts) {
    auto &numbers = part.vertex_numbers;
    numbers = part.cell_vertices;
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    for (Index &vertex : part.cell_vertices) {
      vertex = std::lower_bound(numbers.begin(), numbers.end(), vertex) - numbers.begin();
    }
    for (const Index vertex : numbers) {
      const auto point = row(whole.coordinates, vertex, whole.dim);
      part.coordinates.insert(part.coordinates.end(), point.begin(), point.end());
    }
  }
  return parts;
}

}  // namespace

MeshInput scatter_mesh(const Communicator &communicator, const MeshInput &whole) {
  std::vector<MeshInput> parts(communicator.size());
  if (communicator.is_root()) parts = split(whole, communicator.size());
  MeshInput own;
  const auto scatter = [&]<class T>(std::vector<T> MeshInput::*array) {
    std::vector<std::vector<T>> outgoing;
    outgoing.reserve(parts.size());
    for (MeshInput &part : parts) outgoing.push_back(std::move(part.*array));
    own.*array = std::move(communicator.exchange(std::move(outgoing))[0]);
  };
  scatter(&MeshInput::coordinates);
  scatter(&MeshInput::cell_offsets);
  scatter(&MeshInput::cell_vertices);
  scatter(&MeshInput::cell_tags);
  scatter(&MeshInput::vertex_numbers);
  scatter(&MeshInput::cell_numbers);
  own.dim = static_cast<int>(communicator.sum(communicator.is_root() ? whole.dim : 0));
  own.index_base = whole.index_base;
  return own;
}

}  // namespace sdhdg
