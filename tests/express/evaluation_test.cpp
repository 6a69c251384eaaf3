#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <initializer_list>
#include <utility>

#include "exchange/express/evaluation/evaluator.hpp"
#include "tests/express/texts.hpp"

namespace stepstore::test {
namespace {

constexpr std::string_view kPipework = R"(
  TYPE size = REAL; END_TYPE;
  TYPE bore = size; END_TYPE;
  TYPE grade = ENUMERATION OF (poor, fair, good); END_TYPE;
  TYPE fitting = SELECT (pipe, bore); END_TYPE;
  ENTITY piece; name : STRING; DERIVE shout : STRING := name + '!';
    INVERSE lines : SET OF line FOR pieces; uses : BAG OF line FOR pieces; END_ENTITY;
  ENTITY pipe SUBTYPE OF (piece); width : bore; quality : OPTIONAL grade; END_ENTITY;
  ENTITY spare SUBTYPE OF (piece); DERIVE SELF\piece.name : STRING := 'spare'; END_ENTITY;
  ENTITY line; pieces : LIST OF piece; gauges : ARRAY [3:4] OF OPTIONAL INTEGER; END_ENTITY;
  FUNCTION named(wanted : STRING; among : SET OF piece) : piece; RETURN (QUERY(p <* among | p.name = wanted)[1]);
  END_FUNCTION;
  FUNCTION as_set(x : SET OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
  FUNCTION as_bag(x : BAG OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;
  FUNCTION as_list(x : LIST OF GENERIC) : LIST OF GENERIC; RETURN (x); END_FUNCTION;
)";

constexpr std::string_view kPipes = R"(
  #1=PIPE('a',2.,.FAIR.); #2=PIPE('twin',3.,.GOOD.); #3=PIPE('twin',3.,.GOOD.); #4=SPARE(*); #5=PIPE('bare',1.,$);
  #6=LINE((#1,#1,#4),(7,$));)";

// In the expression, `piece` and `line` are all those of the file.
std::string value_of(std::string_view expression, std::string_view declarations = "") {
  const auto schema = schema_of(fmt::format("{} {} RULE r FOR (piece, line); WHERE {}; END_RULE;", kPipework,
                                            declarations, expression));
  express::Population population(*schema);
  express::Report report({});
  const std::string text = exchange_text(kPipes);
  read_population(opener_of(text), "s.stp", population, report);
  express::Evaluator evaluator(population, express::kMaxSteps, [] {});
  const express::Algorithm& rule = schema->global_rules.front();
  const express::Evaluator::Frame frame(evaluator, rule, express::Values(&evaluator.heap()));
  try {
    return show(evaluator.evaluate(rule.rules.front().condition));
  } catch (const express::Unevaluable& failure) {
    return "! " + failure.reason;
  }
}

void check_values(std::initializer_list<std::pair<std::string_view, std::string_view>> table) {
  for (const auto& [expression, shown] : table) {
    CAPTURE(expression);
    CHECK(value_of(expression) == shown);
  }
}

// Of a function without parameters.
std::string result_of(std::string_view body) {
  return value_of("f", fmt::format("FUNCTION f : GENERIC; {} END_FUNCTION;", body));
}

}  // namespace

TEST_CASE("logic has three values, and what is missing is unknown") {
  check_values(
      {{"[TRUE AND UNKNOWN, FALSE AND UNKNOWN, TRUE OR UNKNOWN, FALSE OR UNKNOWN, NOT UNKNOWN]",
        "(UNKNOWN, FALSE, TRUE, UNKNOWN, UNKNOWN)"},
       {"[TRUE XOR TRUE, TRUE XOR FALSE, TRUE XOR UNKNOWN, FALSE < UNKNOWN]", "(FALSE, TRUE, UNKNOWN, TRUE)"},
       {"[? = ?, 1 < ?, ? IN [1], EXISTS(?), NVL(?, 2)]", "(UNKNOWN, UNKNOWN, UNKNOWN, FALSE, 2)"},
       {"[1 + ?, SIZEOF(?), [1][2], named('none', piece).name]", "(?, ?, ?, ?)"},
       {"[{1 <= 1 < 2}, {1 < 1 <= 2}, {1 < ? < 2}]", "(TRUE, FALSE, UNKNOWN)"},
       {"QUERY(x <* [1, 2, 3] | (x = 1) OR (x > ?))", "(1)"},
       {"(1 / 0 > 1) OR TRUE", "TRUE"},
       {"(1 / 0 > 1) OR FALSE", "! it divides by zero"}});
}

TEST_CASE("numbers follow the standard's precedence and have a range") {
  check_values({{"[1 + 2 * 3, 2 * 3 ** 2, 7 / 2, 10 - 3 - 2, -2 ** 2]", "(7, 18, 3.5, 5, 4)"},
                {"[7 DIV 2, 7 MOD 2, -7 MOD 2, 1 = 1.0, 2 ** -1]", "(3, 1, 1, TRUE, 0.5)"},
                {"[ABS(-3), SQRT(16), LOG10(100), LOG2(8), ODD(3)]", "(3, 4.0, 2.0, 3.0, TRUE)"},
                {"[COS(0), SIN(0), EXP(0), LOG(CONST_E), ATAN(1, 0) = PI / 2]", "(1.0, 0.0, 1.0, 1.0, TRUE)"},
                {"[VALUE('12'), VALUE('1.5e1'), VALUE('twelve')]", "(12, 15.0, ?)"},
                {"SQRT(-1)", "! a number is outside the domain of an operation"},
                {"9000000000000000000 * 2", "! an integer is out of range"},
                {"1 + 'a'", "! 'a' is not a number"}});
}

TEST_CASE("strings count characters, and match patterns") {
  check_values({{R"(['it''s' + "000000E9", LENGTH("000000E9"), 'abcd'[2:3], 'abcd'[5], 'a' < 'B'])",
                 "('it'sé', 1, 'bc', ?, FALSE)"},
                {"[BLENGTH(%0101), %01 + %1]", "(4, %011)"},
                {R"(['Ab1' LIKE '^@#', 'ab1' LIKE '^@#', 'a.b' LIKE '*b', 'a?' LIKE 'a\?', 'ab' LIKE 'a!b'])",
                 "(TRUE, FALSE, TRUE, TRUE, FALSE)"},
                {"['one two' LIKE '$ two', 'one two' LIKE 'o&', 'one' LIKE '?n']", "(TRUE, TRUE, FALSE)"},
                {"[FORMAT(10, '+5I'), FORMAT(1.256, '6.2F'), FORMAT(1234.5, '#,###.##')]",
                 "('  +10', '  1.26', '1,234.50')"}});
}

TEST_CASE("each kind of aggregate has its own algebra") {
  check_values(
      {{"[as_set([1, 2]) + 2, as_bag([1, 2]) + 2, 0 + as_list([1, 2]), [7:3]]",
        "((1, 2), (1, 2, 2), (0, 1, 2), (7, 7, 7))"},
       {"[as_bag([1, 1, 2]) - 1, as_bag([1, 1, 2]) * as_bag([1, 1, 3]), as_set([1, 2]) * [2, 3]]",
        "((1, 2), (1, 1), (2))"},
       {"[as_set([1, 2]) = as_set([2, 1]), as_list([1, 2]) = as_list([2, 1])]", "(TRUE, FALSE)"},
       {"[as_set([1]) <= as_set([1, 2]), as_bag([1]) >= as_bag([1, 1])]", "(TRUE, FALSE)"},
       {"[LOINDEX(line[1].gauges), HIINDEX(line[1].gauges), line[1].gauges[3], line[1].gauges[4]]",
        "(3, 4, 7, ?)"},
       {"[LOBOUND(line[1].pieces), HIBOUND(line[1].pieces), HIINDEX(line[1].pieces)]", "(0, ?, 3)"}});
}

TEST_CASE("instances have attributes, types, users and two kinds of equality") {
  check_values(
      {{"[piece[1].shout, piece[4].name, piece[4].shout]", "('a!', 'spare', 'spare!')"},
       {R"([piece[1]\pipe.width, piece[4]\pipe.width, piece[1].quality < good, piece[2].quality = grade.good])",
        "(2.0, ?, TRUE, TRUE)"},
       {"[piece[2] = piece[3], piece[2] :=: piece[3], piece[1] = piece[2], piece[2] IN [piece[3]]]",
        "(TRUE, FALSE, FALSE, FALSE)"},
       {"[VALUE_IN([piece[3]], piece[2]), VALUE_UNIQUE([piece[2], piece[3]])]", "(TRUE, FALSE)"},
       {"TYPEOF(piece[1])", "('S.PIECE', 'S.PIPE', 'S.FITTING')"},
       {"TYPEOF(piece[1].width)", "('REAL', 'NUMBER', 'S.BORE', 'S.SIZE', 'S.FITTING')"},
       {"[TYPEOF(?), ROLESOF(piece[1])]", "((), ('S.LINE.PIECES'))"},
       {"[piece[1].lines, piece[1].uses, piece[2].lines]", "((#6), (#6, #6), ())"},
       {"[USEDIN(piece[4], 'S.LINE.PIECES'), USEDIN(piece[4], ''), USEDIN(piece[4], 'S.LINE.GAUGES')]",
        "((#6), (#6), ())"}});
  CHECK(result_of(R"(LOCAL p : piece := piece('x') || pipe(4.0, poor); END_LOCAL;
                     p.name := 'y'; RETURN ([p.shout, p\pipe.width]);)") == "('y!', 4.0)");
}

TEST_CASE("statements steer a function") {
  CHECK(result_of(R"(LOCAL l : LIST OF INTEGER := []; END_LOCAL;
                     REPEAT i := 9 TO 1 BY -2; IF i = 7 THEN SKIP; END_IF; IF i = 1 THEN ESCAPE; END_IF; l := l + i;
                     END_REPEAT; RETURN (l);)") == "(9, 5, 3)");
  CHECK(result_of(R"(LOCAL n : INTEGER := 0; END_LOCAL; REPEAT WHILE n < 3; n := n + 1; END_REPEAT;
                     REPEAT UNTIL TRUE; n := n * 10; END_REPEAT; REPEAT i := 1 TO ?; n := 0; END_REPEAT;
                     RETURN (n);)") == "30");
  CHECK(result_of("IF UNKNOWN THEN RETURN (1); ELSE RETURN (2); END_IF;") == "2");
  CHECK(result_of("CASE 3 OF 1 : RETURN ('a'); 2, 3 : BEGIN RETURN ('b'); END; OTHERWISE : ; END_CASE;") ==
        "'b'");
  CHECK(result_of("CASE ? OF 1 : RETURN ('a'); OTHERWISE : RETURN ('c'); END_CASE;") == "'c'");
  CHECK(result_of(R"(LOCAL a, b : LIST OF INTEGER := [1, 2]; END_LOCAL; b := a; INSERT(a, 5, 0); REMOVE(a, 3);
                     ALIAS x FOR a; x[2] := 8; END_ALIAS; RETURN ([a, b]);)") == "((5, 8), (1, 2))");
  CHECK(result_of(R"(PROCEDURE add(VAR sum : INTEGER; n : INTEGER); sum := sum + n; n := 0; END_PROCEDURE;
                     LOCAL s, t : INTEGER := 2; END_LOCAL; add(s, t); RETURN ([s, t]);)") == "(4, 2)");
  CHECK(result_of(R"(FUNCTION factorial(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (base); END_IF;
                     RETURN (n * factorial(n - 1)); END_FUNCTION;
                     CONSTANT base : INTEGER := 1; END_CONSTANT; RETURN (factorial(5));)") == "120");
  CHECK(result_of(";") == "! the function f ends without RETURN");
}

TEST_CASE("a function that changes an instance of the file changes its own copy") {
  CHECK(value_of("[renamed(piece[1]), piece[1].name]",
                 "FUNCTION renamed(p : piece) : STRING; p.name := 'z'; RETURN (p.name); END_FUNCTION;") ==
        "('z', 'a')");
}

}  // namespace stepstore::test
