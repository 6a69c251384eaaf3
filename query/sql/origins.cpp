#include "query/sql/origins.hpp"

#include <algorithm>
#include <array>

#include "query/syntax/formula.hpp"
#include "query/syntax/guesses.hpp"
#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

using StartForm = syntax::Start::Form;

constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kPluralEndings{
    {{"", ""}, {"s", ""}, {"es", ""}, {"ies", "y"}}};

bool goes_by_name(const Kind& kind) {
  return kind.naming != nullptr && kind.naming->match != Naming::Match::id_prefix;
}

// The word, its plural and each singular that it could be the plural of; all also with spaces.
std::vector<std::string> category_names(const std::string& word) {
  std::vector<std::string> names{plural(word)};
  for (const auto& [plural_ending, singular_ending] : kPluralEndings) {
    if (!word.ends_with(plural_ending)) continue;
    names.push_back(word.substr(0, word.size() - plural_ending.size()).append(singular_ending));
  }
  for (std::size_t i = word.find('_') == std::string::npos ? 0 : names.size(); i > 0; --i) {
    names.push_back(replace_all(names[i - 1], "_", " "));
  }
  return names;
}

std::vector<Key> find_categories(Database& db, const Kind& kind, const std::vector<std::string>& names) {
  std::vector<Key> found;
  for (const std::string& name : names) {
    const Key key = category_key(name);
    if (!kind.categories.in_use.empty() && db.exists(kind.categories.in_use, {key})) found.push_back(key);
  }
  return found;
}

// Whether the thing in `row` is in one of these categories.
sql::Expr is_member(const Kind& kind, const std::vector<Key>& categories, sql::Alias row,
                    SqlStatement& statement) {
  return sql::snippet(kind.categories.test, row, statement.bind_list({categories.begin(), categories.end()}));
}

bool is_member(Database& db, const Origin& origin, Key thing) {
  SqlStatement statement;
  const sql::Alias row = statement.new_row();
  const sql::Select test{.columns = {sql::kOne},
                         .from = {{sql::snippet("(SELECT @ AS key)", {}, statement.bind(thing)), row}},
                         .where = {is_member(*origin.kind, origin.categories, row, statement)}};
  return statement.run(db, test).next();
}

[[noreturn]] void fail_unknown_word(Context& context, const syntax::Start& start) {
  Database& db = context.db();
  Suggestions nearest(start.word.text);
  const auto consider = [&](std::string_view singular, std::string_view several) {
    nearest.consider(singular, start.name ? singular : several);
    nearest.consider(several, start.name ? singular : several);
  };
  for (const Kind& kind : context.vocabulary().kinds) {
    if (start.form == StartForm::word) consider(kind.name, kind.plural);
    if (kind.categories.names.empty()) continue;
    for (const std::string& name : db.texts(kind.categories.names)) {
      const std::string word = replace_all(name, " ", "_");
      consider(word, plural(word));
    }
  }
  std::string hint = start.form == StartForm::word ? syntax::guess_at_word(start.word.text) : "";
  if (hint.empty()) hint = nearest.hint();
  for (const Kind& kind : context.vocabulary().kinds) {
    if (!hint.empty() || !goes_by_name(kind)) continue;
    const bool named = !match_name(db, *kind.naming, start.spelling).keys.empty();
    if (named) hint = fmt::format("to name a {0}, write {0} before it", kind.name);
    if (!named && kind.name == "unit" && !start.name) hint = nearest_names(db, *kind.naming, start.spelling);
  }
  throw Error(ErrorCode::name,
              fmt::format("{} is no kind, and no category in this store", quote(start.word.text)), hint,
              start.word.span);
}

Origin category_origin(Context& context, const syntax::Start& start) {
  Database& db = context.db();
  const std::vector<std::string> names = category_names(start.word.text);
  Origin origin;
  for (const Kind& kind : context.vocabulary().kinds) {
    std::vector<Key> categories = find_categories(db, kind, names);
    if (categories.empty()) continue;
    if (origin.kind != nullptr) {
      throw Error(ErrorCode::name,
                  fmt::format("{} is a category of both {} and {}", quote(start.word.text),
                              origin.kind->plural, kind.plural),
                  fmt::format("write {} where category = \"...\", or the same of {}", origin.kind->plural,
                              kind.plural),
                  start.word.span);
    }
    origin = {.kind = &kind, .categories = std::move(categories)};
  }
  if (origin.kind == nullptr) fail_unknown_word(context, start);
  if (!start.name) return origin;

  const KeyFilter admits = [&](Key key) { return is_member(db, origin, key); };
  return {origin.kind, blame(start.name->span, [&] {
            return resolve_name(db, *origin.kind->naming, context.text(*start.name), admits, start.word.text);
          })};
}

Origin input_origin(Context& context, const Kind& kind, const syntax::Literal& literal) {
  if (literal.form != syntax::Literal::Form::parameter) return named_origin(context, kind, literal);
  Origin origin;
  const InputNumber input = context.add_input(&kind, literal, [&] {
    origin = named_origin(context, kind, literal);
    return origin.thing;
  });
  origin.input = input;
  return origin;
}

// The kinds that have the best match for a name, of those that fit. A new kind counts only if no other has
// one.
std::vector<const Kind*> kinds_with_name(Context& context, const std::string& name, const Fits& fits) {
  std::vector<const Kind*> best;
  Likeness best_likeness = Likeness::none;
  for (const bool among_new : {false, true}) {
    if (!best.empty()) break;
    for (const Kind& kind : context.vocabulary().kinds) {
      if (!goes_by_name(kind) || kind.is_new() != among_new || !fits(kind)) continue;
      const Likeness likeness = match_name(context.db(), *kind.naming, name).likeness;
      if (likeness < best_likeness) best.clear();
      best_likeness = std::min(best_likeness, likeness);
      if (likeness == best_likeness && likeness != Likeness::none) best.push_back(&kind);
    }
  }
  return best;
}

Origin origin_of_any_kind(Context& context, const syntax::Literal& literal, const Fits& fits) {
  const std::string name = context.text(literal);
  const std::vector<const Kind*> best = kinds_with_name(context, name, fits);
  if (best.size() == 1) return named_origin(context, *best.front(), literal);
  if (best.empty()) {
    std::string hint;
    for (const Kind& kind : context.vocabulary().kinds) {
      if (hint.empty() && goes_by_name(kind) && fits(kind))
        hint = nearest_names(context.db(), *kind.naming, name);
    }
    throw Error(ErrorCode::name, fmt::format("nothing that fits here is called {}", quote(name)), hint,
                literal.span);
  }
  std::vector<std::string> spelled;
  spelled.reserve(best.size());
  for (const Kind* kind : best) spelled.push_back(fmt::format("{} {}", kind->name, quote_name(name)));
  throw Error(ErrorCode::name, quote(name) + " names things of several kinds",
              "write " + alternatives(spelled), literal.span);
}

// Whether a word of a new kind means the user's own category, as it did before there was that kind.
bool yields_to_category(Context& context, const Kind& kind, const syntax::Start& start) {
  const bool bare_name = start.name && start.name->form == syntax::Literal::Form::bare;
  if (!kind.is_new() || context.is_internal() || bare_name || !is_category(context, start.word.text))
    return false;
  std::string notice =
      fmt::format("{} means this store's category, and not the kind of that name", start.word.text);
  const Kind* way = nullptr;
  for (const Kind& other : context.vocabulary().kinds) {
    if (other.step(kind.plural) != nullptr && (way == nullptr || other.name == "unit")) way = &other;
  }
  if (way != nullptr) notice += fmt::format("; for the kind, write {}.{}", way->plural, kind.plural);
  context.report(std::move(notice));
  return true;
}

}  // namespace

Origin named_origin(Context& context, const Kind& kind, const syntax::Literal& literal) {
  const std::string name = context.text(literal);
  Database& db = context.db();
  const auto shared = [&](Likeness how) {
    return Origin{.kind = &kind, .shared_id = name, .exact_id = how == Likeness::id};
  };
  // An id without a slash may be that of thousands, which need not be listed.
  if (kind.shares_ids && name.find('/') == std::string::npos) {
    if (const Likeness how = match_any_id(db, *kind.naming, name); how != Likeness::none) return shared(how);
  }
  const Matches matches = match_name(db, *kind.naming, name);
  if (kind.shares_ids && matches.likeness <= Likeness::id_without_case) return shared(matches.likeness);
  if (matches.keys.size() == 1) return {&kind, matches.keys.front()};
  return {&kind, blame(literal.span, [&] { return resolve_name(db, *kind.naming, name); })};
}

bool is_category(Context& context, const std::string& word) {
  const std::vector<std::string> names = category_names(word);
  return std::ranges::any_of(context.vocabulary().kinds, [&](const Kind& kind) {
    return !kind.categories.in_use.empty() && !find_categories(context.db(), kind, names).empty();
  });
}

Origin find_origin(Context& context, const syntax::Start& start, const Fits& fits) {
  const std::string& word = start.word.text;
  if (start.form == StartForm::entities)
    return {
        &blame(start.word.span, [&]() -> const Kind& { return context.entities().get(context.db(), word); })};
  if (start.form == StartForm::name) return origin_of_any_kind(context, *start.name, fits);
  const Kind* kind = context.vocabulary().plural(word);
  if (kind == nullptr) kind = context.vocabulary().singular(word);
  if (start.form == StartForm::word && kind == nullptr && !start.name && !is_category(context, word) &&
      !kinds_with_name(context, start.spelling, fits).empty()) {
    return origin_of_any_kind(context, {.text = start.spelling, .span = start.span}, fits);
  }
  if (start.form == StartForm::category || kind == nullptr || yields_to_category(context, *kind, start))
    return category_origin(context, start);
  if (start.form == StartForm::named) return input_origin(context, *kind, *start.name);
  if (start.name) {
    throw Error(
        ErrorCode::syntax, fmt::format("{} takes no name", word),
        kind->naming != nullptr ? fmt::format("to name one, write {}", kind->name) : "pick one with where",
        start.span);
  }
  return {kind};
}

void select_by_id(const Kind& kind, const std::vector<std::string>& ids, Selection& selection) {
  Cells folded(ids.size());
  std::ranges::transform(ids, folded.begin(), fold);
  SqlStatement& statement = selection.statement();
  const std::string_view found = statement.keep('(' + sql_with_id(*kind.naming, "@") + ')');
  const sql::Alias row = selection.join(sql::snippet(found, {}, statement.bind_list(std::move(folded))));
  selection.set_key(sql::Column{row, "key"});
}

void select_origin(const Origin& origin, Selection& selection) {
  const Kind& kind = *origin.kind;
  SqlStatement& statement = selection.statement();
  if (origin.thing) {
    selection.start_at(*origin.thing, origin.input);
  } else if (origin.shared_id) {
    select_by_id(kind, {*origin.shared_id}, selection);
    if (origin.exact_id)
      selection.where(
          sql::binary(sql::Column{selection.last_row(), "id"}, "=", statement.bind(*origin.shared_id)));
  } else if (!origin.categories.empty()) {
    const sql::Expr categories = statement.bind_list({origin.categories.begin(), origin.categories.end()});
    selection.scan_query(sql::call("", {sql::snippet(kind.categories.members, {}, categories)}));
  } else {
    selection.scan(kind.table);
    if (!kind.where.empty()) selection.where(sql::snippet(kind.where, selection.last_row()));
  }
  selection.while_alive(kind);
}

void keep_origin(Context& context, const Origin& origin, Things& things) {
  Selection& selection = things.selection;
  SqlStatement& statement = selection.statement();
  if (origin.thing)
    selection.where(
        sql::binary(sql::unindexed(selection.key()), "=", statement.bind(*origin.thing, origin.input)));
  if (!origin.categories.empty())
    selection.where(is_member(*origin.kind, origin.categories, selection.row(origin.kind->table), statement));
  if (origin.shared_id) {
    const sql::Expr id = FieldSql(context, things, syntax::field_named("id").field).value();
    selection.where_first(
        origin.exact_id ? sql::binary(id, "=", statement.bind(*origin.shared_id))
                        : sql::binary(sql::call("fold", {id}), "=", statement.bind(fold(*origin.shared_id))));
  }
  selection.while_alive(*origin.kind);
}

}  // namespace stepstore
