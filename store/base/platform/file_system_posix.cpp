#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <system_error>

#include "store/base/platform/file_system.hpp"

namespace stepstore::platform {
namespace {

static_assert(sizeof(off_t) == sizeof(std::uint64_t), "define _FILE_OFFSET_BITS as 64");

[[noreturn]] void fail_with_errno() { throw std::system_error(errno, std::generic_category()); }

// Calls again when a signal interrupts.
template <typename Call>
auto retried(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0) return result;
    if (errno != EINTR) fail_with_errno();
  }
}

Status status_of(const struct stat& facts) {
#ifdef __APPLE__
  const timespec& modified = facts.st_mtimespec;
#else
  const timespec& modified = facts.st_mtim;
#endif
  return {.kind = S_ISREG(facts.st_mode)   ? Status::Kind::file
                  : S_ISDIR(facts.st_mode) ? Status::Kind::directory
                                           : Status::Kind::other,
          .size = static_cast<std::uint64_t>(facts.st_size),
          .modified = static_cast<std::uint64_t>(modified.tv_sec) * 1'000'000'000 +
                      static_cast<std::uint64_t>(modified.tv_nsec),
          .volume = static_cast<std::uint64_t>(facts.st_dev),
          .number = facts.st_ino};
}

// On Apple's systems fsync stops at the drive's cache. Some file systems there offer nothing better.
int sync_to_medium(int descriptor) {
#ifdef F_FULLFSYNC
  if (::fcntl(descriptor, F_FULLFSYNC) == 0) return 0;
  if (errno != ENOTSUP && errno != EINVAL && errno != ENOTTY) return -1;
#endif
  return ::fsync(descriptor);
}

int descriptor(std::intptr_t handle) { return static_cast<int>(handle); }

}  // namespace

Status status(const std::string& path, Links links) {
  struct stat facts {};
  const int result = links == Links::follow ? ::stat(path.c_str(), &facts) : ::lstat(path.c_str(), &facts);
  return result == 0 ? status_of(facts) : Status{};
}

File::File(const std::string& path, Mode mode)
    : handle_(retried([&] {
        const int flags = mode == Mode::read ? O_RDONLY | O_NONBLOCK : O_WRONLY | O_CREAT | O_EXCL;
        return ::open(path.c_str(), flags | O_CLOEXEC, 0666);
      })) {}

File::~File() { ::close(descriptor(handle_)); }

Status File::status() const {
  struct stat facts {};
  return ::fstat(descriptor(handle_), &facts) == 0 ? status_of(facts) : Status{};
}

std::size_t File::read(std::uint64_t offset, char* buffer, std::size_t size) const {
  return static_cast<std::size_t>(
      retried([&] { return ::pread(descriptor(handle_), buffer, size, static_cast<off_t>(offset)); }));
}

void File::append(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = retried([&] { return ::write(descriptor(handle_), bytes.data(), bytes.size()); });
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void File::sync() const {
  retried([&] { return sync_to_medium(descriptor(handle_)); });
}

void rename(const std::string& from, const std::string& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_with_errno();
}

bool swap_names([[maybe_unused]] const std::string& first, [[maybe_unused]] const std::string& second) {
#if defined(RENAME_SWAP)
  return ::renamex_np(first.c_str(), second.c_str(), RENAME_SWAP) == 0;
#elif defined(RENAME_EXCHANGE) && defined(__GLIBC__)
  return ::renameat2(AT_FDCWD, first.c_str(), AT_FDCWD, second.c_str(), RENAME_EXCHANGE) == 0;
#else
  return false;
#endif
}

bool remove(const std::string& path) noexcept { return std::remove(path.c_str()) == 0; }

void remove_if_empty(const std::string& path) noexcept {
  if (const Status found = status(path); found.is_file() && found.size == 0) remove(path);
}

void make_directory(const std::string& path, Audience audience) {
  if (::mkdir(path.c_str(), audience == Audience::owner ? 0700 : 0777) != 0) fail_with_errno();
}

std::vector<std::string> list_directory(const std::string& path) {
  const auto close = [](DIR* directory) { ::closedir(directory); };
  const std::unique_ptr<DIR, decltype(close)> directory(::opendir(path.c_str()), close);
  if (!directory) fail_with_errno();
  std::vector<std::string> names;
  for (errno = 0; const dirent* entry = ::readdir(directory.get()); errno = 0) {
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  if (errno != 0) fail_with_errno();
  return names;
}

void sync_directory(const std::string& path) {
  const int directory = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (directory < 0) return;
  sync_to_medium(directory);
  ::close(directory);
}

std::string temporary_directory() {
  for (const char* variable : {"TMPDIR", "TMP", "TEMP", "TEMPDIR"}) {
    if (std::string path = environment(variable); !path.empty()) return path;
  }
  return "/tmp";
}

std::string name_for_sqlite(const std::string& path) { return path.starts_with('/') ? path : "./" + path; }

std::string real_path(const std::string& path) {
  const auto release = [](char* text) { std::free(text); };
  const std::unique_ptr<char, decltype(release)> real(::realpath(path.c_str(), nullptr), release);
  return real ? real.get() : "";
}

std::string environment(const std::string& variable) {
  const char* value = std::getenv(variable.c_str());
  return value != nullptr ? value : "";
}

std::string describe_error(int number) { return std::generic_category().message(number); }

}  // namespace stepstore::platform
