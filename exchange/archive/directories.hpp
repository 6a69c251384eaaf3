#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "store/base/files.hpp"

// Whole directories. Every failure is an Error that names the path and the cause.
namespace stepstore::archive {

// A new directory, which is removed with all that is in it.
class WorkDirectory {
 public:
  // Among the system's temporary files, and closed to other users.
  WorkDirectory();
  // In the directory that holds `neighbour`.
  explicit WorkDirectory(const std::string& neighbour);
  WorkDirectory(const WorkDirectory&) = delete;
  WorkDirectory& operator=(const WorkDirectory&) = delete;
  ~WorkDirectory();

  [[nodiscard]] const std::string& root() const { return root_; }
  // The path for a file inside it. Makes the directories on the way.
  [[nodiscard]] std::string prepare(std::string_view name) const;
  void write(std::string_view name, std::string_view bytes) const;

  // Gives it the name `target`, durably. What is there must be an empty directory, unless it is overwritten.
  void publish(const std::string& target, Overwrite overwrite);

 private:
  std::string root_;
};

// Everything below a directory that is not itself one, by its relative path. A regular file has its size, and
// anything else has none. No symbolic link is followed.
using Inventory = std::map<std::string, std::optional<std::uint64_t>, std::less<>>;
Inventory take_inventory(const std::string& directory);

// These three are false for a symbolic link.
bool is_regular_file(const std::string& path);
bool is_real_directory(const std::string& path);
bool is_empty_directory(const std::string& path);
// Whether `path` exists somewhere below `directory`.
bool lies_within(const std::string& path, const std::string& directory);
std::string without_trailing_slashes(std::string path);

}  // namespace stepstore::archive
