// The well index of each simplex that a bore feeds.
#pragma once

#include "core/host.hpp"
#include "core/thread_pool.hpp"
#include "scheme/data/sampled_data.hpp"
#include "scheme/operators/bore_cells.hpp"
#include "scheme/spaces/rim.hpp"
#include "wells/perforations.hpp"
#include "wells/screen_ends.hpp"

namespace sdhdg {

/// A piece of length L passes 2 pi kappa L / (ln(equivalent radius / radius) + skin) for each unit
/// by which the bore's pressure exceeds the mean pressure along the piece.
///
/// That resistance must be positive. Where cells are too small for it, the source is spread on a
/// ring round the path, which raises the equivalent radius. A few pieces that no ring mends get the
/// least resistance. Every call is collective.
class WellIndices {
 public:
  WellIndices(const Problem &problem, const Cells &cells, const SampledData &data)
      : problem_(problem), cells_(cells), data_(data) {}

  /// Follows the wells and the coefficients as last read. A calibration is kept until its path, the
  /// anisotropy of its cell or the contrasts round that change.
  void update(bool has_new_coefficients, ThreadPool &pool);
  /// Before any coefficient is read, connects each bore to the simplices on its path.
  void guess();
  /// Adds a port for each bore, with its connections. Refuses one that lies in a periodic side.
  void mark(Conditions &conditions) const;
  /// Warns, once for each bore, of what is too near it for its index.
  void warn_of_neighbours(const Reporter &reporter);

  /// This rank's, by simplex and then well.
  [[nodiscard]] const std::vector<Connection> &connections() const { return connections_; }
  /// This rank's part of a bore's path.
  [[nodiscard]] const Layout &path_of(int well) const { return bores_.at(well).layouts[0]; }

 private:
  struct Bore {
    Index serial = 0;
    /// The path, and then rings of rising radius.
    std::vector<Layout> layouts;
    std::size_t in_use = 0;
    std::size_t best = 0;  // so far, in the search for a layout
    double shortfall = 0;  // of that
    bool is_doubted = false;
  };

  void follow_wells();
  void calibrate_all(std::span<const int> wells, ThreadPool &pool);
  [[nodiscard]] double shortfall(const Well &well, const Layout &layout) const;
  bool settle(int number, Bore &bore) const;
  void widen(int number, Bore &bore) const;
  void connect(int number, const Bore &bore, std::vector<Connection> &connections) const;
  [[nodiscard]] Connection connection_of(int number, const Perforation &piece, double index) const;
  void require_off_seams(int number, const Seams &seams) const;
  [[nodiscard]] double resistance(const Well &well, const Passage &passage,
                                  const Perforation &piece) const;
  [[nodiscard]] Mat3 stated_mobility(Id simplex) const;
  [[nodiscard]] std::vector<Stratum> strata_of(std::span<const Perforation> pieces) const;
  // In neighbours.cpp.
  [[nodiscard]] std::string review(int number) const;
  [[nodiscard]] bool is_beside_barrier(const Perforation &piece, double mobility,
                                       double reach) const;
  [[nodiscard]] std::vector<std::span<const Vec3>> paths_near(int number, double reach) const;

  const Problem &problem_;
  const Cells &cells_;
  const SampledData &data_;
  std::map<int, Bore> bores_;
  std::vector<Connection> connections_;
  Index revision_ = none;  // of the wells, once the connections are complete
  bool constant_face_flux_ = false;
  bool is_reviewed_ = true;
};

}  // namespace sdhdg
