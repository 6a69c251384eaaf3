#include <catch2/catch.hpp>
#include <string>
#include <utility>

#include "store/base/text.hpp"
#include "tests/express/texts.hpp"
#include "tests/support/errors.hpp"

namespace stepstore::test {

using Catch::Contains;

TEST_CASE("a malformed schema is refused with its line") {
  const auto [declarations, reason] = GENERATE(table<std::string, std::string>({
      {"ENTITY e;\n a : ; END_ENTITY;", "expected a type"},
      {"ENTITY e;\n a : INTEGER\n END_ENTITY;", "expected \";\""},
      {"ENTITY e;\n a : nothing; END_ENTITY;", "no entity or type is named nothing"},
      {"ENTITY e; END_ENTITY;\n TYPE E = REAL; END_TYPE;", "declared twice, first on line 1"},
      {"ENTITY e; a : REAL;\n a : REAL; END_ENTITY;", "two attributes named a"},
      {"\nENTITY e SUBTYPE OF (f); END_ENTITY; ENTITY f SUBTYPE OF (e); END_ENTITY;", "a subtype of itself"},
      {"\nTYPE t = u; END_TYPE; TYPE u = t; END_TYPE;", "defined by itself"},
      {"ENTITY e; WHERE\n w : b > 0; END_ENTITY;", " b"},
      {"ENTITY e; WHERE\n w : SIZEOF(1, 2) > 0; END_ENTITY;", "takes 1 argument, and has 2"},
      {"ENTITY e; INVERSE\n i : SET OF e FOR x; END_ENTITY;", "e has no attribute x"},
      {"\n(* (* nested *) open", "has no end"},
      {"\nUSE FROM other;", "give the long form"},
      {"ENTITY e; WHERE\n w : " + std::string(5000, '(') + "; END_ENTITY;", "past the limit of 200 levels"},
      {"ENTITY e; WHERE\n w : 1" + replace_all(std::string(5000, '+'), "+", "+1") + "; END_ENTITY;",
       "past the limit of 600 levels"},
  }));
  const std::string_view text = declarations;
  CHECK_THAT(error_of([&] { schema_of(text); }), Contains("\"s.exp\", line 2: ") && Contains(reason));
}

TEST_CASE("a schema is read as any editor saves it") {
  const std::string plain =
      "SCHEMA s; -- a remark\nentity E; (* (* \xE9 *) *)\n a : REAL;\nEND_ENTITY;\nEND_SCHEMA;\n";
  std::string wide = "\xFF\xFE";
  for (const char byte : plain) wide += {byte, '\0'};
  for (const std::string& text :
       {plain, wide, "\xEF\xBB\xBF" + replace_all(plain, "\xE9", "é"),
        replace_all(plain, "\n", "\r\n") + "\x1A", replace_all(plain, "\n", "\r")}) {
    const auto schema = express::read_schema(text, "s.exp");
    REQUIRE(schema->find_entity("e") != nullptr);
    CHECK(schema->line_of(schema->find_entity("e")->find("a")->type->text.data()) == 3);
  }
}

TEST_CASE("a schema that is cut off anywhere is refused") {
  const std::string whole =
      "SCHEMA s; TYPE t = SELECT (e); END_TYPE; ENTITY e; a : SET [1:?] OF t; WHERE w : f('x''y'); "
      "END_ENTITY; "
      "FUNCTION f(x : STRING) : LOGICAL; IF x[1] IN ['x'] THEN RETURN (?); END_IF; END_FUNCTION; END_SCHEMA;";
  CHECK(express::read_schema(whole, "s.exp")->entities.size() == 1);
  for (std::size_t size = 0; size < whole.size(); ++size)
    CHECK_THAT(error_of([&] { express::read_schema(whole.substr(0, size), "s.exp"); }), Contains("line 1: "));
}

}  // namespace stepstore::test
