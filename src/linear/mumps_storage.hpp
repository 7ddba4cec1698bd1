// Where the entries of a matrix and the workspace of its factors lie in memory.
#pragma once

#include "core/memory.hpp"
#include "linear/mumps.hpp"

namespace sdhdg {

/// MUMPS gives and takes a large count as minus its millions.
double from_mumps_count(Id figure);
/// Rounds a large count up.
Id to_mumps_count(double count);

std::size_t bytes_of_entries(Index count);
/// Lays the entries out at the start of the memory, which grows if it must.
Entries place_entries(Workspace &memory, Index count);

struct LentWorkspace {
  void *data = nullptr;
  Id size = 0;  // in numbers, as a count of MUMPS's
};

/// A workspace that we keep spares each factorization the page faults of a new one.
class MumpsStorage {
 public:
  /// MUMPS copies the entries before it first writes to the workspace, and does not read them
  /// again, so they may lie inside it.
  MumpsStorage(Index entry_count, std::size_t number_bytes, bool entries_share_workspace)
      : entry_count_(entry_count),
        number_bytes_(number_bytes),
        entries_share_workspace_(entries_share_workspace) {}

  /// What the entries need beyond a workspace of this many numbers.
  [[nodiscard]] double extra_bytes(double workspace_numbers) const;

  /// Call it before entries(), since a workspace that grows loses its contents. The
  /// factors will fill its first `factor_numbers`.
  [[nodiscard]] LentWorkspace lend_workspace(double numbers, double factor_numbers = 0);
  [[nodiscard]] Entries entries();

  /// Gives back all but the first numbers of the workspace, which hold the factors.
  void keep_only(std::size_t factor_numbers);
  /// Gives back the entries, if they lie apart.
  void release_entries() { entries_.release(); }

 private:
  Index entry_count_;
  std::size_t number_bytes_;
  bool entries_share_workspace_;
  Workspace workspace_;
  Workspace entries_;
};

}  // namespace sdhdg
