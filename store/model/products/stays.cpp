#include "store/model/products/stays.hpp"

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
  const std::vector<Key> stays = db.keys(R"(
      SELECT key FROM product_in_attachment_slot
      WHERE related_product_definition = ?1 AND realized AND coalesce(effectivity_start_date < ?2, true)
        AND coalesce(effectivity_end_date > ?2, true) AND coalesce(relating_product_definition = ?3, true))",
                                         {unit, at, slot});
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
  constexpr std::string_view kHolding = R"(
      SELECT key FROM product_in_attachment_slot WHERE related_product_definition = ?1 AND realized
        AND coalesce(effectivity_start_date <= ?2, true) AND coalesce(effectivity_end_date > ?2, true))";
  return db.integer(kHolding, {unit, at});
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
