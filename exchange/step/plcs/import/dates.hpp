#pragma once

#include <optional>
#include <vector>

#include "exchange/step/plcs/import/context.hpp"

// When something holds. A date that is there but cannot be read is an Error for Import::attempt, never a
// default.
namespace stepstore::part21 {

inline constexpr Topic kUnreadDates{"unread dates", false};

struct Validity {
  Period period;
  bool planned = false;
};

// Of a date, with or without a time.
Millis instant_of(Instance date);

// Whether the role of an assignment says that it is only meant to hold.
bool is_plan(Instance assignment);
bool has_effectivity(const Import& import, Instance item);

// One for each effectivity of `item`. Without any, the dates that are assigned to it are its bounds, and
// without those it holds at all times.
std::vector<Validity> validities_of(Import& import, Instance item);

// The date that is assigned to `item`, or else the start of its effectivity.
std::optional<Millis> date_of(const Import& import, Instance item);

}  // namespace stepstore::part21
