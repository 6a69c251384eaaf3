#include "store/core/describe.hpp"

#include <array>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/module.hpp"

namespace stepstore {
namespace {

struct PlainForm {
  std::string_view name;
  std::string (*words)(const Rows&, int column);
};

constexpr std::array<PlainForm, 5> kPlainForms{{
    {"word", [](const Rows& row, int i) { return row.text(i); }},
    {"name", [](const Rows& row, int i) { return quote_name(row.text(i)); }},
    {"number", [](const Rows& row, int i) { return format_number(row.real(i)); }},
    {"instant", [](const Rows& row, int i) { return describe(row.integer(i)); }},
    {"period", [](const Rows& row, int i) { return describe(row.period(i)); }},
}};

using Namer = std::function<Text(Key)>;

std::string words_in_form(Database& db, std::string_view form, const Rows& row, int column,
                          const Namer& name_of) {
  if (const auto* plain = std::ranges::find(kPlainForms, form, &PlainForm::name); plain != kPlainForms.end())
    return plain->words(row, column);
  if (const Text name = name_of ? name_of(row.integer(column)) : std::nullopt) return *name;
  for (const Module& module : db.model().modules()) {
    for (const Wording& wording : module.wordings) {
      if (wording.form == form) return wording.words(db, row.integer(column));
    }
    for (const Naming* naming : module.namings) {
      if (naming->noun == form) return qualified_name(db, *naming, row.integer(column));
    }
  }
  fail(ErrorCode::internal, "no module has the form <{}>", form);
}

std::string fill_phrase(Database& db, std::string_view phrase, const Rows& row, const Namer& name_of) {
  std::string words;
  for (int column = 0; phrase.find('<') != std::string_view::npos; ++column) {
    const std::size_t open = phrase.find('<');
    const std::size_t close = phrase.find('>');
    words += phrase.substr(0, open);
    words += words_in_form(db, phrase.substr(open + 1, close - open - 1), row, column, name_of);
    phrase.remove_prefix(close + 1);
  }
  return words.append(phrase);
}

}  // namespace

std::string describe_row(Database& db, RowRef row) { return describe_through(db, row, {}, {}); }

std::string describe_through(Database& db, RowRef row, const SqlRewriter& rewrite, const Namer& name_of) {
  for (const Description& description : db.model().table(row.table).descriptions) {
    const std::string sql = fmt::format("SELECT {} FROM {} AS t WHERE key = ?1 AND ({})", description.values,
                                        row.table, description.where);
    Rows rows = db.query(rewrite ? rewrite(sql) : sql, {row.key});
    if (rows.next()) return fill_phrase(db, description.phrase, rows, name_of);
  }
  return fmt::format("row {} of {}", row.key, row.table);
}

}  // namespace stepstore
