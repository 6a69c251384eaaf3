#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// This folder holds every call that the library makes to the operating system, SQLite's own aside. What
// differs between systems is written twice, in a file that ends in _posix and one that ends in _windows, and
// the build takes one of them.
//
// A path is UTF-8 on every system. A failure is a std::system_error with no path in it: store/base/files.hpp
// builds on this header, and gives errors that a user can read.
namespace stepstore::platform {

#ifdef _WIN32
inline constexpr std::string_view kSeparators = "/\\";
inline constexpr bool kRemovesOpenFiles = false;
#else
inline constexpr std::string_view kSeparators = "/";
inline constexpr bool kRemovesOpenFiles = true;
#endif

struct Status {
  // `absent` is also what cannot be examined. `other` is a device, a pipe, or a link that is not followed.
  enum class Kind { absent, file, directory, other };

  Kind kind = Kind::absent;
  std::uint64_t size = 0;
  std::uint64_t modified = 0;  // changes when the file does; its unit is the system's
  std::uint64_t volume = 0;    // these two tell one file from another
  std::uint64_t number = 0;

  [[nodiscard]] bool exists() const { return kind != Kind::absent; }
  [[nodiscard]] bool is_file() const { return kind == Kind::file; }
  [[nodiscard]] bool is_directory() const { return kind == Kind::directory; }
  [[nodiscard]] bool is_same(const Status& other) const {
    return exists() && other.exists() && volume == other.volume && number == other.number;
  }
};

enum class Links : bool { follow, keep };

// Leaves the locks that SQLite holds on the file alone, which to open and close it would not.
Status status(const std::string& path, Links links = Links::follow);

// An open file, which no child process inherits.
class File {
 public:
  // `read` never waits for the writer of a pipe, and `create` refuses a name that is taken.
  enum class Mode { read, create };

  File(const std::string& path, Mode mode);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] Status status() const;
  // Some bytes from `offset` on, and none only at the end.
  std::size_t read(std::uint64_t offset, char* buffer, std::size_t size) const;
  // All of them, at the end.
  void append(std::string_view bytes) const;
  // Returns once the bytes are on the medium, and not merely in the drive's cache.
  void sync() const;

 private:
  std::intptr_t handle_;
};

// Replaces a file, or an empty directory, that is called `to`.
void rename(const std::string& from, const std::string& to);
// Gives each the other's name in one step. False if the system or the file system cannot.
bool swap_names(const std::string& first, const std::string& second);
// A file, a link or an empty directory. False if it stays.
bool remove(const std::string& path) noexcept;
// Only a file of no bytes. Unless kRemovesOpenFiles, it stays while any process has it open.
void remove_if_empty(const std::string& path) noexcept;

enum class Audience : bool { everyone, owner };

void make_directory(const std::string& path, Audience audience = Audience::everyone);
// The names in it, in no order, and without "." and "..".
std::vector<std::string> list_directory(const std::string& path);
// Makes the names in it survive a loss of power, where the file system needs and allows that.
void sync_directory(const std::string& path);
std::string temporary_directory();

// The path as SQLite must be given it, so that it takes neither ":memory:" nor "file:..." for anything but a
// file, and so that a long one opens on Windows.
std::string name_for_sqlite(const std::string& path);
// Absolute, and with no link, "." or ".." in it. Empty if there is no such file.
std::string real_path(const std::string& path);

// Empty if the variable is not set.
std::string environment(const std::string& variable);
// The system's words for one of its own error numbers, as SQLite hands them on.
std::string describe_error(int number);

}  // namespace stepstore::platform
