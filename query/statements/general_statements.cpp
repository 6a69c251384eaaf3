#include "query/arguments/call.hpp"
#include "query/sql/notices.hpp"
#include "query/sql/questions.hpp"
#include "query/statements/forms.hpp"
#include "query/words/property_words.hpp"
#include "store/base/text.hpp"
#include "store/check.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

// Calls `act` for each thing, and reports how many there were.
template <typename Act>
void for_each_thing(Call& call, const ThingList& things, std::string_view done, Act act) {
  constexpr std::size_t kBetweenReports = 1000;
  for (std::size_t i = 0; i < things.keys.size(); ++i) {
    if (i % kBetweenReports == kBetweenReports - 1)
      call.monitor().progress("changing", i, things.keys.size());
    act(things.keys[i]);
  }
  const std::string_view noun = things.keys.size() == 1 ? things.kind->name : things.kind->plural;
  call.confirm(fmt::format("{} {} {}", done, things.keys.size(), noun));
}

Fields column_values(const Kind& kind, const Assignments& fields) {
  Fields columns;
  for (const Attribute& attribute : kind.attributes) {
    if (attribute.column.empty() || !fields.has(attribute.name)) continue;
    const Text value = fields.text(attribute.name);
    if (attribute.name == "id" && kind.naming != nullptr) {
      fields.blamed("id", [&] { require_id(fields.required(value, "id"), kind.name); });
    }
    columns.push_back({attribute.column, value});
  }
  return columns;
}

void note_odd_dates(const Kind& kind, const Assignments& fields) {
  for (const Attribute& attribute : kind.attributes) {
    if (attribute.type != Type::instant) continue;
    if (const std::optional<Millis> instant = fields.instant(attribute.name))
      note_odd_date(fields.context(), *instant, kind.name == "plan");
  }
}

void update_things(Call& call, const ThingList& things, std::string_view done) {
  const Kind& kind = *things.kind;
  const std::vector<std::string_view> settable = kind.settable_fields();
  if (settable.empty()) fail_at(call.span("set"), ErrorCode::invalid, "{} cannot be updated", kind.plural);
  const Assignments fields = call.fields();
  fields.allow(with_properties(call.context(), kind, settable), &kind);
  const Fields columns = column_values(kind, fields);
  note_odd_dates(kind, fields);
  for_each_thing(call, things, done, [&](Key key) {
    if (!columns.empty()) call.writer().update(kind.table, key, columns);
    if (kind.update != nullptr) kind.update(call.writer(), key, fields);
    if (item_kind_of(kind)) give_properties(call.writer(), kind.name, key, fields);
  });
}

void update(Call& call) { update_things(call, list_things(call.context(), call.set()), "updated"); }

void correct(Call& call) {
  const ThingList things = list_things(call.context(), call.set());
  if (things.keys.empty()) {
    throw Error(ErrorCode::invalid, fmt::format("there are no such {} to correct", things.kind->plural),
                "without a time such as ever, a set is what holds now", call.span("set"));
  }
  update_things(call, things, "corrected");
}

void classify(Call& call) {
  const ThingList things = list_things(call.context(), call.set());
  const auto act = call.has("classify") ? things.kind->classify : things.kind->unclassify;
  if (act == nullptr)
    fail_at(call.span("set"), ErrorCode::invalid, "{} have no categories", things.kind->plural);
  const std::string category = call.text("category");
  for_each_thing(call, things, call.has("classify") ? "classified" : "unclassified",
                 [&](Key key) { act(call.writer(), key, category); });
}

void erase(Call& call) {
  const ThingList things = list_things(call.context(), call.set());
  const Kind& kind = *things.kind;
  if (kind.erasure == nullptr)
    fail_at(call.span("set"), ErrorCode::invalid, "{} cannot be deleted", kind.plural);
  std::vector<Erasure> erasures;
  for_each_thing(call, things, "deleted",
                 [&](Key key) { erasures.push_back(kind.erasure(call.db(), kind, key)); });
  call.writer().erase(erasures);
}

Answer check(Call& call) {
  std::vector<Row> rows;
  for (Finding& finding : check_store(call.db(), call.monitor()))
    rows.push_back({std::move(finding.rule), std::move(finding.message)});
  return answer_of(Shape::findings, {{"rule", Type::text}, {"message", Type::text}}, std::move(rows));
}

Connection& connection(Call& call) { return call.context().connection(); }

}  // namespace

std::vector<StatementForm> general_statements() {
  return {
      {"update <set> with <fields>", Effect::writes, update, "sets fields of each thing; null clears one",
       R"(update unit JET-1 with name = "Freja")"},
      {"correct <set> with <fields>", Effect::writes, correct, "as update, but an empty set is an error",
       R"(correct (installations of unit E1 at 2021-01-01) with from = 2019-04-02 because "typing error")"},
      {"classify <set> as <category:text>", Effect::writes, classify,
       "adds a category to parts, units, locations or links", R"(classify location SHOP as "heated")"},
      {"unclassify <set> as <category:text>", Effect::writes, classify, "takes such a category away",
       R"(unclassify location SHOP as "heated")"},
      {"delete <set>", Effect::writes, erase,
       "deletes things that nothing else refers to; the journal keeps them",
       "delete installations of unit E3 ever"},
      {"begin", Effect::controls, +[](Call& call) { connection(call).begin(call.reason()); },
       "makes the statements up to commit one change", "begin; add part FAN; commit"},
      {"commit", Effect::controls, +[](Call& call) { connection(call).commit(call.reason()); },
       "ends that group and keeps it", R"(begin; add part FAN; commit because "new supplier")"},
      {"rollback", Effect::controls, +[](Call& call) { connection(call).rollback(); },
       "ends that group and drops it", "begin; add part FAN; rollback"},
      {"check", Effect::reads, check, "lists all that is wrong in the store", "check"},
      {"explain <question>", Effect::reads,
       +[](Call& call) { return explain(call.context(), call.question()); },
       "shows a question's SQL and SQLite's plan", "explain history slot JET-1/LEFT"},
  };
}

}  // namespace stepstore
