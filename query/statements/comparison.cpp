#include "query/statements/comparison.hpp"

#include <algorithm>
#include <array>

#include "query/sql/lookups.hpp"
#include "query/sql/questions.hpp"
#include "query/statements/parser.hpp"
#include "query/words/property_words.hpp"
#include "query/words/words.hpp"
#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxRowsShown = 5;

// Part 21 has no place for the journal or the imported files.
constexpr std::array<std::string_view, 5> kKindsLeftOut{"change", "conflict", "edit", "leftover", "source"};

bool is_carried(std::string_view kind) {
  return !kind.starts_with(kEntitiesOf) && std::ranges::count(kKindsLeftOut, kind) == 0;
}

// Not worked out from the question or the present time, and not about the file that the thing came from,
// which a violation's message names where two boards share an id. The bytes of a document are checked apart.
bool is_fact(const Attribute& attribute) {
  return attribute.arguments.empty() && attribute.name != "incomplete" && attribute.name != "message" &&
         attribute.name != "kept" &&
         std::ranges::none_of(std::array{"{distance}", "{until}"}, [&](const char* mark) {
           return attribute.sql.find(mark) != std::string_view::npos;
         });
}

// The units of a part, for one, are known from the part of each unit.
bool is_known_from_target(const Kind& kind, const Step& step) {
  const auto leads_back = [&](const Step& back) {
    return back.count == Count::one && back.target == kind.name;
  };
  return step.count == Count::many && step.target != kind.name &&
         std::ranges::any_of(vocabulary().singular(step.target)->steps, leads_back);
}

std::string question_about(Context& context, const Kind& kind) {
  std::vector<std::string> fields;
  if (item_kind_of(kind)) {
    for (const Attribute& property : context.properties(kind)) fields.emplace_back(property.name);
  }
  for (const Attribute& attribute : kind.attributes) {
    if (is_fact(attribute)) fields.emplace_back(attribute.name);
  }
  for (const Step& step : kind.steps) {
    if (is_carried(step.target) && !is_known_from_target(kind, step) && kind.attribute(step.name) == nullptr)
      fields.emplace_back(step.name);
  }
  return fmt::format("all {} ever select {}", kind.plural, join(fields, ", "));
}

// Part 21 writes empty text where the standard requires text and none was given, so empty is as null.
std::string row_text(const std::vector<Column>& columns, const Row& row) {
  std::vector<std::string> fields;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const auto* list = std::get_if<List>(&row[i]);
    std::vector<std::string> items;
    for (const Value& value : list != nullptr ? *list : List{row[i]}) {
      const std::string text = to_string(value);
      if (!text.empty()) items.push_back(columns[i].type == Type::text ? quote(text) : text);
    }
    std::ranges::sort(items);
    if (!items.empty()) fields.push_back(fmt::format("{} = {}", columns[i].name, join(items, " ")));
  }
  return join(fields, ", ");
}

using Hashes = std::vector<std::uint64_t>;

// One of the two stores.
class Witness {
 public:
  Witness(const std::string& path, std::string_view name, Monitor& monitor)
      : name_(name),
        connection_(path,
                    {.read_only = true,
                     .on_open =
                         [&monitor](Database& db) {
                           define_entity_functions(db);
                           define_lookups(db, monitor);
                           db.on_progress([&monitor] { monitor.progress("comparing", 0, 0); });
                         }},
                    monitor) {}

  // One for each thing, in order. Only these are kept, since a store may be far larger than memory.
  Hashes hashes(const Kind& kind) {
    Hashes hashes;
    each_thing(kind, [&](const std::string& text) { hashes.push_back(siphash(text)); });
    std::ranges::sort(hashes);
    return hashes;
  }

  void report_surplus(const Kind& kind, const Hashes& own, const Hashes& others, Findings& findings) {
    Hashes surplus;
    std::ranges::set_difference(own, others, std::back_inserter(surplus));
    if (surplus.empty()) return;
    const std::size_t most = std::min(surplus.size(), kMaxRowsShown);
    std::size_t shown = 0;
    each_thing(kind, [&](const std::string& text) {
      if (shown == most || !std::ranges::binary_search(surplus, siphash(text))) return;
      ++shown;
      findings.push_back({"answers", fmt::format("only {} has the {} with {}", name_, kind.name, text)});
    });
    if (surplus.size() > shown)
      findings.push_back(
          {"answers", fmt::format("only {} has {} more {}", name_, surplus.size() - shown, kind.plural)});
  }

 private:
  void each_thing(const Kind& kind, const std::function<void(const std::string&)>& visit) {
    const Parameters none;
    Context context(connection_, vocabulary(), entities_, none);
    const std::string text = question_about(context, kind);
    const ParsedStatement statement = parse_statement(text, syntax::outline_statement(text, 0));
    const Answer answer = ask(context, std::get<syntax::Question>(statement.arguments.front().value));
    for (Row row; answer.rows->next(row);) visit(row_text(answer.columns, row));
  }

  std::string_view name_;
  Connection connection_;
  EntityKinds entities_;
};

}  // namespace

Findings compare_answers(const std::string& archived, const std::string& imported, Monitor& monitor) {
  Witness store(archived, "the store", monitor);
  Witness file(imported, "the Part 21 file", monitor);
  Findings findings;
  for (const Kind& kind : vocabulary().kinds) {
    if (!is_carried(kind.name) || kind.name == "removal") continue;  // installations say it all
    const Hashes in_store = store.hashes(kind);
    const Hashes in_file = file.hashes(kind);
    store.report_surplus(kind, in_store, in_file, findings);
    file.report_surplus(kind, in_file, in_store, findings);
  }
  return findings;
}

}  // namespace stepstore
