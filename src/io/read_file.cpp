#include "io/read_file.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>

#include "core/error.hpp"

namespace sdhdg {
namespace {

struct CloseFile {
  void operator()(std::FILE *file) const { (void)std::fclose(file); }
};

[[noreturn]] void refuse(const std::string &path, const std::string &reason) {
  fail(SDHDG_ERROR_FILE, "cannot read '", path, "': ", reason,
       "; check the path and the file's permissions");
}

}  // namespace

std::vector<std::byte> read_file(const std::string &path) {
  std::error_code error;
  // Opening a pipe would wait for a writer, and a device may never end.
  if (!std::filesystem::is_regular_file(path, error)) {
    refuse(path, error ? error.message() : "it is not a regular file");
  }
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) refuse(path, error.message());
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rbe"));
  if (!file) refuse(path, std::generic_category().message(errno));
  std::vector<std::byte> bytes(size);
  if (size > 0 && std::fread(bytes.data(), 1, size, file.get()) != size) {
    refuse(path, std::ferror(file.get()) != 0 ? std::generic_category().message(errno)
                                              : "it shrank while it was read");
  }
  return bytes;
}

}  // namespace sdhdg
