#pragma once

#include <array>
#include <cstdlib>
#include <string>

#include "exchange/sheet/column_types.hpp"
#include "exchange/sheet/table.hpp"
#include "store/base/text.hpp"

namespace stepstore::fuzz {

// Reads a spreadsheet into a field of every type. It may be refused, but what is read must be sound.
inline void read_table(const std::string& path) {
  using sheet::Field;
  static constexpr auto kFields = std::to_array<Field>({
      {"id"},
      {"at", Field::Type::instant},
      {"to", Field::Type::end},
      {"value", Field::Type::meter},
      {"altitude", Field::Type::length},
      {"latitude", Field::Type::latitude},
      {"cost", Field::Type::number},
      {"spare", Field::Type::boolean},
      {"zone", Field::Type::zone},
  });
  const sheet::Request request{.path = path};
  sheet::Problems problems;
  Monitor monitor;
  try {
    for (sheet::Table table(request, kFields, problems, monitor); table.next();) {
      const Millis at = table.instant(1).value_or(0);
      if (!is_utf8(table.text(0)) || at <= kDawn || at >= kForever) std::abort();
    }
    (void)sheet::survey_unread_columns(request, kFields, monitor);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::internal) throw;
  }
}

}  // namespace stepstore::fuzz
