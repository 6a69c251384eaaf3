#include "query/words/words.hpp"
#include "store/core/names.hpp"
#include "store/model/sources/module.hpp"

namespace stepstore {
namespace {

constexpr Hop kProductToSource{"product", "key", "source"};
constexpr Hop kPartToSource{"product", "key", "source", "+$.kind = 'part'"};
constexpr Hop kUnitToSource{"product", "key", "source", "+$.kind = 'unit'"};

constexpr Hop kLeftoverToSource{"source_leftover", "key", "source"};
constexpr Hop kAuthors{"source_originator", "source", "key", "$.role = 'author'"};
constexpr Hop kOrganizations{"source_originator", "source", "key", "$.role = 'organization'"};

constexpr std::string_view kIsIncomplete = R"($.key IN (
    WITH RECURSIVE above (key) AS (
      SELECT key FROM incomplete_assembly UNION
      SELECT w.of_product FROM above CROSS JOIN product_definition_formation AS v ON v.of_product = above.key
      CROSS JOIN product_definition AS d ON d.formation = v.key
      CROSS JOIN next_assembly_usage_occurrence AS u ON u.related_product_definition = d.key
      CROSS JOIN product_definition AS e ON e.key = u.relating_product_definition
      CROSS JOIN product_definition_formation AS w ON w.key = e.formation)
    SELECT key FROM above))";

Kind leftover_kind() {
  return {
      .name = "leftover",
      .plural = "leftovers",
      .help = "the instances of one entity that an imported file has and no table took",
      .table = "source_leftover",
      .label = "entity",
      .columns = {"source", "entity", "count"},
      .order = {"source", "entity"},
      .attributes = {{.name = "entity",
                      .sql = "$.entity",
                      .help = "its name; a complex instance has several, joined by +",
                      .ignores_case = true},
                     {"count", Type::integer, "$.count", "how many instances of it stayed in the source"}},
      .steps = {{"source", "source", kLeftoverToSource, Count::one, "the file that has them"}},
  };
}

Kind source_kind() {
  return {
      .name = "source",
      .plural = "sources",
      .help = "an imported file, kept byte for byte",
      .table = "source",
      .naming = &source_naming(),
      .label = "name",
      .columns = {"name", "schema", "bytes", "instances"},
      .order = {"name", "sha256"},
      .attributes = {text_column("$.name", "the name of the file, without its directory"),
                     {"schema", Type::text, "$.schema", "the schemas that its header names"},
                     {"bytes", Type::integer, "$.bytes", "its size"},
                     {"instances", Type::integer, "$.instances", "how many a Part 21 file has"},
                     {"sha256", Type::text, "$.sha256", "its digest, which identifies it"},
                     {"encoding", Type::text, "$.encoding", "how its bytes beyond ASCII were read"},
                     {"written", Type::instant, "$.written", "when its header says that it was written"},
                     {.name = "author",
                      .sql = "$.name",
                      .help = "the authors that its header names",
                      .via = kAuthors,
                      .count = Count::many},
                     {.name = "organization",
                      .sql = "$.name",
                      .help = "likewise their organizations",
                      .via = kOrganizations,
                      .count = Count::many},
                     {"system", Type::text, "$.system", "the program that its data came from"},
                     {"preprocessor", Type::text, "$.preprocessor", "the program that wrote it"},
                     {"incomplete", Type::boolean,
                      R"(EXISTS (SELECT 1 FROM source_finding WHERE source = $.key
                                 AND rule IN ('skipped', 'missing instance', 'external instance')))",
                      "whether instances of it are missing, skipped or in other files"}},
      .steps = {{"parts", "part", reversed(kPartToSource), Count::many, "the parts that came from it"},
                {"units", "unit", reversed(kUnitToSource), Count::many, "the units that came from it"},
                {"leftovers", "leftover", reversed(kLeftoverToSource), Count::many,
                 "what stayed in it and went to no table"}},
  };
}

}  // namespace

void add_source_words(Vocabulary& words) {
  words.kinds.push_back(source_kind());
  words.kinds.push_back(leftover_kind());
  words.prepositions.push_back({"leftover", "of", "source", kLeftoverToSource, "what stayed in it"});
  for (const std::string_view kind : {"part", "unit"}) {
    words.kind(kind).steps.push_back(
        {"source", "source", kProductToSource, Count::one, "the file that it came from"});
  }
  words.kind("part").attributes.push_back(
      {"incomplete", Type::boolean, kIsIncomplete, "whether its file may lack a child of it, at any depth"});
  words.prepositions.push_back({"part", "in", "source", kProductToSource, "imported from it"});
  words.prepositions.push_back({"unit", "in", "source", kProductToSource, "imported from it"});
}

}  // namespace stepstore
