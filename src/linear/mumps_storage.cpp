#include "linear/mumps_storage.hpp"

#include <cmath>
#include <limits>

namespace sdhdg {

double from_mumps_count(Id figure) { return figure < 0 ? -1e6 * figure : figure; }

Id to_mumps_count(double count) {
  return count < std::numeric_limits<Id>::max() ? static_cast<Id>(count)
                                                : -static_cast<Id>(std::ceil(count / 1e6));
}

std::size_t bytes_of_entries(Index count) { return count * (sizeof(double) + 2 * sizeof(Id)); }

Entries place_entries(Workspace &memory, Index count) {
  memory.reserve(bytes_of_entries(count));
  const auto size = static_cast<std::size_t>(count);
  auto *values = static_cast<double *>(memory.data());
  auto *rows = reinterpret_cast<Id *>(values + size);
  return {{values, size}, {rows, size}, {rows + size, size}};
}

double MumpsStorage::extra_bytes(double workspace_numbers) const {
  const double shared_bytes = entries_share_workspace_ ? workspace_numbers * number_bytes_ : 0;
  return std::max(static_cast<double>(bytes_of_entries(entry_count_)) - shared_bytes, 0.0);
}

LentWorkspace MumpsStorage::lend_workspace(double numbers, double factor_numbers) {
  const Id size = to_mumps_count(numbers);
  const std::size_t bytes = static_cast<std::size_t>(from_mumps_count(size)) * number_bytes_;
  const std::size_t entry_bytes = entries_share_workspace_ ? bytes_of_entries(entry_count_) : 0;
  const std::size_t factor_bytes = static_cast<std::size_t>(factor_numbers) * number_bytes_;
  workspace_.reserve(std::max(bytes, entry_bytes), std::max(factor_bytes, entry_bytes));
  return {workspace_.data(), size};
}

Entries MumpsStorage::entries() {
  return place_entries(entries_share_workspace_ ? workspace_ : entries_, entry_count_);
}

void MumpsStorage::keep_only(std::size_t factor_numbers) {
  workspace_.discard_from(factor_numbers * number_bytes_);
}

}  // namespace sdhdg
