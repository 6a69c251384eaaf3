#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "tests/support/files.hpp"

namespace stepstore::test {

// By their paths within the project.
inline std::vector<std::string> manual_pages() {
  std::vector<std::string> names;
  for (const std::string folder : {"", "docs/", "docs/guides/", "docs/reference/"}) {
    for (const auto& entry : std::filesystem::directory_iterator(project_file(folder))) {
      if (entry.path().extension() == ".md") names.push_back(folder + entry.path().filename().string());
    }
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace stepstore::test
