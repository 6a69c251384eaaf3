#include "store/journal/clocks.hpp"

#include <fmt/format.h>

#include <optional>

#include "store/base/text.hpp"
#include "store/journal/journal.hpp"

namespace stepstore {
namespace {

// Sound clocks differ by less.
constexpr Millis kMaxSkew = Millis{5} * 60 * 1000;
// A store in use seldom rests longer, and a mistyped year is just beyond it.
constexpr Millis kMaxPause = 360 * kMillisPerDay;

constexpr std::string_view kBehind =
    "one of the two clocks is wrong, so entries made without a date may be hidden by older ones";
constexpr std::string_view kAhead =
    "if its clock is wrong, entries made without a date lie in the future, where only `ever` shows them";

}  // namespace

void ClockWatch::see(Key change, bool made_here) {
  const ChangeNote note = read_header(db_, change).note;
  if (is_completion(note)) return;
  const std::optional<Millis> parent = db_.integer(
      "SELECT max(recorded) FROM change_parent CROSS JOIN change ON number = parent WHERE change = ?1",
      {change});
  const auto add_sign = [&](std::string_view consequence, std::string_view relation, Millis other) {
    Sign& sign = signs_[consequence];
    if (sign.count++ > 0) return;
    sign.first =
        fmt::format("{} was recorded at {} by the clock of {}, {} ({})", describe_change(db_, change),
                    describe(note.recorded), quote(note.store), relation, describe(other));
  };
  if (parent && note.recorded < *parent - kMaxSkew) {
    add_sign(kBehind, "which is before the change that it follows", *parent);
  } else if (made_here && parent && note.recorded > *parent + kMaxPause) {
    add_sign(kAhead, "which is far in the future of the change that it follows", *parent);
  }
  if (!made_here && note.recorded > now() + kMaxSkew)
    add_sign(kAhead, "which is in the future by this clock", now());
}

void ClockWatch::report(Monitor& monitor) const {
  for (const auto& [consequence, sign] : signs_) {
    const std::string more = sign.count > 1 ? fmt::format(", and likewise {} more", sign.count - 1) : "";
    monitor.notice(fmt::format("{}{}; {}", sign.first, more, consequence));
  }
}

}  // namespace stepstore
