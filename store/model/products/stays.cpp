#include "store/model/products/stays.hpp"

#include <fmt/format.h>

#include <string>

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/model/products/positions.hpp"

namespace stepstore {
namespace {

void require_length(Period period) {
  if (!period.empty()) return;
  fail(ErrorCode::rule, "a stay ends after it starts, but this one runs {}", describe(period));
}

void require_realized(Database& db, const Stay& stay) {
  const Stage stage = read_slot(db, stay.slot).stage;
  if (stage != Stage::realized) {
    const std::string slot = describe_row(db, {"attachment_slot_on_product", stay.slot});
    if (stage == Stage::design)
      throw Error(ErrorCode::rule, slot + " is a design", "name the slot on a unit");
    throw Error(ErrorCode::rule, slot + " is only planned", "realize its host first, or use plan");
  }
  if (!is_realized(db, stay.unit)) {
    throw Error(ErrorCode::rule, describe_row(db, {"product", stay.unit}) + " is only planned",
                "realize it first, or use plan");
  }
}

Fields fields_of(const Stay& stay, Key slot_view, Key unit_view, bool realized) {
  require_length(stay.period);
  return {{"relating_product_definition", slot_view},
          {"related_product_definition", unit_view},
          {"realized", realized},
          {"effectivity_start_date", bound(stay.period.start)},
          {"effectivity_end_date", bound(stay.period.end)},
          {"removal_reason", stay.removal_reason}};
}

Key add_stay(Writer& writer, const Stay& stay, Key slot_view, Key unit_view, bool realized) {
  return writer.insert(kStays, make_key_near(slot_view, {"stay", slot_view, stay.unit, stay.period.start}),
                       fields_of(stay, slot_view, unit_view, realized));
}

// Selects `wanted` of the installations that have ?1 in `column`, began by ?2 and hold at ?3. Of those that
// have a start, only the last to begin can hold, unless they `may_overlap`.
std::string holding_sql(std::string_view wanted, std::string_view column, std::string_view may_overlap) {
  const std::string stays = fmt::format("FROM product_in_attachment_slot WHERE {} = ?1 AND realized", column);
  return fmt::format(R"(
      SELECT {0} {1} AND effectivity_start_date IS NULL AND coalesce(effectivity_end_date > ?3, true) UNION ALL
      SELECT {0} {1} AND coalesce(effectivity_end_date > ?3, true) AND effectivity_start_date <= ?2
        AND effectivity_start_date >= iif({2}, {3}, (
          SELECT effectivity_start_date {1} AND effectivity_start_date <= ?2
            AND coalesce(effectivity_end_date > effectivity_start_date, true)
          ORDER BY effectivity_start_date DESC)))",
                     wanted, stays, may_overlap, kDawn);
}

std::vector<Key> installations_holding(Database& db, Key unit, Millis begun_by, Millis at) {
  static const std::string sql =
      holding_sql("key", "related_product_definition",
                  "EXISTS (SELECT 1 FROM conflict WHERE checker = 'units' AND subject = ?1)");
  return db.keys(sql, {unit, begun_by, at});
}

}  // namespace

Key install(Writer& writer, const Stay& stay) {
  require_realized(writer.db(), stay);
  return add_installation(writer, stay);
}

Key add_installation(Writer& writer, const Stay& stay) {
  return add_stay(writer, stay, stay.slot, stay.unit, true);
}

Key plan(Writer& writer, const Stay& stay) {
  return add_stay(writer, stay, planned_version(writer, stay.slot), unit_view(writer.db(), stay.unit), false);
}

Stay remove_unit(Writer& writer, Key unit, Millis at, const Text& reason, std::optional<Key> slot) {
  Database& db = writer.db();
  std::vector<Key> stays = installations_holding(db, unit, at - 1, at);
  if (slot) std::erase_if(stays, [&](Key stay) { return read_stay(db, stay).slot != slot; });
  if (stays.size() > 1) {
    throw Error(ErrorCode::rule,
                fmt::format("{} is in {} slots at {}", describe_row(db, {"product", unit}), stays.size(),
                            describe(at)),
                "say which, as in: remove UNIT from SLOT");
  }
  if (stays.empty()) {
    constexpr std::string_view kNearest = R"(
        SELECT key FROM product_in_attachment_slot WHERE related_product_definition = ?1 AND realized
        ORDER BY effectivity_start_date > ?2, abs(effectivity_start_date - ?2) NULLS LAST)";
    const auto nearest = db.integer(kNearest, {unit, at});
    throw Error(ErrorCode::rule,
                fmt::format("{} has no installation{} that could end at {}",
                            describe_row(db, {"product", unit}), slot ? " in that slot" : "", describe(at)),
                nearest ? "the nearest is " + describe_row(db, {kStays, *nearest}) : "");
  }
  const Stay whole = read_stay(db, stays.front());
  writer.update(kStays, stays.front(),
                {{"effectivity_end_date", at}, {"removal_reason", reason ? reason : whole.removal_reason}});
  return {unit, whole.slot, {at, whole.period.end}, whole.removal_reason};
}

std::optional<Key> installation_at(Database& db, Key unit, Millis at) {
  const std::vector<Key> stays = installations_holding(db, unit, at, at);
  return stays.empty() ? std::nullopt : std::optional(stays.front());
}

std::vector<Key> occupants_at(Database& db, Key slot, Millis at) {
  static const std::string sql = holding_sql("related_product_definition", "relating_product_definition", R"(
      (SELECT capacity FROM slot_capacity WHERE key = ?1) > 1
      OR EXISTS (SELECT 1 FROM conflict WHERE checker = 'slots' AND subject = ?1))");
  return db.keys(sql, {slot, at, at});
}

Stay read_stay(Database& db, Key stay) {
  constexpr std::string_view kStay = R"(
      SELECT related_product_definition, relating_product_definition, effectivity_start_date,
             effectivity_end_date, removal_reason
      FROM product_in_attachment_slot WHERE key = ?1)";
  Rows row = db.query(kStay, {stay});
  if (!row.next()) fail(ErrorCode::internal, "there is no stay {}", stay);
  return {product_of_view(db, row.integer(0)), row.integer(1), row.period(2), row.optional_text(4)};
}

void correct_stay(Writer& writer, Key key, const Stay& stay) {
  Database& db = writer.db();
  const bool realized =
      db.integer("SELECT realized FROM product_in_attachment_slot WHERE key = ?1", {key}) == 1;
  if (realized) require_realized(db, stay);
  const Key slot_view = realized ? stay.slot : planned_version(writer, stay.slot);
  writer.update(kStays, key, fields_of(stay, slot_view, unit_view(db, stay.unit), realized));
}

}  // namespace stepstore
