// A file that appears whole or not at all.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace sdhdg {

/// Writes under a temporary name beside `path`, and renames on commit(). Every failure is an
/// SDHDG_ERROR_FILE. Without a commit the temporary file is removed, and an old file stays.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  ~AtomicFile();
  AtomicFile(const AtomicFile &) = delete;
  AtomicFile &operator=(const AtomicFile &) = delete;

  void write(std::span<const std::byte> bytes);
  void write(std::string_view characters) { write(std::as_bytes(std::span(characters))); }
  /// Puts all on the disk and closes. Ranks that write a set of files agree after this, so that
  /// none replaces its old file unless all can.
  void finish();
  /// Finishes, and gives the file its name.
  void commit();

 private:
  void open_temporary();
  [[noreturn]] void refuse(int error_number) const;

  std::string path_;       // as the host gave it
  std::string target_;     // with symbolic links followed
  std::string temporary_;  // empty once renamed
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

}  // namespace sdhdg
