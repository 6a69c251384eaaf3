#include "store/model/sources/module.hpp"

#include "store/model/sources/sources.hpp"

namespace stepstore {

const Naming& source_naming() {
  constexpr std::string_view kSources = R"(
      SELECT n.key, n.id FROM (SELECT key, name AS id, name_folded AS id_folded FROM source) AS n WHERE true)";
  static const Naming naming{"source",          kSources, "SELECT name FROM source WHERE key = ?1",
                             Naming::Match::id, {},       "source"};
  return naming;
}

Module sources_module() {
  constexpr std::string_view kSourceName = "(SELECT name FROM source WHERE key = t.source)";
  return {
      .tables =
          {
              {.name = "source",
               .descriptions = {{"source <name>", "name"}},
               .renames = Renames::by_any_update,
               .kept_file = "sha256",
               .mere_spelling = "name"},
              {"source_originator", {{"the header of source <name>", kSourceName}}},
              {"source_leftover", {{"the leftovers of source <name>", kSourceName}}},
              {"source_finding", {{"a finding about source <name>", kSourceName}}},
          },
      .namings = {&source_naming()},
      .belongings =
          {
              // A library belongs to the board file that it was imported with: of several, the one that is
              // named like
              // it.
              {"source", "source",
               R"(SELECT b.key FROM source AS l CROSS JOIN source AS b
        WHERE l.key = ?1 AND l.schema = 'IDF library' AND b.schema = 'IDF board' AND b.added_in = l.added_in
        ORDER BY substr(b.name, -4, -999) != substr(l.name, -4, -999), b.key)",
               R"(SELECT l.key FROM source AS b CROSS JOIN source AS l
        WHERE b.key = ?1 AND l.schema = 'IDF library' AND b.schema = 'IDF board'
          AND b.added_in = l.added_in)"},
          },
      .checks = {check_sources},
  };
}

}  // namespace stepstore
