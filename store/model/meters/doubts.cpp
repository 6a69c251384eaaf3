#include "store/model/meters/doubts.hpp"

#include <fmt/format.h>

#include <optional>

#include "store/core/names.hpp"
#include "store/model/products/module.hpp"
#include "store/model/products/unit_part.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxNamed = 3;

}  // namespace

bool MeterDoubts::admit(std::set<Key>& told, Key key, std::size_t limit) {
  return told.size() < limit && told.insert(key).second;
}

std::string MeterDoubts::name_of(Key unit) { return qualified_name(db_, unit_naming(), unit); }

void MeterDoubts::ask_for_choice(Key unit, std::string_view meter) {
  if (open_parts_.size() == kMaxNamed || !open_units_.insert(unit).second) return;
  const std::optional<Key> part = part_of_unit(db_, unit);
  if (!admit(open_parts_, part.value_or(0), kMaxNamed)) return;
  monitor_.notice(
      fmt::format("only the own readings of {} count, and its hosts' {} would give another figure; say "
                  "whether it runs as "
                  "they do: {}",
                  name_of(unit), meter,
                  part ? fmt::format("update part {} with runs_with_host = true (or false)",
                                     unique_name(db_, part_naming(), *part))
                       : "give it a part, and set that part's runs_with_host"));
}

void MeterDoubts::report(const Run& run, Key unit, std::string_view meter) {
  if (run.open_choice) ask_for_choice(*run.open_choice, meter);
  if (run.lacks_meter && admit(lacking_, *run.lacks_meter, kMaxNamed)) {
    monitor_.notice(fmt::format("{} has no readings of {}, so what ran in it is not counted",
                                name_of(*run.lacks_meter), meter));
  }
  if (run.unread && admit(unread_, *run.unread, 1)) {
    monitor_.notice(fmt::format(
        "{} may be short: nothing says what {} ran before its first reading, or up to a reset that has none",
        meter, name_of(*run.unread)));
  }
  if (run.tail && run.tail->is_long && admit(stale_, run.tail->unit, 1)) {
    monitor_.notice(fmt::format("the last reading of {} on {} is from {}, and nothing since then is counted",
                                meter, name_of(run.tail->unit), describe(run.tail->last_read)));
  }
  if (run.counts_from_zero && run.is_metered && admit(from_zero_, unit, 1)) {
    monitor_.notice(fmt::format("total {} count from 0 for a unit with no reading of its own, such as {}",
                                meter, name_of(unit)));
  }
}

}  // namespace stepstore
