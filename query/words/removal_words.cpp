#include <fmt/format.h>

#include <string>
#include <utility>

#include "query/arguments/assignments.hpp"
#include "query/vocabulary/hops.hpp"
#include "query/words/meters.hpp"
#include "query/words/property_words.hpp"
#include "query/words/removal_moves.hpp"
#include "query/words/words.hpp"
#include "store/model/products/stays.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kIsRemoval = "$.realized AND $.effectivity_end_date IS NOT NULL";

constexpr Hop kRemovalToUnit{kStays, "key", "related_product_definition", kIsRemoval};
constexpr Hop kRemovalToSlot{kStays, "key", "relating_product_definition", kIsRemoval};

Route removal_to_host() { return kRemovalToSlot / hops::kSlotToHostView; }

// A removal is the row of its installation, and so has the same properties.
void properties_of_installation(Database& db, const Kind& /*removal*/, Properties& found) {
  const Kind& installation = *vocabulary().singular("installation");
  installation.properties(db, installation, found);
}

void update_removal(Writer& writer, Key removal, const Assignments& fields) {
  give_properties(writer, "installation", removal, fields);
  if (!fields.has("at")) return;
  Stay stay = read_stay(writer.db(), removal);
  const Millis was = std::exchange(stay.period.end, fields.required(fields.instant("at"), "at"));
  correct_stay(writer, removal, stay);
  carry_move_along(fields.context(), writer, stay.unit, was, stay.period.end);
}

Kind removal_kind() {
  static const std::string days =
      fmt::format("($.effectivity_end_date - $.effectivity_start_date) / {}.0", kMillisPerDay);
  static const std::string used =
      used_sql("$.related_product_definition", hops::kStayStart, "$.effectivity_end_date");
  return {
      .name = "removal",
      .plural = "removals",
      .help = "the end of an installation, as an event",
      .table = kStays,
      .where = kIsRemoval,
      .at = "$.effectivity_end_date",
      .restates = true,
      .label = "at",
      .columns = {"at", "unit", "host", "slot", "reason"},
      .order = {"at", "unit"},
      .attributes = {{"at", Type::instant, "$.effectivity_end_date", "when the unit came out"},
                     {.name = "reason", .sql = "$.removal_reason", .help = "why", .column = "removal_reason"},
                     {"from", Type::instant, "$.effectivity_start_date", "when it had gone in"},
                     {"days", Type::real, days, "the length of the whole stay"},
                     {.name = "used",
                      .type = Type::real,
                      .sql = used,
                      .help = "how far a meter ran during the whole stay",
                      .arguments = kMeterNames},
                     {.name = "total",
                      .type = Type::real,
                      .sql = "meter_total({argument}, $.related_product_definition, $.effectivity_end_date)",
                      .help = "the unit's life by a meter when it came out",
                      .arguments = kMeterNames}},
      .steps = {{"unit", "unit", kRemovalToUnit, Count::one, "what was removed"},
                {"slot", "slot", kRemovalToSlot, Count::one, "from where"},
                {"host", "unit", removal_to_host(), Count::one, "the unit that the slot is on"}},
      .properties = properties_of_installation,
      .settable = {"at"},
      .update = update_removal,
  };
}

}  // namespace

void add_removal_words(Vocabulary& words) {
  words.kinds.push_back(removal_kind());
  words.kind("unit").steps.push_back(
      {"removals", "removal", reversed(kRemovalToUnit), Count::many, "the ends of its own stays"});
  words.kind("slot").steps.push_back(
      {"removals", "removal", reversed(kRemovalToSlot), Count::many, "the ends of the stays in it"});
  words.prepositions.insert(words.prepositions.end(),
                            {{"removal", "of", "unit", kRemovalToUnit, "the ends of its own stays"},
                             {"removal", "in", "slot", kRemovalToSlot, "from there"},
                             {"removal", "on", "unit", removal_to_host(), "from its slots"}});
}

}  // namespace stepstore
