#include "coupling/transfer.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "results/compensated_sum.hpp"

namespace sdhdg {
namespace {

int giving_side(int direction) { return direction == SDHDG_TO_HOST ? 0 : 1; }
int receiving_side(int direction) { return 1 - giving_side(direction); }

std::vector<double> covered_areas(std::span<const Overlap> overlaps, int side, Id face_count) {
  std::vector<CompensatedSum> sums(face_count);
  for (const Overlap &overlap : overlaps) sums[overlap.faces[side]].add(overlap.areas[side]);
  std::vector<double> areas(face_count);
  std::ranges::transform(sums, areas.begin(), &CompensatedSum::value);
  return areas;
}

/// What is left of each face, with a remainder of round-off size taken as none.
std::vector<double> uncovered_areas(const Surface &surface, std::span<const double> covered) {
  std::vector<double> areas(surface.face_count);
  std::vector<double> noise(surface.face_count);
  for (const Patch &patch : surface.patches) {
    areas[patch.face] += patch.area;
    noise[patch.face] += 8 * area_noise(patch, surface.dim);
  }
  for (Id face = 0; face < surface.face_count; ++face) {
    if (covered[face] == 0) continue;
    areas[face] -= covered[face];
    if (areas[face] <= noise[face]) areas[face] = 0;
  }
  return areas;
}

}  // namespace

Transfer::Transfer(const Surface &facets, const Surface &host_faces, int index_base)
    : overlaps_(find_overlaps(facets, host_faces)), index_base_(index_base) {
  std::erase_if(overlaps_,
                [](const Overlap &overlap) { return overlap.areas[0] * overlap.areas[1] == 0; });
  for (int side = 0; side < 2; ++side) {
    const Surface &surface = side == 0 ? facets : host_faces;
    covered_[side] = covered_areas(overlaps_, side, surface.face_count);
    uncovered_[side] = uncovered_areas(surface, covered_[side]);
  }
}

Id Transfer::giver_count(int direction) const { return count_of(covered_[giving_side(direction)]); }

std::span<const double> Transfer::uncovered(int direction) const {
  return uncovered_[receiving_side(direction)];
}

void Transfer::share(int direction, std::span<const double> from, std::span<double> to) const {
  const int giving = giving_side(direction);
  const std::vector<double> &covered = covered_[giving];
  for (Id face = 0; face < count_of(from); ++face) {
    if (from[face] == 0 || covered[face] > 0) continue;
    fail(SDHDG_ERROR_DATA, giving == 0 ? "facet " : "the host's face ", face + index_base_,
         " has the total ", from[face],
         ", which would be lost, since nothing overlaps it; sdhdg_transfer_get_uncovered, in the "
         "other direction, shows such faces");
  }
  std::vector<CompensatedSum> totals(to.size());
  for (const auto &[faces, areas] : overlaps_) {
    totals[faces[1 - giving]].add(areas[giving] / covered[faces[giving]] * from[faces[giving]]);
  }
  std::ranges::transform(totals, to.begin(), &CompensatedSum::value);
}

void Transfer::average(int direction, std::span<const double> from, std::span<double> to) const {
  const int receiving = receiving_side(direction);
  const std::vector<double> &covered = covered_[receiving];
  // Averaging the differences from one of the values keeps a constant exactly.
  std::vector<double> levels(to.size());
  std::vector<double> differences(to.size());
  for (const Overlap &overlap : overlaps_) {
    levels[overlap.faces[receiving]] = from[overlap.faces[1 - receiving]];
  }
  for (const auto &[faces, areas] : overlaps_) {
    const Id face = faces[receiving];
    differences[face] +=
        areas[receiving] / covered[face] * (from[faces[1 - receiving]] - levels[face]);
  }
  for (Id face = 0; face < count_of(to); ++face) {
    if (covered[face] > 0) to[face] = levels[face] + differences[face];
  }
}

}  // namespace sdhdg
