#include <algorithm>
#include <catch2/catch.hpp>
#include <filesystem>

#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

// To run one file: cases_tests -c NAME
TEST_CASE("each case file gives its answers") {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(project_file("tests/cases"))) {
    if (entry.path().extension() == ".case") files.push_back(entry.path());
  }
  std::ranges::sort(files);
  REQUIRE_FALSE(files.empty());
  for (const std::filesystem::path& file : files) {
    DYNAMIC_SECTION(file.stem().string()) { run_case(file.generic_string()); }
  }
}

}  // namespace stepstore::test
