#include <algorithm>

#include "query/pictures/views.hpp"
#include "query/sql/questions.hpp"
#include "query/statements/history_statements.hpp"
#include "query/statements/parser.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"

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

// "engine (5), aircraft (2)"
std::string commonest_categories(Context& context, const Kind& kind) {
  std::vector<std::string> counts;
  const std::string question =
      fmt::format("count {} ever group by category order by count desc", kind.plural);
  for (const Row& row : rows_of(context, question)) {
    if (!std::holds_alternative<Null>(row[0]))
      counts.push_back(fmt::format("{} ({})", to_string(row[0]), to_string(row[1])));
  }
  if (counts.size() > kMaxCategories) {
    counts[kMaxCategories] = fmt::format("and {} more", counts.size() - kMaxCategories);
    counts.resize(kMaxCategories + 1);
  }
  return join(counts, ", ");
}

std::string dates(Context& context, const Kind& kind, std::string_view attribute) {
  const Row row =
      rows_of(context, fmt::format("{0} ever select min({1}), max({1})", kind.plural, attribute)).at(0);
  const auto day = [](const Value& instant) {
    return to_string(instant).substr(0, to_string(instant).find('T'));
  };
  return day(row[0]) == day(row[1]) ? day(row[0]) : fmt::format("{} to {}", day(row[0]), day(row[1]));
}

std::string detail(Context& context, const Kind& kind) {
  const auto dated = std::ranges::find(kind.attributes, Type::instant, &Attribute::type);
  if (dated != kind.attributes.end()) return dates(context, kind, dated->name);
  return kind.attribute("category") != nullptr ? commonest_categories(context, kind) : "";
}

Answer overview(Call& call) {
  std::vector<Row> rows;
  for (const Kind& kind : vocabulary().kinds) {
    if (kind.restates) continue;
    const Value count = rows_of(call.context(), fmt::format("count {} ever", kind.plural)).at(0).at(0);
    if (std::get<std::int64_t>(count) == 0) continue;
    const std::string text = detail(call.context(), kind);
    rows.push_back({std::string(kind.plural), count, text.empty() ? Value() : Value(text)});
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
