#include <string>

#include "query/arguments/assignments.hpp"
#include "query/words/meters.hpp"
#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "store/model/meters/readings.hpp"

namespace stepstore {
namespace {

constexpr Hop kReadingToUnit{kReadings, "key", "definition"};
constexpr Hop kResetToUnit{kResets, "key", "definition"};

void update_mark(Writer& writer, RowRef mark, std::string_view date_column, const Assignments& fields) {
  if (fields.has("value"))
    writer.update(mark.table, mark.key,
                  {{"value", meter_value(fields.required(fields.number("value"), "value"))}});
  if (fields.has("at"))
    writer.update(mark.table, mark.key, {{date_column, fields.required(fields.instant("at"), "at")}});
}

Kind reading_kind() {
  return {
      .name = "reading",
      .plural = "readings",
      .help = "what a meter showed; it holds until the meter's next reading",
      .table = kReadings,
      .start = "$.reading_date",
      .end = R"(coalesce((SELECT min(reading_date) FROM meter_reading
          WHERE definition = $.definition AND meter = $.meter AND reading_date > $.reading_date),
        999999999999999))",
      .label = "value",
      .columns = {"unit", "meter", "value", "at"},
      .order = {"at", "unit", "meter"},
      .attributes = {{.name = "meter", .sql = "$.meter", .help = "the meter's name", .ignores_case = true},
                     {"value", Type::real, "$.value", "how far it had run"},
                     {"at", Type::instant, "$.reading_date", "when it was read"}},
      .steps = {{"unit", "unit", kReadingToUnit, Count::one, "whose meter it is"}},
      .settable = {"value", "at"},
      .update =
          [](Writer& writer, Key key, const Assignments& fields) {
            update_mark(writer, {kReadings, key}, "reading_date", fields);
          },
      .erasure = own_row,
  };
}

Kind reset_kind() {
  return {
      .name = "reset",
      .plural = "resets",
      .help = "a meter was replaced; a reading at that instant is the old one's last",
      .table = kResets,
      .at = "$.reset_date",
      .label = "at",
      .columns = {"unit", "meter", "value", "at"},
      .order = {"at", "unit", "meter"},
      .attributes = {{.name = "meter", .sql = "$.meter", .help = "the meter's name", .ignores_case = true},
                     {"value", Type::real, "$.value", "what the new meter showed"},
                     {"at", Type::instant, "$.reset_date", "when it was replaced"}},
      .steps = {{"unit", "unit", kResetToUnit, Count::one, "whose meter it is"}},
      .settable = {"value", "at"},
      .update =
          [](Writer& writer, Key key, const Assignments& fields) {
            update_mark(writer, {kResets, key}, "reset_date", fields);
          },
      .erasure = own_row,
  };
}

}  // namespace

std::string meter_called(Database& db, std::string_view field) {
  const auto is_read = [&](const std::string& meter) {
    return db.exists("SELECT 1 FROM meter_reading WHERE meter = ?1", {meter});
  };
  std::string name = fold(field);
  std::string spaced = replace_all(name, "_", " ");
  return spaced != name && !is_read(name) && is_read(spaced) ? spaced : name;
}

std::string used_sql(std::string_view unit, std::string_view since, std::string_view until) {
  return fmt::format("meter_used({{argument}}, {}, {}, {})", unit, since, until);
}

void add_meter_words(Vocabulary& words) {
  for (const auto make : {reading_kind, reset_kind}) words.kinds.push_back(make());
  words.kind("part").attributes.push_back(
      {"runs_with_host", Type::boolean, "$.runs_with_host",
       "whether its units run as their hosts do, so that their own readings only pin that down"});
  static const std::string used = used_sql("$.key", "{since}", "{until}");
  Kind& unit = words.kind("unit");
  unit.attributes.insert(
      unit.attributes.end(),
      {{.name = "used",
        .type = Type::real,
        .sql = used,
        .help = "how far it ran within the time asked about, by its own readings and its hosts'",
        .arguments = kMeterNames},
       {.name = "total",
        .type = Type::real,
        .sql = "meter_total({argument}, $.key, {until})",
        .help = "its whole life at the end of that time; none if no reading bears on it",
        .arguments = kMeterNames}});
  unit.steps.insert(
      unit.steps.end(),
      {{"readings", "reading", reversed(kReadingToUnit), Count::many, "the readings of its own meters"},
       {"resets", "reset", reversed(kResetToUnit), Count::many, "the replacements of those meters"}});
  words.prepositions.push_back({"reading", "of", "unit", kReadingToUnit, "of its own meters"});
  words.prepositions.push_back({"reset", "of", "unit", kResetToUnit, "of its own meters"});
}

}  // namespace stepstore
