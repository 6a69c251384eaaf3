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

platform::Showing showing_in(const std::string& zone, Millis local) {
  const std::optional<platform::Showing> showing = platform::when_clocks_showed(zone, local);
  if (!showing) fail(ErrorCode::io, "cannot read the time zone {}", quote(zone));
  return *showing;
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
  if (name_.empty()) return local - offset_;
  using Count = platform::Showing::Count;
  const platform::Showing showing = showing_in(name_, local);
  if (showing.count != Count::once) {
    fail(ErrorCode::invalid, "is a time that the clocks of {} {}; write its offset after it", name_,
         showing.count == Count::twice ? "showed twice" : "skipped");
  }
  return showing.first;
}

Millis Zone::start_of_day(Millis local_midnight) const {
  return name_.empty() ? local_midnight - offset_ : showing_in(name_, local_midnight).first;
}

}  // namespace stepstore::sheet
