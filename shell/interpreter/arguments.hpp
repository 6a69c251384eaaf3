#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "output/formats.hpp"
#include "stepstore/stepstore.hpp"

namespace stepstore::shell {

struct Arguments {
  bool help = false;
  bool version = false;
  std::string store;
  std::optional<std::string> statements;
  const Format* format = &kFormats.front();
  Access access = Access::read_write;
  std::string author;
};

// Throws an Error for wrong usage.
Arguments parse_arguments(int count, char** words);

std::string_view usage();

}  // namespace stepstore::shell
