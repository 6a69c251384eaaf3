#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "store/base/time.hpp"

namespace stepstore::sheet {

// How a workbook shows a number, as far as that changes its meaning: it may be a date, or a code such as
// 007 or SN-0042 whose zeros and letters exist only in the format.
class NumberFormat {
 public:
  enum class Kind { plain, digits, date, time_of_day, duration };

  NumberFormat() = default;
  explicit NumberFormat(std::string_view code);
  // One of those that a workbook may use without stating its code.
  static NumberFormat built_in(unsigned id);

  [[nodiscard]] Kind kind() const { return kind_; }
  // Never rounds: a number that does not fit the format is shown plainly, between the format's words.
  [[nodiscard]] std::string show(double number) const;

 private:
  // The literal text on either side of a number.
  struct Words {
    std::string before;
    std::string after;
    bool minus = true;  // false where the words stand for the sign, as in 33.9° S
  };

  [[nodiscard]] std::string with_words(double number) const;

  Words positive_;
  Words negative_;
  Kind kind_ = Kind::plain;
  std::string pattern_;  // literal text, with a marker for each digit before the point
  std::size_t decimals_ = 0;
  std::string suffix_;
};

// The local time that a workbook's count of days stands for. Null outside the years 1900 to 9999.
std::optional<Millis> from_day_number(double days, bool from_1904);
double to_day_number(Millis local, bool from_1904);

}  // namespace stepstore::sheet
