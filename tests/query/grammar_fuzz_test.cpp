// Statements that follow the grammar and ignore the types, which a fuzzer of bytes seldom comes to. Each must
// be answered or refused in words.
#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "store/base/text.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {
namespace {

// A capital letter after `$` stands for one of its rule's alternatives. The first three never lead deeper.
constexpr auto kRules = std::to_array<std::pair<char, std::string_view>>({
    {'Q',
     "$S $T|count $S $T|history $S|$S $T where $C|$S $T where $C select $E|$S $T select $E as a, $G order by "
     "a desc|"
     "$S $T select $E, $G having $G > $E|count $S $T group by $E having count > 1|$S select $E order by $E "
     "limit 2|"
     "as of (changes where depth = 19) $S $T where $C|edits of ($S where $C)|logbook ($S where $C) $T"},
    {'S',
     "installations|removals|installations on aircraft|removals of engines|(installations "
     "$T)|moves|E1.removals"},
    {'T', "ever|ever||at $I|during 2022|during $I to now"},
    {'I', "2022-03-10|today|now - 3 years|2021-01-31 + 1 month|9999-12-31"},
    {'F',
     "days|from|unit|to|at|reason|used(hours)|unit.part|unit.category|unit.host+|host.readings.value|"
     "unit.installations.days|unit.removals.at|unit.location.latitude|slot.empty|changes.recorded"},
    {'N',
     "days|2|0.5|0|null|1e308|9000000000000000|$F|(to - from)|($N + $N)|($N * $N)|($N / $N)|-($N)|abs($N)|"
     "round($N, $N)|year($D)|coalesce($N, $N)|count(unit.installations where $C)|median(unit.removals.days "
     "$T)"},
    {'D', "from|(now)|2022-03-10|$F|($D + ($N) days)|($D - ($N) years)|coalesce($D, $D)|max(unit.moves.at)"},
    {'E', "days|unit|from|$F|$N|$N|$D|month($D)|day($D)|($C)|'text'|3 km|($F $T)"},
    {'G',
     "count()|sum(days)|min(from)|sum($N)|avg($N)|median($N)|max($E)|count($E)|count(distinct $E)|$G / $G"},
    {'C',
     "days > 1|exists reason|unit = 'E1'|$N > $N|$D <= $D|$E = $E|$E != $E|$N between $N and $N|"
     "$D between $D and $D|$E in ('E1', 'leek')|$N in (1, 2.5, 1e308)|$E like 'e%'|not $C|($C or $C)|$C and "
     "$C|"
     "not exists $F|exists (unit.installations where $C)"},
});

std::string expanded(char rule, int depth, std::mt19937& random) {
  const auto* found = std::ranges::find(kRules, rule, [](const auto& entry) { return entry.first; });
  const std::vector<std::string_view> choices = split(found->second, '|');
  const std::string_view choice = choices[random() % (depth > 0 ? choices.size() : 3)];
  std::string text;
  for (std::size_t i = 0; i < choice.size(); ++i)
    text += choice[i] == '$' ? expanded(choice[++i], depth - 1, random) : std::string(1, choice[i]);
  return text;
}

}  // namespace

TEST_CASE("no statement of the grammar meets an internal error") {
  const Fleet fleet;
  Store store(fleet.path, {.access = Access::questions_only});
  std::mt19937 random(Catch::rngSeed());
  constexpr int kStatements = 500;
  int answered = 0;
  for (int i = 0; i < kStatements; ++i) {
    const std::string statement = expanded('Q', 2 + i % 3, random);
    try {
      ask(store, statement);
      ++answered;
    } catch (const Error& error) {
      INFO(statement << '\n' << error.what());
      CHECK(error.code() != ErrorCode::internal);
      CHECK(error.code() != ErrorCode::syntax);
      CHECK_THAT(error.what(), !Catch::Contains("SQL"));
    }
  }
  CHECK(answered > kStatements / 4);
}

}  // namespace stepstore::test
