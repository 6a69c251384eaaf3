#include <algorithm>
#include <tuple>
#include <utility>

#include "query/pictures/views.hpp"
#include "query/sql/questions.hpp"
#include "query/statements/history_statements.hpp"
#include "query/statements/parser.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxCategories = 5;

std::vector<Row> rows_of(Context& context, const std::string& question) {
  const ParsedStatement parsed = parse_statement(question, syntax::outline_statement(question, 0));
  Context own = context.internal();
  const Answer answer = ask(own, std::get<syntax::Question>(parsed.arguments.front().value));
  std::vector<Row> rows;
  for (Row row; answer.rows->next(row);) rows.push_back(row);
  return rows;
}

// Rows of a name and a count, the commonest first. To count each category's members is far quicker than to
// ask each thing for its categories.
std::vector<Row> category_counts(Context& context, const Kind& kind) {
  if (kind.categories.members.empty())
    return rows_of(context, fmt::format("count {} ever group by category order by count desc", kind.plural));
  Database& db = context.db();
  const std::string count =
      fmt::format("SELECT count(*) FROM ({})", replace_all(kind.categories.members, "@", "?1"));
  std::vector<std::pair<std::int64_t, std::string>> counts;
  for (std::string& name : db.texts(kind.categories.names)) {
    const std::int64_t members = db.integer(count, {category_key(name)}).value_or(0);
    if (members > 0) counts.emplace_back(members, std::move(name));
  }
  std::ranges::sort(counts, [](const auto& a, const auto& b) {
    return std::tie(b.first, a.second) < std::tie(a.first, b.second);
  });
  std::vector<Row> rows;
  rows.reserve(counts.size());
  for (auto& [members, name] : counts) rows.push_back({std::move(name), members});
  return rows;
}

// "engine (5), aircraft (2)"
std::string commonest_categories(Context& context, const Kind& kind) {
  std::vector<std::string> counts;
  for (const Row& row : category_counts(context, kind)) {
    if (!std::holds_alternative<Null>(row[0]))
      counts.push_back(fmt::format("{} ({})", to_string(row[0]), to_string(row[1])));
  }
  if (counts.size() > kMaxCategories) {
    counts[kMaxCategories] = fmt::format("and {} more", counts.size() - kMaxCategories);
    counts.resize(kMaxCategories + 1);
  }
  return join(counts, ", ");
}

std::string days_between(const Value& first, const Value& last) {
  const auto day = [](const Value& instant) {
    return to_string(instant).substr(0, to_string(instant).find('T'));
  };
  return day(first) == day(last) ? day(first) : fmt::format("{} to {}", day(first), day(last));
}

Answer overview(Call& call) {
  std::vector<Row> rows;
  for (const Kind& kind : vocabulary().kinds) {
    if (kind.restates) continue;
    const auto date = std::ranges::find(kind.attributes, Type::instant, &Attribute::type);
    const bool is_dated = date != kind.attributes.end();
    const std::string extremes = is_dated ? fmt::format(", min({0}), max({0})", date->name) : "";
    const Row totals =
        rows_of(call.context(), fmt::format("{} ever select count(){}", kind.plural, extremes)).at(0);
    if (std::get<std::int64_t>(totals[0]) == 0) continue;
    const std::string detail = is_dated ? days_between(totals[1], totals[2])
                               : kind.attribute("category") != nullptr
                                   ? commonest_categories(call.context(), kind)
                                   : "";
    rows.push_back({std::string(kind.plural), totals[0], detail.empty() ? Value() : Value(detail)});
  }
  return answer_of(Shape::table, {{"kind", Type::text}, {"count", Type::integer}, {"detail", Type::text}},
                   std::move(rows));
}

}  // namespace

std::vector<StatementForm> view_statements() {
  return {
      {"overview", Effect::reads, overview, "counts what the store holds", "overview"},
      {"tree <set>", Effect::reads, assist::tree,
       "shows what is fitted in a unit, what lies in a location, or a part's assembly",
       "tree unit JET-1 at 2021-01-01"},
      {"tree <set> with (deadlines | <meter:name> [and deadlines])", Effect::reads, assist::tree,
       "adds each unit's total by a meter, its next deadline, or both",
       "tree unit JET-1 with hours and deadlines"},
      {"as of (<time> | change <change> | <change>) <statement>", Effect::reads, as_of,
       "answers as the store would have at the end of that time, or just after that change",
       R"(as of (changes where reason = "fleet list") count installations ever)"},
      {"diff <unit> from <before:time> [to <after:time>]", Effect::reads, diff,
       "lists the positions of a unit that hold something else at the second time than at the first",
       "diff unit JET-1 from 2020-06-01 to 2022-06-01"},
      {"logbook <set>", Effect::reads, logbook, "lists all that happened to one unit and in it",
       "logbook unit E1"},
      {"timeline <set>", Effect::reads, assist::timeline, "shows the history of slots or units as bars",
       "timeline slots on unit JET-1"},
      {"timeline <set> to <file> [overwrite]", Effect::exports, assist::draw_timeline,
       "draws those bars as SVG", R"(timeline engines to "engines.svg")"},
  };
}

}  // namespace stepstore
