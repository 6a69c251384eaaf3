#include "tests/support/files.hpp"

#include <cstdio>
#include <cstdlib>
#include <limits>

#include "store/base/fail.hpp"
#include "store/base/files.hpp"

namespace stepstore::test {

Scratch::Scratch() : directory_(unused_name(platform::temporary_directory() + "/")) {
  platform::make_directory(directory_, platform::Audience::owner);
}

Scratch::~Scratch() { remove_tree(directory_); }

std::string Scratch::path(std::string_view name) const { return fmt::format("{}/{}", directory_, name); }

std::string Scratch::write(std::string_view name, std::string_view bytes) const {
  platform::remove(path(name));
  platform::File(path(name), platform::File::Mode::create).append(bytes);
  return path(name);
}

std::string contents(const std::string& path) {
  return read_file(path, std::numeric_limits<std::uint64_t>::max());
}

std::string project_file(std::string_view name) { return fmt::format("{}/{}", STEPSTORE_SOURCE_DIR, name); }

std::string shared_file(std::string_view name) {
  constexpr int kSkipped = 77;  // as tests/CMakeLists.txt tells CTest
  if (!file_exists(project_file("../shared/README.md"))) {
    fmt::print(stderr, "SKIPPED: ../shared is absent\n");
    std::exit(kSkipped);
  }
  return project_file(fmt::format("../shared/{}", name));
}

}  // namespace stepstore::test
