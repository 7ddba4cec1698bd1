#include "io/atomic_file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/error.hpp"

namespace sdhdg {
namespace {

constexpr mode_t everyone_may_write = 0666;  // less the umask
constexpr mode_t permission_bits = 0777;

/// A write past the process's limit raises SIGXFSZ, which would end the host.
bool within_size_limit(std::size_t size) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ||
         size <= limit.rlim_cur;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)), target_(path_) {
  if (path_.empty()) fail(SDHDG_ERROR_ARGUMENT, "path is empty");
  struct stat old {};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (exists) {
    if (!S_ISREG(old.st_mode)) {
      fail(SDHDG_ERROR_FILE, "cannot write '", path_,
           "': it is a folder or a device; give the name of a regular file");
    }
    if (access(path_.c_str(), W_OK) != 0) refuse(errno);
    std::error_code error;
    target_ = std::filesystem::canonical(path_, error).string();
    if (error) refuse(error.value());
  }
  open_temporary();
  // Some file systems have no permissions, so a failure here is none of the write's.
  if (exists) (void)fchmod(descriptor_, old.st_mode & permission_bits);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::open_temporary() {
  const std::filesystem::path folder = std::filesystem::path(target_).parent_path();
  for (Index attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = (folder / text(".sdhdg-", getpid(), "-", attempt, ".tmp")).string();
    descriptor_ =
        open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, everyone_may_write);
    if (descriptor_ < 0 && errno != EEXIST && errno != EINTR) refuse(errno);
  }
}

void AtomicFile::write(std::span<const std::byte> bytes) {
  size_ += bytes.size();
  if (!within_size_limit(size_)) refuse(EFBIG);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) refuse(written < 0 ? errno : ENOSPC);
    bytes = bytes.subspan(written);
  }
}

void AtomicFile::finish() {
  if (descriptor_ < 0) return;
  // A network disk may report that it is full only now. EINVAL: it has no way to synchronise.
  if (fsync(descriptor_) != 0 && errno != EINVAL) refuse(errno);
  if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) refuse(errno);
}

void AtomicFile::commit() {
  finish();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) refuse(errno);
  temporary_.clear();
}

void AtomicFile::refuse(int error_number) const {
  fail(SDHDG_ERROR_FILE, "cannot write '", path_,
       "': ", std::generic_category().message(error_number),
       "; check that the folder exists, may be written to and has room");
}

}  // namespace sdhdg
