// docs/reference/words.md is made from the vocabulary and the statement table. To write it again:
//
//     STEPSTORE_REWRITE=docs/reference/words.md build/query_tests "the reference*"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cstdlib>

#include "query/statements/forms.hpp"
#include "query/words/words.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

constexpr std::string_view kPage = "docs/reference/words.md";

std::string row(const std::vector<std::string>& cells) {
  std::string line = "|";
  for (const std::string& cell : cells) line += fmt::format(" {} |", replace_all(cell, "|", "\\|"));
  return line + '\n';
}

std::string code(std::string_view text) { return fmt::format("`{}`", text); }

std::string code_list(const std::vector<std::string_view>& words) {
  std::vector<std::string> shown;
  std::ranges::transform(words, std::back_inserter(shown), code);
  return join(shown, ", ");
}

std::string type_of(const Attribute& attribute) {
  constexpr std::array<std::string_view, 6> kTypes{"any",    "true or false", "whole number",
                                                   "number", "text",          "instant"};
  return std::string(attribute.unit.empty() ? kTypes.at(static_cast<std::size_t>(attribute.type))
                                            : attribute.unit);
}

std::string section_of(const Kind& kind) {
  std::string text = fmt::format("\n### {}\n\n`{}`: {}.\n\n| Field | Gives | Meaning |\n|---|---|---|\n",
                                 kind.name, kind.plural, kind.help);
  for (const Attribute& a : kind.attributes) {
    text += row(
        {code(fmt::format("{}{}", a.name, a.arguments.empty() ? "" : "(NAME)")), type_of(a), a.meaning()});
  }
  for (const Step& step : kind.steps)
    text += row({code(step.name), fmt::format("→ {}", step.target), std::string(step.help)});
  text += fmt::format("\nDefault columns: {}.", code_list(kind.columns));
  if (!kind.settable_fields().empty())
    text += fmt::format("\n`update` sets {}.", code_list(kind.settable_fields()));
  return text + '\n';
}

std::string reference() {
  std::string text =
      "# Reference\n\nEvery word of [the language](language.md), as the program's own tables declare it. "
      "`.help` in the shell shows the same.\n"
      "\n## Statements\n\n`[a]` is optional, `(a | b)` is one of these, and `{a | b}` is any of these in any "
      "order. A statement that changes\n"
      "the store may end with `because \"TEXT\"`.\n\n| Statement | Does | Fields |\n|---|---|---|\n";
  for (const StatementForm& form : statement_forms())
    text += row({code(usage_of(form)), std::string(form.help), code_list(form.fields)});
  text += "\n## Phrases\n\n| Phrase | Means |\n|---|---|\n";
  for (const Preposition& p : vocabulary().prepositions) {
    text += row({fmt::format("{} `{}` {}", vocabulary().singular(p.left)->plural, p.word,
                             vocabulary().singular(p.right)->plural),
                 std::string(p.help)});
  }
  text += row({"locations or units `within 50 km of` locations, units or `point(LAT, LON)`",
               "no farther than that, with `distance`"});
  text += "\n## Kinds\n\nA field that gives → a kind is a step.\n";
  for (const Kind& kind : vocabulary().kinds) text += section_of(kind);
  return text;
}

}  // namespace

TEST_CASE("the reference page says what the vocabulary and the statement table say") {
  const std::string path = project_file(kPage);
  if (const char* rewrite = std::getenv("STEPSTORE_REWRITE"); rewrite != nullptr && rewrite == kPage) {
    OutputFile page(path, Overwrite::yes);
    page.write(reference());
    page.commit();
  }
  INFO("the top of this test's file says how to write the page again");
  CHECK((contents(path) == reference()));
}

}  // namespace stepstore::test
