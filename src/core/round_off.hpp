// The constants that deal with round-off, each with its reason.
#pragma once

#include <limits>

namespace sdhdg::round_off {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// The relative error of a number that the host worked out in a few operations: a coordinate, a
/// pressure, the time on its clock.
inline constexpr double of_input = 4 * epsilon;

/// The relative error of a difference or a sum of such numbers.
inline constexpr double of_sum = 2 * of_input;

/// A pivot of a small tensor below this part of its diagonal entry is zero.
inline constexpr double lost_pivot = 32 * epsilon;

// Stand-ins for zero and infinity, which keep the matrix's pattern as it is.

/// The diagonal entry that holds an unknown at zero. Coefficients stay below 1e60, so it outweighs
/// every other entry, and its square is still finite.
inline constexpr double pin = -1e120;

/// 1 / storage where there is no storage, over the cell's own entry. The cell's divergence is then
/// its source to every digit.
inline constexpr double no_storage = 1e60;

/// A leaky facet's resistance where it is 0, over that of its cell. It is lost in the cell's
/// round-off, and stays within the range of single precision.
inline constexpr double no_resistance = 1e-20;

/// The permeability of ground that has none. Its faces are sealed, so this only keeps the cells'
/// matrices regular.
inline constexpr double no_permeability = 1e-50;

/// A cell's conductance in a direction where it has none, over its others. The first costs no
/// digits that matter, and is tried first; the second balances its leak against round-off.
inline constexpr double closed_share_at_first = 1e-4;
inline constexpr double closed_share = 1e-8;

/// The least storage at a point of a cell, and the least resistance at a point of a leaky facet,
/// over the greatest there. Their mass matrices must keep a few digits when inverted.
inline constexpr double least_storage_share = 1e-10;
inline constexpr double least_resistance_share = 1e-12;

/// What lifts a cell's rigid motions clear of round-off when its matrix is tested for a negative
/// direction, over the penalty.
inline constexpr double rigid_motion_shift = 1e-8;

/// The ratio of a Darcy cell's conductances along and across, from which its own matrix keeps
/// fewer than 7 digits; and the ratio that such a cell is solved with first.
inline constexpr double worst_condition = 1e10;
inline constexpr double limited_condition = 1e9;

/// Raising the diagonal by this keeps the pivot of a floating level, such as that of a lens of
/// gravel in clay, from being zero or of the wrong sign.
inline constexpr double stiffening = 16 * epsilon;

// The tightness of a bed is h^2 / K, for facets of size h. By that factor the round-off of the
// free flow outweighs what the bed conducts.

/// From here on a body's pressure level includes the bed's pressures, so that the interface terms
/// cancel in it exactly. Over a more open bed that would only add round-off to the level's pivot.
inline constexpr double tight_bed = 10;

/// From here on the bed's share of a pivot on the interface may be lost, so the factors pivot.
inline constexpr double very_tight_bed = 1e9;

// The solve's own check, in relative residuals.

/// A solution whose residual or mass balance is above this is never reported.
inline constexpr double accepted_defect = 1e-10;

/// A first iterate this good is kept. One that needs refining shows a hard system, whose error may
/// be far above its residual, and is refined until nothing is gained.
inline constexpr double good_at_once = 4e-12;

/// An estimated error above this gets a warning.
inline constexpr double notable_error = 1e-6;

/// No refinement gets reliably below this.
inline constexpr double least_defect = 1e-14;

}  // namespace sdhdg::round_off
