#include "query/syntax/guesses.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "store/base/text.hpp"

namespace stepstore::syntax {
namespace {

struct Guess {
  std::string_view words;  // between spaces
  std::string_view hint;
};

constexpr std::string_view kNever =
    "write not exists FIELD ever, as in: units where not exists installations ever";
constexpr std::string_view kOverview = "write overview for what the store holds";

constexpr auto kWords = std::to_array<Guess>({
    {"select show list find get display describe search view print which what",
     "a question begins with its things, as in: units where part = \"CF34\" select id, name"},
    {"where whereis", "to ask where a unit is, write: unit E1 select id, host, location"},
    {"insert create new register receive", "write add, as in: add unit E1 of CF34"},
    {"scrap retire condemn discard quarantine ground lose",
     "write mark, as in: mark E1 as \"scrapped\" at 2025-03-01"},
    {"rename set edit alter modify amend", "write update, as in: update unit E1 with id = \"E1-A\""},
    {"fit mount put", "write install, as in: install E1 in JET-1/LEFT at 2025-03-01"},
    {"uninstall unfit unmount detach pull take", "write remove, as in: remove E1 at 2025-03-01 to SHOP"},
    {"exchange switch", "write replace E1 with E2, or for two fitted units swap E1 with E2"},
    {"send ship transfer relocate return", "write move, as in: move E1 to SHOP at 2025-03-01"},
    {"drop erase destroy purge", "write delete, as in: delete unit E1"},
    {"log read enter", "write record E1 with hours = 1200 for a meter, or logbook unit E1 for its story"},
    {"overhaul inspect service repair", "write perform, as in: perform OVERHAUL on E1 at 2025-03-01"},
    {"revert cancel", "write undo last, or in an open group rollback"},
    {"compare", "write diff, as in: diff unit JET-1 from 2020-06-01 to 2022-06-01"},
    {"audit", "write changes of unit E1, or for old and new values edits of unit E1"},
    {"load", "write import, as in: import units from \"units.csv\""},
    {"save dump backup", "each change is saved as it is made; for a copy, write archive to \"FILE\""},
    {"sync", "write merge, as in: merge \"other.db\""},
    {"spares", "write units where not exists host"},
    {"stays fittings installs", "write installations, as in: installations ever of unit E1"},
    {"tables kinds", kOverview},
    {"never", kNever},
    {"due overdue", R"(write deadlines, as in: deadlines where status != "ok")"},
    {"hours", "a meter is a column, as in: engines select id, used(hours), total(hours)"},
    {"sum total avg average mean", "aggregates are columns, as in: engines select sum(used(hours))"},
});

constexpr auto kKeywords = std::to_array<Guess>({
    {"that which who", R"(a condition follows where, as in: engines where not exists installations ever)"},
    {"is", "write exists FIELD, or not exists FIELD"},
    {"*", "leave select out for the usual columns, or name those that you want"},
    {"without", "write where not exists FIELD"},
    {"with whose", "a condition follows where, as in: units where part = \"CF34\""},
    {"by per", "write group by FIELD, or order by FIELD"},
    {"sort sorted", "write order by FIELD, with desc for the greatest first"},
    {"top first", "write order by FIELD desc limit 10"},
    {"since after from between",
     "write during 2021-01-01 to now, or a condition such as where from >= 2021-01-01"},
    {"before until", "write during 1900-01-01 to 2021-01-01, or a condition such as where from < 2021-01-01"},
    {"ago last past", "write now - 30 days, as in: during now - 30 days to now"},
    {"yesterday tomorrow", "write today - 1 day, or today + 1 day"},
    {"today", "a question is about now unless it says otherwise; for the whole day, write during today"},
    {"contains matches", "write like, as in: name like \"%pump%\""},
    {"as", "as of stands first, as in: as of 2025-03-01 units"},
    {"into", "write in, as in: install E1 in JET-1/LEFT"},
});

constexpr auto kIntervalWords = std::to_array<Guess>({
    {"day", "write days, as in: days = 30"},
    {"week weeks", "the calendar is counted in days; for 2 weeks, write days = 14"},
    {"month months", "the calendar is counted in days; for 12 months, write days = 365"},
    {"year years", "the calendar is counted in days; for 2 years, write days = 730"},
});

// An empty word stands for any.
struct PhraseGuess {
  std::string_view first;
  std::string_view before;
  std::string_view word;
  std::string_view hint;
};

constexpr auto kPhrases = std::to_array<PhraseGuess>({
    {"", "never", "", kNever},
    {"", "", "never", kNever},
    {"show", "", "tables", kOverview},
    {"describe", "describe", "", "in the shell, .help unit lists the fields of a kind"},
    {"update", "", "set", R"(write with, as in: update unit E1 with name = "Spare")"},
    {"delete", "from", "", R"(leave from out, as in: delete units where part = "CF34")"},
});

std::string hint_in(std::span<const Guess> guesses, std::string_view word) {
  for (const Guess& guess : guesses) {
    if (std::ranges::count(split(guess.words, ' '), word) > 0) return std::string(guess.hint);
  }
  return "";
}

}  // namespace

std::string guess_at_word(std::string_view word) { return hint_in(kWords, word); }

std::string guess_at_keyword(std::string_view word) { return hint_in(kKeywords, word); }

std::string guess_at_interval(std::string_view word) { return hint_in(kIntervalWords, word); }

std::string guess_at_phrase(std::string_view first, std::string_view before, std::string_view word) {
  const auto fits = [](std::string_view wanted, std::string_view given) {
    return wanted.empty() || wanted == given;
  };
  for (const PhraseGuess& guess : kPhrases) {
    if (fits(guess.first, first) && fits(guess.before, before) && fits(guess.word, word))
      return std::string(guess.hint);
  }
  return "";
}

}  // namespace stepstore::syntax
