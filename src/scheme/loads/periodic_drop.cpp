#include "scheme/loads/periodic_drop.hpp"

#include "core/round_off.hpp"

namespace sdhdg {
namespace {

/// What is known of one period in one piece.
enum Column : int { is_present, greatest_drop, minus_least_drop, column_count };

[[noreturn]] void refuse_drops(const Vec3 &shift, int dim) {
  fail(SDHDG_ERROR_DATA, "SDHDG_PRESSURE_DROP over the period ", point_text(shift, dim),
       " is given two different values; set it on one side only");
}

Table<double> gather_drops(const Spaces &spaces, const Cover &cover) {
  const Seams &seams = spaces.conditions.seams;
  Table<double> drops(spaces.pieces.count * std::ssize(seams.shifts), column_count, -HUGE_VAL);
  for (Id r = 0; r < count_of(spaces.rim); ++r) {
    const RimFacet &facet = spaces.rim[r];
    const Setting *setting = cover[r].setting;
    if (facet.seam == none) {
      if (setting == nullptr || facet.kind->is_sealed()) continue;
      fail(SDHDG_ERROR_DATA, "SDHDG_PRESSURE_DROP reaches the facet at ",
           point_text(facet_centroid(spaces.cells.mesh, facet.facet), spaces.element.dim),
           ", which is not periodic; set it on the tag of one periodic side");
    }
    const SeamFacet &seam = seams.facets[facet.seam];
    double *known = drops[spaces.piece_of(facet) * std::ssize(seams.shifts) + seam.shift];
    known[is_present] = 1;
    if (setting == nullptr) continue;
    const double drop = seam.is_image ? -setting->values[0] : setting->values[0];
    known[greatest_drop] = std::max(known[greatest_drop], drop);
    known[minus_least_drop] = std::max(known[minus_least_drop], -drop);
  }
  spaces.cells.communicator.reduce(drops.flat(), Reduction::max);
  return drops;
}

/// Meets one drop after another, each by a change at right angles to the earlier periods.
class ForceFit {
 public:
  explicit ForceFit(Vec3 &force) : force_(force) {}

  /// Returns false if the earlier ones have fixed it otherwise.
  bool meet(const Vec3 &shift, double drop) {
    Vec3 rest = shift;
    for (const Vec3 &axis : axes_) rest = rest - dot(rest, axis) * axis;
    const double missing = -drop - dot(force_, shift);
    const double noise = round_off::of_sum * norm(force_) * norm(shift);
    if (norm(rest) <= 1e-6 * norm(shift)) return std::abs(missing) <= 1e-6 * std::abs(drop) + noise;
    axes_.push_back(1 / norm(rest) * rest);
    // Round-off in a weight across the period must not stir still water.
    if (drop != 0 || std::abs(missing) > noise) force_ = force_ + missing / dot(rest, rest) * rest;
    return true;
  }

 private:
  Vec3 &force_;
  std::vector<Vec3> axes_;
};

}  // namespace

void fit_force_to_periods(const Spaces &spaces, const SampledData &data, std::span<Vec3> force) {
  const std::vector<Vec3> &shifts = spaces.conditions.seams.shifts;
  const Cover &cover = data.cover(Slot::pressure_drop);
  if (shifts.empty() && cover.empty()) return;
  const Table<double> drops = gather_drops(spaces, cover);
  for (Id piece = 0; piece < spaces.pieces.count; ++piece) {
    ForceFit fit(force[piece]);
    // A side with no drop of its own follows those that have one.
    for (const bool is_given : {true, false}) {
      for (Id i = 0; i < count_of(shifts); ++i) {
        const double *known = drops[piece * std::ssize(shifts) + i];
        if (known[is_present] != 1 || (known[greatest_drop] > -HUGE_VAL) != is_given) continue;
        const bool is_met = fit.meet(shifts[i], is_given ? known[greatest_drop] : 0);
        if (is_given && (!is_met || known[greatest_drop] != -known[minus_least_drop]))
          refuse_drops(shifts[i], spaces.element.dim);
      }
    }
  }
}

}  // namespace sdhdg
