#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "exchange/step/plcs/distinct_ids.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "store/dictionary/dictionary.hpp"
#include "tests/express/texts.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

// The dictionary's entities, whose attributes admit anything.
std::string loose_entities(const part21::Dictionary& dictionary) {
  std::string text;
  for (const part21::Entity& entity : dictionary.entities()) {
    std::vector<std::string> supertypes;
    supertypes.reserve(entity.supertypes.size());
    for (const part21::Entity* supertype : entity.supertypes) supertypes.push_back(supertype->name);
    text += "ENTITY " + entity.name;
    text += supertypes.empty() ? ";" : concat({" SUBTYPE OF (", join(supertypes, ", "), ");"});
    for (const part21::Attribute& attribute : entity.attributes)
      text += fmt::format(" {} : OPTIONAL GENERIC;", attribute.name);
    text += " END_ENTITY;\n";
  }
  return text;
}

}  // namespace

TEST_CASE("a store of every kind exports within the rules, and is read back") {
  const Scratch scratch;
  Store store(scratch.path("store.db"));
  std::string script = contents(project_file("tests/express/files/every-kind.stepstore"));
  for (const std::string_view folder : {"examples/", "tests/"})
    script = replace_all(script, concat({"\"", folder}), "\"" + project_file(folder));
  store.execute(script);
  for (const Kind& kind : vocabulary().kinds) {
    if (kind.name == "conflict" || kind.name.starts_with("entities")) continue;
    CAPTURE(kind.name);
    CHECK(ask(store, fmt::format("count {} ever", kind.plural)) != std::vector<std::string>{"0"});
  }

  store.execute("archive ?", {scratch.path("bag")});
  CHECK_THAT(join(ask(store, "verify ?", {scratch.path("bag")}), "\n"), Catch::Equals(""));
  const auto schema = schema_of(loose_entities(part21::mim_dictionary()) +
                                contents(project_file("tests/express/files/export-rules.exp")));
  const auto is_of_types = [](std::string_view rule, std::string_view /*message*/) {
    return !rule.starts_with("export_") && rule != "entity" && rule != "parameters";
  };
  Monitor monitor;
  for (const auto& [rule, place, message] :
       express::validate_file(scratch.path("bag/data/product-data.stp"), *schema, monitor, {is_of_types})
           .findings)
    FAIL_CHECK(rule << ", line " << place.line << ": " << message);
}

TEST_CASE("ids that an export makes distinct come back as they were") {
  part21::DistinctIds ids;
  std::vector<std::string> written;
  for (const std::string id : {"A", "", "A", "", "A[no. 2]", "A[no. x]"}) {
    written.push_back(ids.distinct(id));
    CHECK(part21::without_repeat_number(written.back()) == id);
  }
  CHECK(written == std::vector<std::string>{"A", "", "A[no. 2]", "[no. 2]", "A[no. 2][no. 1]", "A[no. x]"});
}

}  // namespace stepstore::test
