#pragma once

#include <string>
#include <string_view>

namespace stepstore::part21 {

// The folder of the first file of an import, which no reference may lead out of.
class Folder {
 public:
  explicit Folder(const std::string& first_file);

  struct Found {
    std::string path;          // empty if the file is not to be read
    std::string_view problem;  // why not
  };
  // The file that `referrer` calls `name`. An absolute path is that of the writer's machine, so only its last
  // component counts.
  [[nodiscard]] Found find(const std::string& referrer, std::string_view name) const;

 private:
  std::string root_;  // without links, and ending in a separator
};

}  // namespace stepstore::part21
