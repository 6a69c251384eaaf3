#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "exchange/sheet/request.hpp"
#include "exchange/sheet/rows.hpp"
#include "store/base/monitor.hpp"

namespace stepstore::sheet {

// Finds the type on which all the cells of a column agree. A code is text, although it may look like a number
// or a date: 007, +4930123, 1.2.10, or 16 digits.
class TypeEvidence {
 public:
  void see(const Cell& cell);

  [[nodiscard]] bool has_data() const { return has_data_; }
  // A number, an instant, a boolean or text. The header decides whether 20240325 is a date.
  [[nodiscard]] Field::Type type(std::string_view header) const;

 private:
  bool has_data_ = false;
  bool has_value_ = false;  // other than a mark for a missing one
  bool numbers_by_point_ = true;
  bool numbers_by_comma_ = true;
  bool dates_by_day_ = true;
  bool dates_by_month_ = true;
  bool booleans_ = true;
};

struct UnreadColumn {
  std::string header;
  TypeEvidence evidence = {};
};

// The columns with a header that no field reads, from left to right. Those of several files that have the
// same header are one. Reads all the files, and gives no notices.
std::vector<UnreadColumn> survey_unread_columns(const Request& request, std::span<const Field> fields,
                                                Monitor& monitor);

}  // namespace stepstore::sheet
