#include "query/words/removal_moves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "store/core/describe.hpp"

namespace stepstore {

void carry_move_along(Context& context, Writer& writer, Key unit, Millis was, Millis is,
                      std::optional<Key> destination) {
  Database& db = writer.db();
  const std::optional<Key> move = db.integer(
      "SELECT key FROM applied_location_assignment WHERE item = ?1 AND effectivity_start_date = ?2",
      {unit, was});
  if (!move || was == is) return;
  const RowRef row{"applied_location_assignment", *move};
  const std::string words = describe_row(db, row);
  if (is == kForever) {
    writer.erase(row);
    return context.report(fmt::format("{} is deleted with the removal", words));
  }
  const bool is_free = db.exists(R"(
      SELECT 1 FROM applied_location_assignment AS m
      WHERE key = ?1 AND coalesce(assigned_location = ?2, true) AND coalesce(effectivity_end_date > ?4, true)
        AND NOT EXISTS (SELECT 1 FROM applied_location_assignment
                        WHERE item = m.item AND key != ?1 AND effectivity_start_date BETWEEN ?3 AND ?4))",
                                 {move, destination, std::min(was, is), std::max(was, is)});
  if (!is_free)
    return context.report(fmt::format("{} keeps its date; if that is wrong, correct it too", words));
  writer.update(row.table, row.key, {{"effectivity_start_date", is}});
  context.report(fmt::format("{} follows the removal to {}", words, describe(is)));
}

}  // namespace stepstore
