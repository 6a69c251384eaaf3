#include "query/vocabulary/vocabulary.hpp"

#include <algorithm>
#include <array>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"

namespace stepstore {

namespace {

constexpr auto kKindsOfRelease1 = std::to_array<std::string_view>(
    {"part",        "usage",     "unit",    "reading",        "slot",        "installation",
     "plan",        "location",  "link",    "representation", "move",        "source",
     "board",       "component", "feature", "area",           "restriction", "group",
     "requirement", "violation", "change",  "conflict"});

template <typename Range, typename Test>
auto* first_or_null(Range& range, Test test) {
  const auto found = std::ranges::find_if(range, test);
  return found == range.end() ? nullptr : &*found;
}

}  // namespace

std::string Attribute::meaning() const {
  if (choices.empty()) return std::string(help);
  return fmt::format("{}: {}", help, alternatives({choices.begin(), choices.end()}));
}

const Attribute* Kind::attribute(std::string_view word) const {
  return first_or_null(attributes, [&](const Attribute& attribute) { return attribute.name == word; });
}

const Step* Kind::step(std::string_view word) const {
  return first_or_null(steps, [&](const Step& step) { return step.name == word; });
}

bool Kind::is_new() const { return std::ranges::find(kKindsOfRelease1, name) == kKindsOfRelease1.end(); }

std::vector<std::string_view> Kind::settable_fields() const {
  std::vector<std::string_view> fields;
  for (const Attribute& attribute : attributes) {
    if (!attribute.column.empty()) fields.push_back(attribute.name);
  }
  fields.insert(fields.end(), settable.begin(), settable.end());
  return fields;
}

std::vector<RowRef> own_row(Database& /*db*/, const Kind& kind, Key key) { return {{kind.table, key}}; }

Attribute text_column(std::string_view sql, std::string_view help) {
  const std::string_view column = sql.substr(sql.find('.') + 1);
  return {.name = column, .sql = sql, .help = help, .column = column};
}

const Kind* Vocabulary::singular(std::string_view word) const {
  return first_or_null(
      kinds, [&](const Kind& kind) { return kind.name == word || (!word.empty() && kind.synonym == word); });
}

const Kind* Vocabulary::plural(std::string_view word) const {
  return first_or_null(kinds, [&](const Kind& kind) { return kind.plural == word; });
}

const Preposition* Vocabulary::preposition(const Kind& left, std::string_view word, const Kind& right) const {
  return first_or_null(prepositions, [&](const Preposition& preposition) {
    return preposition.left == left.name && preposition.word == word && preposition.right == right.name;
  });
}

Kind& Vocabulary::kind(std::string_view name) {
  if (Kind* found = first_or_null(kinds, [&](const Kind& kind) { return kind.name == name; })) return *found;
  fail(ErrorCode::internal, "there is no kind {}", name);
}

}  // namespace stepstore
