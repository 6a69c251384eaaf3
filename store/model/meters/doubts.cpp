#include "store/model/meters/doubts.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>
#include <utility>

#include "store/core/names.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/unit_part.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxNamed = 3;

constexpr std::array<std::pair<Doubt, MeterDoubts::Notice>, 4> kDoubtNotices{{
    {Doubt::lacks_meter, {"{unit} has no readings of {meter}, so what ran in it is not counted", kMaxNamed}},
    {Doubt::unread,
     {"{meter} may be short: nothing says what {unit} ran before its first reading, or up to a reset that "
      "has "
      "none"}},
    {Doubt::stale,
     {"the last reading of {meter} on {unit} is from {last}, and nothing since then is counted"}},
    {Doubt::contradicted,
     {"the readings of {meter} on {unit} contradict each other; to see how, ask for: conflicts", kMaxNamed}},
}};

constexpr MeterDoubts::Notice kCountsFromZero{
    "total {meter} count from 0 for a unit with no reading of its own, such as {unit}"};

}  // namespace

std::string MeterDoubts::name_of(Key unit) { return qualified_name(db_, unit_naming(), unit); }

void MeterDoubts::tell(const Notice& notice, Key unit, std::string_view meter) {
  std::set<Key>& told = told_[&notice];
  if (told.size() == notice.max_units || !told.insert(unit).second) return;
  const std::optional<Millis> last =
      db_.integer("SELECT max(date) FROM meter_mark WHERE definition = ?1 AND meter = ?2", {unit, meter});
  monitor_.notice(fmt::format(fmt::runtime(notice.text), fmt::arg("unit", name_of(unit)),
                              fmt::arg("meter", meter), fmt::arg("last", last ? describe(*last) : "")));
}

void MeterDoubts::ask_for_choice(Key unit, std::string_view meter) {
  if (open_parts_.size() == kMaxNamed || !open_units_.insert(unit).second) return;
  const std::optional<Key> part = part_of_unit(db_, unit);
  if (!open_parts_.insert(part.value_or(0)).second) return;
  const std::string remedy = part ? fmt::format("update part {} with runs_with_host = true (or false)",
                                                unique_name(db_, part_naming(), *part))
                                  : "give it a part, and set that part's runs_with_host";
  monitor_.notice(fmt::format(
      "only the own readings of {} count, and its hosts' {} would give another figure; say whether "
      "it runs as they do: {}",
      name_of(unit), meter, remedy));
}

void MeterDoubts::report(const Run& run, Key unit, std::string_view meter) {
  if (const Key cause = run.cause_of(Doubt::open_choice)) ask_for_choice(cause, meter);
  for (const auto& [doubt, notice] : kDoubtNotices) {
    if (const Key cause = run.cause_of(doubt)) tell(notice, cause, meter);
  }
  if (run.counts_from_zero && run.is_metered) tell(kCountsFromZero, unit, meter);
}

}  // namespace stepstore
