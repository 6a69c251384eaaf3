#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace stepstore::test {

// A directory that is removed with everything in it.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const std::string& directory() const { return directory_; }
  [[nodiscard]] std::string path(std::string_view name) const;
  // Returns the file's path.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  std::string directory_;
};

std::string contents(const std::string& path);

// The path of a file of the project.
std::string project_file(std::string_view name);
// The path of a file in ../shared, for a test that is tagged [.shared]. Such tests run apart from the others:
// without that folder, this ends the program and CTest reports them as skipped.
std::string shared_file(std::string_view name);

}  // namespace stepstore::test
