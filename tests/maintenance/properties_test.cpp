#include <algorithm>
#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "query/words/property_words.hpp"
#include "query/words/words.hpp"
#include "stepstore/assist.hpp"
#include "store/base/text.hpp"
#include "store/model/properties/properties.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

TEST_CASE("no property can take the name of a field that its kinds have") {
  for (const Kind& kind : vocabulary().kinds) {
    if (item_kind_of(kind).value_or(ItemKind::job) == ItemKind::job) continue;
    std::vector<std::string_view> names = kind.settable_fields();
    for (const Attribute& attribute : kind.attributes) names.push_back(attribute.name);
    for (const Step& step : kind.steps) names.push_back(step.name);
    for (const std::string_view name : names) {
      INFO(kind.plural << " have " << name << ", which belongs in built_in_fields.cpp");
      CHECK(is_built_in_field(name));
    }
  }
}

TEST_CASE("a header becomes a name that the language can read") {
  CHECK(property_name_for(" Order no. ") == "order_no");
  CHECK(property_name_for("Größe (mm)") == "grösse_mm");
  CHECK(property_name_for("2nd-source") == "n2nd_source");
  CHECK(property_name_for("%").empty());
  CHECK(property_name_for(std::string(200, 'x')).size() == kMaxPropertyNameBytes);
}

TEST_CASE("a condition on a property starts from its index") {
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  store.execute(R"(add property cost with type = "number"; add unit A with cost = 5)");
  for (const char* question : {"explain units where cost = 5", "explain units where cost > 4"})
    CHECK_THAT(join(ask(store, question), "\n"), Catch::Contains("value_by_property (property=? AND <expr>"));
}

TEST_CASE("properties are offered where they can be set") {
  const Scratch scratch;
  Store store(scratch.path("fleet.db"));
  store.execute("add property supplier; add unit A");
  for (const char* typed : {"add unit B with supp", "update unit A with supp", "locations where supp"}) {
    CAPTURE(typed);
    CHECK(std::ranges::count(complete(store, typed).candidates, "supplier", &Candidate::text) == 1);
  }
}

}  // namespace
}  // namespace stepstore::test
