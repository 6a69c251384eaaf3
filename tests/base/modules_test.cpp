#include "store/modules.hpp"

#include <algorithm>
#include <catch2/catch.hpp>

#include "store/core/module.hpp"
#include "store/db/tables.hpp"

namespace stepstore::test {

TEST_CASE("each journalled table of schema.sql is declared by exactly one module") {
  std::vector<std::string> declared;
  for (const Module& module : store_model().modules()) {
    for (const ModuleTable& table : module.tables) declared.emplace_back(table.name);
  }
  CHECK_THAT(declared, Catch::UnorderedEquals(Tables::names()));
}

}  // namespace stepstore::test
