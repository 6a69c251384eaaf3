#include "store/model/maintenance/statuses.hpp"

#include <algorithm>

#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

// As in "scrap", "quarantine" and "scrapped (BER)".
constexpr std::size_t kTellingLetters = 5;

}  // namespace

bool bars_installation(std::string_view status) {
  return std::ranges::count(kBarringStatuses, fold(trim(status))) > 0;
}

std::optional<std::string_view> near_barring_status(std::string_view status) {
  const std::string name = fold(trim(status));
  if (bars_installation(name) || name == "serviceable") return std::nullopt;
  if (name == "u/s") return kBarringStatuses.front();
  for (const std::string_view barring : kBarringStatuses) {
    Suggestions near(name);
    near.consider(barring);
    if (name.starts_with(barring.substr(0, kTellingLetters)) || near.best()) return barring;
  }
  return std::nullopt;
}

bool mark_unit(Writer& writer, const UnitStatus& status) {
  require_id(status.name, "status");
  const Fields fields{{"item", status.unit},
                      {"name", trim(status.name)},
                      {"effectivity_start_date", status.from},
                      {"description", status.reason}};
  const auto same_instant =
      writer.db().integer("SELECT key FROM state_observed WHERE item = ?1 AND effectivity_start_date = ?2",
                          {status.unit, status.from});
  if (same_instant) return writer.update(kUnitStatuses, *same_instant, fields);
  writer.insert(kUnitStatuses, make_key_near(status.unit, {"status", status.unit, status.from}), fields);
  return true;
}

Text status_at(Database& db, Key unit, Millis at) {
  return db.text(R"(SELECT name FROM state_observed WHERE item = ?1 AND effectivity_start_date <= ?2
                    ORDER BY effectivity_start_date DESC, key DESC)",
                 {unit, at});
}

}  // namespace stepstore
