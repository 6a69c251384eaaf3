#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/tables/places.hpp"

namespace stepstore::imports {

// Under `local ids`, the stored id of a place that a file names as a parent. That place may have a parent
// itself, in any row, so the file is read once beforehand.
class LocalIds {
 public:
  struct Columns {
    std::size_t id;
    std::size_t category;
    std::size_t parent;
    std::size_t parent_category;
  };

  LocalIds(Load& load, Catalog& catalog, Places& places, Columns columns);

  // Throws if the file has that name under several parents.
  std::string id_of(std::string_view name, std::string_view category, int depth = 0);

 private:
  static constexpr NamePool::Number kNone = UINT32_MAX;
  static constexpr NamePool::Number kSeveral = kNone - 1;

  NamePool::Number number_of(std::string_view name, std::string_view category);

  Catalog& catalog_;
  Places& places_;
  NamePool categories_;
  NamePool names_;                         // each under its category, and under none
  std::vector<NamePool::Number> parents_;  // by name; the empty name for a place at the top
};

}  // namespace stepstore::imports
