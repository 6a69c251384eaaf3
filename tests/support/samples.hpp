#pragma once

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cstdlib>

#include "tests/support/files.hpp"

namespace stepstore::test {

// The sample of a format, unpacked: sample.db, sample.changes and sample-bag.
struct Sample : Scratch {
  explicit Sample(int format) {
    const std::string file = project_file(fmt::format("tests/formats/version-{}.tar.gz", format));
    REQUIRE(std::system(fmt::format("tar -xzf '{}' -C '{}'", file, directory()).c_str()) == 0);
  }

  const std::string store = path("sample.db");
};

}  // namespace stepstore::test
