#include "query/assist/subjects.hpp"

#include <array>

namespace stepstore::assist {
namespace {

constexpr std::array kKindExamples = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"part", R"(parts where category = "engine" select id, name, units)"},
    {"usage", "usages within part E190 select parent, part, quantity"},
    {"unit", "units within unit JET-1 at 2021-01-01"},
    {"unit", "engines select id, host, location, used(hours)"},
    {"reading", "readings of unit JET-1 ever"},
    {"slot", "slots on unit JET-2 where empty"},
    {"slot", "history slot JET-1/LEFT"},
    {"installation", "installations of unit E1 ever select host, slot, from, to, days"},
    {"installation", "count installations ever group by reason"},
    {"plan", "plans ever where not fulfilled"},
    {"location", R"(locations within region "Europe")"},
    {"location", "airports within 300 km of location CPH"},
    {"link", R"(links where name = "contains")"},
    {"representation", "representations of location CPH"},
    {"move", "moves of unit E1 ever"},
    {"task", "tasks on part CF34 select id, hours, days"},
    {"job", "jobs of unit E1 select task, at, total(hours)"},
    {"deadline", "deadlines within unit JET-1 where date < 2030-01-01"},
    {"status", "statuses of unit E5 ever"},
    {"property", R"(update unit E2 with supplier = "Acme"; engines where exists supplier)"},
    {"document", "engines where not exists documents"},
    {"change", "changes of unit E1"},
});

Subject questions() {
  return {
      "questions",
      "how to ask",
      {{"",
        "A question is a set of things, and then how to show it: [all | count | history] SET "
        "[select COLUMNS] [group by COLUMNS] [order by COLUMNS] [limit N]."},
       {"units", "every thing of a kind"},
       {"engines", "the units or locations of a category"},
       {"unit E1", "one thing, by name"},
       {"SET.step", "the things one step away; step+ repeats it"},
       {"SET in SET", "those of the left that stand so to the right; also on, of and within"},
       {"SET within 50 km of SET", "the locations or units that near to a location or a point(LAT, LON)"},
       {"SET where CONDITION", "those for which it holds"},
       {"SET union SET", "those of either; also except and intersect"},
       {"history SET", "the installations, ever, of those units or in those slots"},
       {"entities of ENTITY", "the raw instances of an entity of the standard"}},
      {"all engines ever in slot LEFT on unit JET-1", "unit E1.host.fitted ever",
       "count units within country \"DK\""},
      {"all", "count", "history", "in", "on", "of", "within", "union", "except", "intersect", "entities"}};
}

Subject names() {
  return {"names",
          "how to name a thing",
          {{"", "A name matches an id exactly, else an id in any case, else a name in any case."},
           {"E1", "bare, if it has only letters, digits, _, - and /"},
           {"\"Engine shop\"", "in either quote; double a quote to include it"},
           {"CF34/E1", "behind its owner: a unit's part, a slot's host, a location's category or parent"},
           {"slot LEFT", "a slot's id alone is that position on every host"}},
          {"location \"Engine shop\"", "unit CF34/E1", "slot JET-1/LEFT.occupants"},
          {"id", "name"}};
}

Subject conditions() {
  return {"conditions",
          "what may follow where",
          {{"",
            "A field is an attribute, or steps and then an attribute, as in part.name. One with several "
            "values matches if any does, also for !=. One with no value matches no test, so not of that test "
            "holds. Text compares with its case."},
           {"= != < <= > >=", "compare with quoted text, a date, or a number, which may have a unit"},
           {"like \"E%\"", "in any case; % is any text and _ one character"},
           {"in (A, B)", "one of these"},
           {"between A and B", "holds both ends, and a date there means its whole day"},
           {"exists FIELD", "it has a value"},
           {"and, or, not", "with brackets to group them"}},
          {"units where part.name like \"CF34%\" and not exists host",
           "installations ever where days > 1000 and exists to", "airports where latitude > 56 deg"},
          {"where", "like", "between", "exists", "and", "or", "not"}};
}

Subject columns() {
  return {
      "columns",
      "select, group by and order by",
      {{"",
        "Where one column is an aggregate, the others group the rows. A thing whose field has several values "
        "is counted under each, so the sums of such groups may add up to more than the whole."},
       {"select FIELD as NAME", "a column, with a title of your own if you like"},
       {"count() sum min max avg", "over all rows, or over each group"},
       {"group by FIELD", "one row for each value"},
       {"having CONDITION", "only the groups for which it holds"},
       {"order by FIELD desc", "without desc, the least comes first"},
       {"limit N", "only the first rows"}},
      {"engines select id, host as aircraft, used(hours) order by used(hours) desc limit 3",
       "installations ever select unit, count(), sum(days) group by unit"},
      {"select", "group by", "having", "order", "order by", "limit", "sum", "min", "max", "avg"}};
}

Subject calculating() {
  return {
      "calculating",
      "arithmetic, dates and functions",
      {{"",
        "A column or a condition may calculate. If a value is missing so is the result, and a division by 0 "
        "gives none."},
       {"+ - * /", "stand between spaces, since a name may hold - and /"},
       {"to - from", "an instant less an instant is days"},
       {"now + 90 days", "an instant takes hours, days, months and years; today is the midnight before now"},
       {"year month day", "of an instant, to group by"},
       {"round abs coalesce", "coalesce gives the first of its values that is not missing"},
       {"median, count(distinct F)", "aggregates, like sum"},
       {"count(STEP where ...)", "in a condition, an aggregate is over each thing's own steps"}},
      {"removals select unit.part, count() as n, sum(used(hours)) / count() as mean having n > 1",
       "removals select year(at), count()", "parts where count(units where not exists host) < 2"},
      {"arithmetic", "year", "month", "day", "today", "round", "abs", "coalesce", "median", "distinct"}};
}

Subject spreadsheets() {
  return {
      "spreadsheets",
      "the options of import",
      {{"",
        "A field is read from the column of its name, in a CSV or .xlsx file. All rows are loaded or none, "
        "and a second import of the same rows changes nothing."},
       {"columns FIELD = \"HEADER\"", "reads a field from another column"},
       {"with FIELD = VALUE", "gives a field one value for all rows"},
       {"dry run", "checks everything and changes nothing"},
       {"skip errors", "loads the good rows and lists the others"},
       {"keep conflicts", "loads stays that overlap, and leaves them in conflicts"},
       {"encoding \"windows-1251\"", "the encoding of a CSV file"},
       {"sheet \"2024\"", "the sheet of a workbook"},
       {"dates \"dmy\"", "the order of a date's numbers: dmy, mdy or ymd"},
       {"zone \"Europe/Berlin\"", "where times without an offset were noted; UTC by default"},
       {"decimal \",\"", "the decimal mark"}},
      {R"(import units from "examples/sheets/spares.csv" columns id = "Serial" dry run)",
       R"(import installations from "examples/sheets/pump-log-faulty.csv" skip errors)"},
      {"csv", "xlsx", "excel", "encoding", "sheet", "dates", "zone", "decimal"}};
}

}  // namespace

std::vector<Subject> subjects() {
  return {questions(),      time_subject(),        names(),        conditions(),  columns(), calculating(),
          meters_subject(), maintenance_subject(), past_subject(), spreadsheets()};
}

std::vector<std::string> examples_of_kind(std::string_view name) {
  std::vector<std::string> examples;
  for (const auto& [kind, example] : kKindExamples) {
    if (kind == name) examples.emplace_back(example);
  }
  return examples;
}

}  // namespace stepstore::assist
