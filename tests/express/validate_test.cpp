#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <set>

#include "tests/express/texts.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

using Catch::Contains;

constexpr std::string_view kEndless = R"(
  ENTITY e; WHERE w : f(0); END_ENTITY;
  FUNCTION f(n : INTEGER) : BOOLEAN; REPEAT WHILE TRUE; n := 1; END_REPEAT; END_FUNCTION;)";

// Whether an attribute of this type admits each of the first values, and none of the others.
void check_type(std::string_view type, std::initializer_list<std::string_view> good,
                std::initializer_list<std::string_view> bad) {
  const std::string declarations = fmt::format(R"(
      TYPE width = REAL; END_TYPE; TYPE bore = width; END_TYPE; TYPE word = STRING; END_TYPE;
      TYPE grade = EXTENSIBLE ENUMERATION OF (poor); END_TYPE; TYPE finer = ENUMERATION BASED_ON grade WITH (fine); END_TYPE;
      TYPE inner = SELECT (width, cat); END_TYPE; TYPE outer = SELECT (inner, word); END_TYPE;
      ENTITY cat; END_ENTITY; ENTITY lion SUBTYPE OF (cat); END_ENTITY; ENTITY dog; END_ENTITY;
      ENTITY e; a : {}; END_ENTITY;)",
                                               type);
  const auto verdict = [&](std::string_view value) {
    return broken_rules(declarations, fmt::format("#1=CAT(); #2=LION(); #3=DOG(); #9=E({});", value));
  };
  for (const std::string_view value : good) {
    CAPTURE(type, value);
    CHECK(verdict(value).empty());
  }
  for (const std::string_view value : bad) {
    CAPTURE(type, value);
    CHECK(verdict(value) == "#9 e.a");
  }
}

}  // namespace

TEST_CASE("a value must be of its attribute's type") {
  check_type("INTEGER", {"1", "-2"}, {"1.", "'1'", "$", "*", "(1)"});
  check_type("OPTIONAL REAL", {"1.5", "$"}, {"1", "WIDTH(1.)"});
  check_type("NUMBER", {"1", "1.5"}, {".T."});
  check_type("BOOLEAN", {".T.", ".F."}, {".U.", ".TRUE."});
  check_type("LOGICAL", {".U."}, {"0"});
  check_type("STRING(2)", {"''", R"('\X2\00E900E9\X0\')"}, {"'abc'"});
  check_type("BINARY(3) FIXED", {R"("17")"}, {R"("07")"});
  check_type("grade", {".POOR.", ".FINE."}, {".GOOD.", "'poor'"});
  check_type("cat", {"#1", "#2"}, {"#3", "#4", "1"});
  check_type("outer", {"#2", "WIDTH(1.)", "BORE(1.)", "WORD('a')"},
             {"#3", "1.", "GRADE(.POOR.)", "WORD(1)", "NO(1)"});
}

TEST_CASE("an aggregate must keep its bounds, and may have to differ in its members") {
  check_type("LIST [1:2] OF INTEGER", {"(1)", "(1,1)"}, {"()", "(1,2,3)", "(1,$)", "(1,'a')", "1"});
  check_type("LIST OF UNIQUE cat", {"(#1,#2)"}, {"(#1,#1)"});
  check_type("SET OF outer", {"(WIDTH(1.),BORE(1.))"}, {"(WIDTH(1.),WIDTH(1.))"});
  check_type("ARRAY [-1:0] OF OPTIONAL INTEGER", {"(1,$)"}, {"(1)"});
  check_type("BAG OF LIST [2:2] OF REAL", {"((1.,2.),(1.,2.))"}, {"((1.,2.),(1.))"});
  CHECK(broken_rules("ENTITY e; n : INTEGER; a : LIST [n:n] OF REAL; END_ENTITY;",
                     "#1=E(1,(1.)); #2=E(2,(1.));") == "#2 e.a");
}

TEST_CASE("a subtype may narrow or derive an attribute") {
  constexpr std::string_view kSchema = R"(
      TYPE some = SET OF top; END_TYPE; TYPE few = SET [0:1] OF top; END_TYPE; TYPE other = SET OF top; END_TYPE;
      TYPE wide = SELECT (some); END_TYPE; TYPE narrow = SELECT (few); END_TYPE;
      ENTITY top; n : OPTIONAL NUMBER; w : OPTIONAL wide; END_ENTITY;
      ENTITY strict SUBTYPE OF (top); SELF\top.n : INTEGER; SELF\top.w : OPTIONAL narrow; END_ENTITY;
      ENTITY given SUBTYPE OF (top); DERIVE SELF\top.n : NUMBER := 1; END_ENTITY;)";
  CHECK(broken_rules(kSchema, "#1=TOP($,SOME(())); #2=STRICT(1,FEW((#1))); #3=GIVEN(*,$);").empty());
  CHECK(broken_rules(kSchema,
                     "#1=STRICT($,$);\n#2=STRICT(1.5,$);\n#3=GIVEN(1,$);\n#4=STRICT(1,FEW((#1,#2)));\n"
                     "#5=TOP($,FEW(()));\n#6=STRICT(1,OTHER(()));") ==
        "#1 strict.n, #2 strict.n, #3 top.n, #4 strict.w, #5 top.w, #6 top.w");
}

TEST_CASE("an instance may combine only the entities that the schema allows") {
  constexpr std::string_view kSchema = R"(
      ENTITY t ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR (c AND d)); n : INTEGER; END_ENTITY;
      ENTITY a SUBTYPE OF (t); m : STRING; END_ENTITY; ENTITY b SUBTYPE OF (t); END_ENTITY;
      ENTITY c SUBTYPE OF (t); END_ENTITY; ENTITY d SUBTYPE OF (t); END_ENTITY;
      ENTITY u; END_ENTITY; ENTITY v SUBTYPE OF (u); END_ENTITY;
      SUBTYPE_CONSTRAINT all_u FOR u; TOTAL_OVER (v); END_SUBTYPE_CONSTRAINT;)";
  const auto [instance, rules] = GENERATE(table<std::string, std::string>({
      {"A(1,'m')", ""},
      {"(A('m')C()D()T(1))", ""},
      {"T(1)", "#1 t.abstract"},
      {"(A('m')B()T(1))", "#1 t.oneof"},
      {"C(1)", "#1 t.and"},
      {"U()", "#1 u.total_over"},
      {"(B()T(1)U()V())", "#1 entity"},
      {"(C()D())", "#1 entity"},
      {"W()", "#1 entity"},
      {"A(1)", "#1 parameters"},
  }));
  CHECK(broken_rules(kSchema, "#1=" + instance + ";") == rules);
}

TEST_CASE("a finding names its rule, instance and line, and says what is wrong") {
  constexpr std::string_view kSchema = R"(
      TYPE volts = REAL; WHERE safe : SELF < 50; END_TYPE;
      ENTITY cell; id : OPTIONAL STRING; v : volts; INVERSE holder : pack FOR cells; UNIQUE once : id; END_ENTITY;
      ENTITY pack; cells : SET OF cell; most : OPTIONAL INTEGER; WHERE fits : SIZEOF(cells) <= most; END_ENTITY;
      RULE packs FOR (pack); WHERE few : SIZEOF(pack) < 2;
        filled : SIZEOF(QUERY(p <* pack | SIZEOF(p.cells) = 0)) = 0; END_RULE;)";
  std::vector<std::string> found;
  for (const auto& [rule, place, message] : violations_of(kSchema, R"(#1=CELL('a',60.);
      #2=CELL('a',1.);
      #3=CELL($,1.); #4=CELL($,1.);
      #5=PACK((#1,#2,#3),2);
      #6=PACK((),$);)"))
    found.push_back(fmt::format("{} #{} {}: {}", rule, place.instance.value_or(0), place.line, message));
  CHECK(found == std::vector<std::string>{
                     "volts.safe #1 1: in v, SELF < 50 is false; here SELF is 60.0",
                     "cell.once #2 2: #1 on line 1 also has id 'a'",
                     "cell.holder #4 3: exactly 1 pack must refer to it by cells, and none does",
                     "pack.fits #5 4: SIZEOF(cells) <= most is false; here cells is (#1, #2, #3), most is 2",
                     "packs.filled #6 5: nothing in pack may have SIZEOF(p.cells) = 0; here p.cells is ()",
                     "packs.few #0 0: SIZEOF(pack) < 2 is false; here pack is (#5, #6)"});
}

TEST_CASE("a rule that cannot be evaluated never passes") {
  constexpr std::string_view kSchema =
      "ENTITY e; n : INTEGER; o : OPTIONAL e; WHERE\n w : 1 / n > o.n; END_ENTITY;";
  CHECK(messages_of(kSchema, "#1=E(0,$);") ==
        "cannot be evaluated: it divides by zero, at line 2 of the schema");
  CHECK_THAT(messages_of(kSchema, "#1=E(1,#2);"), Contains("cannot be evaluated: #2 is missing"));
  CHECK_THAT(messages_of(kSchema, "#1=E(1,#2); #2=F();"),
             Contains("cannot be evaluated: #2 is of no entity"));
  CHECK_THAT(messages_of(kSchema, "#1=E(*,$);"), Contains("cannot be evaluated: the n of #1 cannot be read"));
}

TEST_CASE("loops, recursion and values end at their limits") {
  const auto with_body = [](std::string_view body) {
    return messages_of(
        fmt::format("ENTITY e; WHERE w : f([1]); END_ENTITY; FUNCTION f(x : LIST OF GENERIC) : "
                    "BOOLEAN; {} END_FUNCTION;",
                    body),
        "#1=E();");
  };
  CHECK_THAT(with_body("RETURN (f(x));"), Contains("past the limit of 2000 levels"));
  CHECK_THAT(with_body("REPEAT WHILE TRUE; x := [x]; END_REPEAT;"), Contains("200 levels of nesting"));
  CHECK_THAT(with_body("REPEAT WHILE TRUE; x := [x, x]; END_REPEAT;"), Contains("10000000 members"));
  CHECK_THAT(
      messages_of("ENTITY e; o : e; DERIVE d : REAL := o.d; WHERE w : d > 0; END_ENTITY;", "#1=E(#1);"),
      Contains("past the limit of 2000 levels"));
  const auto found = violations_of(kEndless, "#1=E(); #2=E(); #3=E(); #4=E();", {.max_steps = 1000});
  REQUIRE(found.size() == 4);
  CHECK_THAT(found[2].message, Contains("past the limit of 1000 steps"));
  CHECK_THAT(found[3].message, Contains("given up"));
}

TEST_CASE("validation shows its progress, and can be stopped inside a rule") {
  struct Impatient final : Monitor {
    void progress(std::string_view task, std::uint64_t /*done*/, std::uint64_t total) override {
      if (task == "checking instances" && total == 1 && ++calls == 3)
        throw Error(ErrorCode::cancelled, "stopped");
    }
    int calls = 0;
  } monitor;
  const std::string text = exchange_text("#1=E();");
  CHECK_THAT(error_of([&] { express::validate(opener_of(text), "s.stp", *schema_of(kEndless), monitor); }),
             Contains("stopped"));
}

TEST_CASE("findings past the first thousand of a rule are counted, and excused ones take no room") {
  std::string instances;
  for (int number = 1; number <= 1002; ++number) instances += fmt::format("#{}=E({});\n", number, number);
  constexpr std::string_view kSchema = "ENTITY e; a : STRING; END_ENTITY;";
  const auto all = violations_of(kSchema, instances);
  REQUIRE(all.size() == 1001);
  CHECK(all.back().message == "and 2 more of this rule");
  const auto all_but_last = [](std::string_view, std::string_view message) {
    return !message.starts_with("1002");
  };
  CHECK(messages_of(kSchema, instances, {all_but_last}) == "1002 is not of the type STRING");
}

TEST_CASE("a syntax error is a finding, and the rest of the file is checked") {
  CHECK(broken_rules("ENTITY e; a : REAL; END_ENTITY;", "#1=E(,);\n#2=E(1.);\n#2=E(2.);\n#3=E('');") ==
        "#1 syntax, #2 syntax, #3 e.a");
}

TEST_CASE("the statement validates files, and an archive keeps schemas") {
  run_case(project_file("tests/express/files/validating.case"));
}

}  // namespace stepstore::test
