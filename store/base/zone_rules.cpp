#include "store/base/zone_rules.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/platform/time_zones.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::uint64_t kMaxZoneFileBytes = 1 << 20;
constexpr Millis kMillisPerHour = 3'600'000;

void require_zone_file(bool sound) {
  if (!sound) fail(ErrorCode::format, "it is damaged, or no TZif file of version 2 or later");
}

// Each method takes what it reads off the front.
struct ZoneFile {
  std::string_view rest;

  std::string_view take(std::uint64_t count) {
    require_zone_file(count <= rest.size());
    const std::string_view taken = rest.substr(0, static_cast<std::size_t>(count));
    rest.remove_prefix(taken.size());
    return taken;
  }

  std::uint64_t binary(std::size_t width) {
    std::uint64_t number = 0;
    for (const char byte : take(width)) number = number << 8 | static_cast<unsigned char>(byte);
    return number;
  }

  bool skip(std::string_view text) { return rest.starts_with(text) && !take(text.size()).empty(); }

  unsigned decimal(unsigned least, unsigned greatest) {
    const std::string_view digits = take(std::min(rest.find_first_not_of("0123456789"), rest.size()));
    const double number = parse_number(digits).value_or(-1);
    require_zone_file(number >= least && number <= greatest);
    return static_cast<unsigned>(number);
  }

  // [+-]hh[:mm[:ss]]
  Millis duration() {
    const int sign = skip("-") ? -1 : 1;
    skip("+");
    Millis length = decimal(0, 167) * kMillisPerHour;
    for (Millis unit = kMillisPerHour / 60; unit >= 1000 && skip(":"); unit /= 60)
      length += decimal(0, 59) * unit;
    return sign * length;
  }

  // CET, or <+03>
  void skip_abbreviation() { take(skip("<") ? rest.find('>') + 1 : rest.find_first_of("+-,0123456789")); }
};

struct ZoneHeader {
  std::uint64_t changes, types;
  std::uint64_t bytes_after_types;
};

ZoneHeader read_zone_header(ZoneFile& in, std::uint64_t time_bytes) {
  require_zone_file(in.skip("TZif") && in.take(16).front() >= '2');
  std::uint64_t after = in.binary(4);
  after += in.binary(4);
  after += in.binary(4) * (time_bytes + 4);
  const std::uint64_t changes = in.binary(4);
  const std::uint64_t types = in.binary(4);
  return {changes, types, after + in.binary(4)};
}

}  // namespace

ZoneRules ZoneRules::of_zone(const std::string& name) {
  try {
    return ZoneRules(read_file(concat({platform::time_zone_directory(), "/", name}), kMaxZoneFileBytes));
  } catch (const Error& error) {
    fail(ErrorCode::io, "cannot read the time zone {}: {}", quote(name), error.what());
  }
}

ZoneRules::ZoneRules(std::string_view tzif) {
  constexpr std::size_t kTypeBytes = 6;
  ZoneFile in{tzif};
  const ZoneHeader narrow = read_zone_header(in, 4);  // the same again, for readers with 32-bit times
  in.take(narrow.changes * 5 + narrow.types * kTypeBytes + narrow.bytes_after_types);
  const ZoneHeader header = read_zone_header(in, 8);
  ZoneFile times{in.take(header.changes * 8)};
  ZoneFile chosen_types{in.take(header.changes)};
  const std::string_view types = in.take(header.types * kTypeBytes);
  in.take(header.bytes_after_types);

  const auto offset_of = [&](std::uint64_t type) {
    ZoneFile row{types};
    row.take(type * kTypeBytes);
    return static_cast<std::int32_t>(row.binary(4)) * Millis{1000};
  };
  listed_.push_back({kDawn, offset_of(0)});
  while (!times.rest.empty()) {
    const Millis at = 1000 * std::clamp(static_cast<Millis>(times.binary(8)), kDawn / 1000, kForever / 1000);
    require_zone_file(at >= listed_.back().at);
    listed_.push_back({at, offset_of(chosen_types.binary(1))});
  }
  require_zone_file(in.skip("\n") && in.rest.ends_with('\n'));
  read_yearly_rule(trim(in.rest));
}

// As in CET-1CEST,M3.5.0,M10.5.0/3, where offsets count westwards.
void ZoneRules::read_yearly_rule(std::string_view rule) {
  if (rule.find(',') == std::string_view::npos) return;
  ZoneFile in{rule};
  in.skip_abbreviation();
  Millis before = -in.duration();
  in.skip_abbreviation();
  Millis after = in.rest.starts_with(',') ? before + kMillisPerHour : -in.duration();
  // A rule by days of the year is how a file says that summer time never ends.
  for (; in.skip(",M"); std::swap(before, after)) {
    YearlyChange& change = yearly_.emplace_back();
    change.month = in.decimal(1, 12);
    in.skip(".");
    change.week = in.decimal(1, 5);
    in.skip(".");
    change.weekday = in.decimal(0, 6);
    change.at = (in.skip("/") ? in.duration() : 2 * kMillisPerHour) - before;
    change.offset = after;
  }
  require_zone_file(yearly_.size() == 2 || in.rest.starts_with(",0/"));
}

// In order, from one that lies well before it.
std::vector<ZoneRules::Change> ZoneRules::changes_around(Millis local) const {
  namespace chrono = std::chrono;
  constexpr Millis kMargin = 2 * kMillisPerDay;  // more than any offset
  const auto first_after = [&](Millis at) { return std::ranges::upper_bound(listed_, at, {}, &Change::at); };
  std::vector<Change> changes(first_after(std::max(local - kMargin, kDawn)) - 1,
                              first_after(local + kMargin));
  if (local + kMargin < listed_.back().at) return changes;
  const chrono::year_month_day day{chrono::sys_days(chrono::days(local / kMillisPerDay))};
  for (const int years : {-1, 0, 1}) {
    for (const YearlyChange& change : yearly_) {
      const chrono::year_month month = (day.year() + chrono::years(years)) / chrono::month(change.month);
      const chrono::weekday weekday(change.weekday);
      const chrono::sys_days date = change.week == 5 ? chrono::sys_days(month / weekday[chrono::last])
                                                     : chrono::sys_days(month / weekday[change.week]);
      const Millis at = date.time_since_epoch().count() * kMillisPerDay + change.at;
      if (at > listed_.back().at) changes.push_back({at, change.offset});
    }
  }
  std::ranges::stable_sort(changes, {}, &Change::at);
  return changes;
}

ZoneRules::Showing ZoneRules::when_clocks_showed(Millis local) const {
  const std::vector<Change> changes = changes_around(local);
  Showing showing{Showing::Count::never, kDawn};
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Millis instant = local - changes[i].offset;
    const Millis end = i + 1 < changes.size() ? changes[i + 1].at : kForever;
    if (instant < changes[i].at) continue;
    if (showing.count == Showing::Count::never) {
      showing = instant < end ? Showing{Showing::Count::once, instant} : Showing{Showing::Count::never, end};
    } else if (instant < end) {
      showing.count = Showing::Count::twice;
    }
  }
  return showing;
}

}  // namespace stepstore
