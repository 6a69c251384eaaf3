#include "exchange/sheet/zone.hpp"

#include "exchange/sheet/written_date.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/platform/time_zones.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

std::vector<std::string> zone_names() {
  return attempt_io("read the time zones in", platform::time_zone_directory(), platform::time_zone_names);
}

}  // namespace

Zone::Zone(std::string_view name) {
  if (const std::optional<Millis> offset = parse_offset(name)) {
    offset_ = *offset;
    return;
  }
  Suggestions nearest(name);
  for (const std::string& zone : zone_names()) {
    if (equal_ignoring_ascii_case(zone, name)) {
      name_ = zone;
      rules_ = std::make_shared<ZoneRules>(ZoneRules::of_zone(zone));
      return;
    }
    nearest.consider(zone, quote(zone));
  }
  const std::string hint = nearest.hint();
  throw Error(
      ErrorCode::name, "no time zone is called " + quote(name),
      hint.empty() ? R"(a zone is a name such as "Europe/Berlin", or an offset such as "+01:00")" : hint);
}

Millis Zone::instant(Millis local) const {
  if (!rules_) return local - offset_;
  using Count = ZoneRules::Showing::Count;
  const ZoneRules::Showing showing = rules_->when_clocks_showed(local);
  if (showing.count != Count::once) {
    fail(ErrorCode::invalid, "is a time that the clocks of {} {}; write its offset after it", name_,
         showing.count == Count::twice ? "showed twice" : "skipped");
  }
  return showing.first;
}

Millis Zone::start_of_day(Millis local_midnight) const {
  return !rules_ ? local_midnight - offset_ : rules_->when_clocks_showed(local_midnight).first;
}

}  // namespace stepstore::sheet
