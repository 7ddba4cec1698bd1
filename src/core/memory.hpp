// Large blocks of memory, straight from the system.
#pragma once

#include <cstddef>
#include <span>

namespace sdhdg {

/// Untouched pages cost nothing, and huge pages are asked for.
class Workspace {
 public:
  Workspace() = default;
  ~Workspace() { release(); }
  Workspace(const Workspace &) = delete;
  Workspace &operator=(const Workspace &) = delete;

  /// Keeps the block if it is large enough; otherwise its contents are lost.
  void reserve(std::size_t bytes);
  /// Reserves room for values that are not initialised.
  template <class T>
  std::span<T> array(std::size_t count) {
    reserve(count * sizeof(T));
    return {static_cast<T *>(data_), count};
  }
  /// Gives back the pages past this many bytes, and keeps their addresses.
  void discard_from(std::size_t offset) noexcept;
  void release() noexcept;
  [[nodiscard]] void *data() const { return data_; }

 private:
  void *data_ = nullptr;
  std::size_t bytes_ = 0;
};

/// Throws std::bad_alloc unless this much could be had now. METIS, OpenBLAS and parts of MUMPS
/// print, hang or exit when an allocation fails, so we ask before they do.
void require_memory(std::size_t bytes);

}  // namespace sdhdg
