#include "linear/mumps.hpp"

#include <dmumps_c.h>
#include <smumps_c.h>
#include <unistd.h>

#include <limits>
#include <numeric>
#include <optional>

#include "core/metis_scope.hpp"
#include "linear/mumps_grouping.hpp"
#include "linear/mumps_scope.hpp"
#include "linear/mumps_storage.hpp"

namespace sdhdg {
namespace {

static_assert(std::is_same_v<MUMPS_INT, Id>, "sdhdg needs MUMPS with 32-bit indices");

/// What we do beyond the manual, we do only for versions whose source it was checked against.
constexpr std::string_view version = MUMPS_VERSION;
constexpr bool is_known_version = version.starts_with("5.5.") || version.starts_with("5.6.") ||
                                  version.starts_with("5.7.") || version.starts_with("5.8.") ||
                                  version.starts_with("5.9.");

enum Job { start = -1, end = -2, analysis = 1, factorization = 2, solution = 3 };

void call_mumps(DMUMPS_STRUC_C &id) { dmumps_c(&id); }
void call_mumps(SMUMPS_STRUC_C &id) { smumps_c(&id); }

bool needs_more_workspace(int status) {
  return status == -8 || status == -9 || status == -11 || status == -14 || status == -15 ||
         status == -17 || status == -20;
}

template <class Struct, class Real>
class Instance final : public Mumps {
 public:
  Instance(const Communicator &communicator, FactorOptions options)
      : communicator_(communicator), options_(std::move(options)) {}
  ~Instance() override {
    if (!started_ || !Communicator::is_usable()) return;
    const MumpsScope scope;
    call(end, scope);
  }
  Instance(const Instance &) = delete;
  Instance &operator=(const Instance &) = delete;

  void analyse(SparseStructure structure, EntryWriter write) override {
    structure_ = std::move(structure);
    schur_unknowns_.resize(structure_.schur_size);
    std::iota(schur_unknowns_.begin(), schur_unknowns_.end(),
              structure_.size - structure_.schur_size + 1);
    // A failed allocation in the analysis can end the process.
    require_memory(2 * bytes_of_entries(structure_.entry_count) +
                   200 * structure_.positions.size() + (1U << 20));
    id_.sym = options_.unsymmetric ? 0 : 2;
    id_.par = 1;
    run(start);
    started_ = true;
    configure();
    describe_matrix();
    Workspace indices;
    take_entries(place_entries(indices, structure_.entry_count), write);
    check(run(analysis));
    cost_ = {id_.rinfog[0], from_mumps_count(infog(20)), 1e6 * info(memory_estimate_index())};
    workspace_numbers_ = has_workspace() ? from_mumps_count(info(8)) : 0;
    factor_numbers_ = from_mumps_count(info(3));
    mumps_bytes_ = std::max(cost_.bytes - workspace_numbers_ * sizeof(Real), 0.0);
    storage_.emplace(structure_.entry_count, sizeof(Real), has_workspace() && is_known_version);
    cost_.bytes += storage_->extra_bytes(workspace_numbers_);
  }

  [[nodiscard]] FactorCost cost() const override { return cost_; }

  bool factor(EntryWriter write, double threshold, int threads) override {
    // Threads do not pay on small fronts.
    if (cost_.flops < 1e10) threads = 1;
    MumpsScope::reserve_blas_buffers(threads);
    // Low rank regroups the unknowns of a front, so one may come before those that give it a pivot.
    if (is_low_rank()) threshold = std::max(threshold, 0.01);
    id_.cntl[0] = static_cast<Real>(threshold);
    schur_.resize(static_cast<std::size_t>(structure_.schur_size) * structure_.schur_size);
    id_.schur = schur_.data();
    for (;; icntl(14) *= 2) {
      lend_workspace();
      const auto values = take_entries(storage_->entries(), write);
      (is_distributed() ? id_.a_loc : id_.a) = as_real(values, converted_values_);
      // If one of its own allocations fails, MUMPS may abort, or pass our workspace to free().
      const double share = (100.0 + icntl(14)) / (has_workspace() ? 100 : 100 + least_margin);
      require_memory(static_cast<std::size_t>(share * mumps_bytes_) + (4U << 20));
      const int status = run(factorization, threads);
      if (status == -6 || status == -10) return false;
      if (needs_more_workspace(status) && icntl(14) < most_margin) continue;
      check(status);
      break;
    }
    release_scratch();
    cost_.flops = is_low_rank() ? low_rank_flops() : id_.rinfog[2];
    cost_.entries = from_mumps_count(infog(is_low_rank() ? 35 : 29));
    return true;
  }

  void copy_schur(double *lower) const override {
    for (Id i = 0; i < structure_.schur_size; ++i) {
      lower = std::copy_n(row(schur_, i, structure_.schur_size).data(), i + 1, lower);
    }
  }

  void solve(std::span<double> x, int count, std::span<const Id> rank_first) override {
    if (!is_distributed()) return solve_centralized(x, count, {}, 0);
    const Index owned = std::ssize(x) / count;
    for (int i = 0; i < count; ++i) solve_distributed(row(x, i, owned), rank_first);
  }
  void condense(std::span<double> x, int count, std::span<double> border) override {
    solve_centralized(x, count, border, 1);
  }
  void expand(std::span<double> x, int count, std::span<double> border) override {
    solve_centralized(x, count, border, 2);
  }

 private:
  // Percent of workspace beyond the estimate, for delayed pivots.
  static constexpr int least_margin = 20;
  static constexpr int most_margin = 5000;

  // The manual counts from 1.
  MUMPS_INT &icntl(int i) { return id_.icntl[i - 1]; }
  [[nodiscard]] MUMPS_INT info(int i) const { return id_.info[i - 1]; }
  [[nodiscard]] MUMPS_INT infog(int i) const { return id_.infog[i - 1]; }
  [[nodiscard]] bool is_distributed() const { return communicator_.size() > 1; }
  [[nodiscard]] bool is_low_rank() const { return options_.low_rank_tolerance > 0; }
  [[nodiscard]] bool is_out_of_core() const { return !options_.out_of_core_directory.empty(); }
  [[nodiscard]] bool has_workspace() const { return !is_low_rank() && !is_out_of_core(); }
  [[nodiscard]] int memory_estimate_index() const {
    if (is_low_rank()) return is_out_of_core() ? 31 : 30;
    return is_out_of_core() ? 17 : 15;
  }

  /// From 5.8 on RINFOG(14) stays 0, and the count is in DKEEP(56) on the root alone.
  [[nodiscard]] double low_rank_flops() const {
    if (!is_known_version) return id_.rinfog[13] > 0 ? id_.rinfog[13] : id_.rinfog[2];
    return communicator_.sum(communicator_.is_root() ? id_.dkeep[55] : 0);
  }

  int run(Job job, int threads = 1) {
    id_.comm_fortran = communicator_.fortran_handle();  // which refuses if MPI is not running
    communicator_.agree();
    call(job, MumpsScope(threads));
    return infog(1);
  }

  void call(Job job, const MumpsScope &scope) {
    id_.job = job;
    std::optional<MetisScope> in_case_of_metis;
    if (job == analysis && is_low_rank() && !is_known_version && !partitions_for_mumps()) {
      in_case_of_metis.emplace(false);
    }
    icntl(16) = scope.openmp_threads();
    MumpsScope::run_in_own_team([this] { call_mumps(id_); });
  }

  void check(int status) const {
    if (status >= 0 && status % 2 == 0) return;
    // -92: there was no room for the thread that writes out of core.
    if (status == -5 || status == -7 || status == -13 || status == -19 || status == -92 ||
        needs_more_workspace(status)) {
      throw std::bad_alloc();
    }
    if (status == -90) {
      fail(SDHDG_ERROR_FILE, "the factors could not be written to or read from '",
           options_.out_of_core_directory,
           "'; check the option out_of_core_directory and the disk");
    }
    fail(SDHDG_ERROR_INTERNAL, "MUMPS failed in job ", id_.job, " with INFOG(1) = ", status,
         " and INFOG(2) = ", infog(2));
  }

  void configure() {
    icntl(1) = icntl(2) = icntl(3) = -1;  // no printing
    icntl(4) = 0;
    icntl(6) = 0;   // no matching
    icntl(7) = 1;   // our ordering
    icntl(8) = 0;   // our scaling
    icntl(12) = 1;  // no compressed ordering
    icntl(13) = 1;  // no ScaLAPACK, which would factor the root as unsymmetric
    icntl(14) = least_margin;
    icntl(28) = 1;  // analysis on the root
    icntl(48) = 0;  // no threads across the tree, which tie the analysis to their number
    icntl(58) = 2;  // symbolic factorization by column counts
    if (is_low_rank()) {
      icntl(35) = 2;
      id_.cntl[6] = static_cast<Real>(options_.low_rank_tolerance);
      // KEEP(482): group the unknowns in runs, since neither partitioner is safe in MUMPS's hands.
      if (is_known_version && !partitions_for_mumps()) id_.keep[481] = 3;
    }
    if (is_out_of_core()) {
      const std::string &directory = options_.out_of_core_directory;
      if (access(directory.c_str(), W_OK | X_OK) != 0) {
        fail(SDHDG_ERROR_FILE, "the option out_of_core_directory is '", directory,
             "', which is not a directory that can be written to");
      }
      icntl(22) = 1;
      // KEEP(99): write from this thread. MUMPS's own ends the process if memory is short.
      if (is_known_version) id_.keep[98] = 0;
      id_.ooc_tmpdir[directory.copy(id_.ooc_tmpdir, sizeof id_.ooc_tmpdir - 1)] = '\0';
    }
    tune();
  }

  /// Undocumented settings, which each save some percent on our fronts.
  void tune() {
    if (!is_known_version || is_low_rank()) return;
    const auto keep = [this](int i) -> MUMPS_INT & { return id_.keep[i - 1]; };
    keep(1) = 1;                // least amalgamation
    keep(4) = keep(5) = 8;      // narrower panels, whose updates do not use the BLAS
    keep(6) = 16;               // likewise in large fronts
    keep(57) = keep(58) = 720;  // the blocks of a front's update
    keep(218) = 48;             // and the strips of those on its diagonal
    // Two ranks share no front: one would do nearly all of it, while the other waits.
    if (communicator_.size() == 2) keep(9) = std::numeric_limits<MUMPS_INT>::max() / 4;
  }

  void describe_matrix() {
    id_.n = structure_.size;
    id_.perm_in = structure_.positions.data();
    if (is_distributed()) icntl(18) = 3;
    (is_distributed() ? id_.nnz_loc : id_.nnz) = structure_.entry_count;
    if (structure_.schur_size > 0) {
      icntl(19) = 1;
      id_.size_schur = structure_.schur_size;
      id_.listvar_schur = schur_unknowns_.data();
    } else {
      icntl(15) = 1;
      id_.nblk = count_of(structure_.block_starts) - 1;
      id_.blkptr = structure_.block_starts.data();
    }
  }

  /// Returns the values.
  std::span<double> take_entries(const Entries &entries, EntryWriter write) {
    write(entries);
    (is_distributed() ? id_.irn_loc : id_.irn) = entries.rows.data();
    (is_distributed() ? id_.jcn_loc : id_.jcn) = entries.columns.data();
    return entries.values;
  }

  void lend_workspace() {
    if (!has_workspace()) return;
    const LentWorkspace lent = storage_->lend_workspace(
        workspace_numbers_ * (100.0 + icntl(14)) / (100 + least_margin) + 1000, factor_numbers_);
    id_.wk_user = static_cast<Real *>(lent.data);
    id_.lwk_user = lent.size;
  }

  /// Small systems keep their pages, whose faults would show in their time.
  void release_scratch() {
    if (cost_.bytes < 2.5e8) return;
    std::vector<Real>().swap(converted_values_);
    storage_->release_entries();
    // KEEP8(31): where the factors end.
    if (is_known_version) storage_->keep_only(id_.keep8[30]);
  }

  static Real *as_real(std::span<double> values, std::vector<Real> &converted) {
    if constexpr (std::is_same_v<Real, double>) {
      return values.data();
    } else {
      converted.assign(values.begin(), values.end());
      return converted.data();
    }
  }

  void solve_centralized(std::span<double> x, int count, std::span<double> border, int half) {
    icntl(26) = half;
    id_.nrhs = count;
    id_.lrhs = structure_.size;
    id_.lredrhs = structure_.schur_size;
    id_.rhs = as_real(x, converted_x_);
    id_.redrhs = as_real(border, converted_border_);
    check(run(solution));
    std::copy(converted_x_.begin(), converted_x_.end(), x.begin());
    std::copy(converted_border_.begin(), converted_border_.end(), border.begin());
  }

  void solve_distributed(std::span<double> x, std::span<const Id> rank_first) {
    const Id first = rank_first[communicator_.rank()];
    std::vector<Id> rows(x.size() + 1);
    std::iota(rows.begin(), rows.end(), first + 1);
    std::vector<Real> right(x.begin(), x.end());
    right.push_back(0);
    const Id pivots = info(23);
    std::vector<Id> solved_rows(pivots + 1);
    std::vector<Real> solved(pivots + 1);
    icntl(20) = 10;
    icntl(21) = 1;
    id_.nrhs = 1;
    id_.nloc_rhs = count_of(x);
    id_.lrhs_loc = count_of(right);
    id_.irhs_loc = rows.data();
    id_.rhs_loc = right.data();
    id_.lsol_loc = count_of(solved);
    id_.isol_loc = solved_rows.data();
    id_.sol_loc = solved.data();
    check(run(solution));

    struct Value {
      Id unknown;
      Real value;
    };
    std::vector<std::vector<Value>> outgoing(communicator_.size());
    for (Id i = 0; i < pivots; ++i) {
      const auto after = std::upper_bound(rank_first.begin(), rank_first.end(), solved_rows[i] - 1);
      outgoing[after - rank_first.begin() - 1].push_back({solved_rows[i] - 1, solved[i]});
    }
    for (const auto &part : communicator_.exchange(std::move(outgoing))) {
      for (const auto &[unknown, value] : part) x[unknown - first] = value;
    }
  }

  const Communicator &communicator_;
  FactorOptions options_;
  Struct id_{};
  bool started_ = false;
  SparseStructure structure_;
  std::vector<Id> schur_unknowns_;
  std::vector<Real> schur_;
  FactorCost cost_;
  double workspace_numbers_ = 0;
  double factor_numbers_ = 0;
  double mumps_bytes_ = 0;  // what it allocates itself
  std::optional<MumpsStorage> storage_;
  std::vector<Real> converted_values_;
  std::vector<Real> converted_x_;
  std::vector<Real> converted_border_;
};

}  // namespace

std::unique_ptr<Mumps> Mumps::create(const Communicator &communicator,
                                     const FactorOptions &options) {
  if (options.single_precision) {
    return std::make_unique<Instance<SMUMPS_STRUC_C, float>>(communicator, options);
  }
  return std::make_unique<Instance<DMUMPS_STRUC_C, double>>(communicator, options);
}

}  // namespace sdhdg
