#include "exchange/sheet/numbers.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::size_t kLongestNumber = 100;
constexpr std::string_view kDigits = "0123456789";
constexpr auto npos = std::string_view::npos;

constexpr auto kUnitNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"feet", "ft"},
    {"metres", "m"},
    {"meters", "m"},
    {"м", "m"},
    {"°", "deg"},
    {"degrees", "deg"},
    {"radians", "rad"},
});

constexpr auto kHemisphereNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"north", "n"},
    {"south", "s"},
    {"east", "e"},
    {"west", "w"},
    {"с.ш.", "n"},
    {"ю.ш.", "s"},
    {"в.д.", "e"},
    {"з.д.", "w"},
});

bool all_digits(std::string_view text) { return !text.empty() && text.find_first_not_of(kDigits) == npos; }

// Threes, or India's twos before a last three.
bool properly_grouped(std::string_view whole, char separator) {
  const std::vector<std::string_view> groups = split(whole, separator);
  const auto inner_groups_have = [&](std::size_t size) {
    return std::all_of(groups.begin() + 1, groups.end() - 1,
                       [&](auto group) { return group.size() == size; });
  };
  return std::ranges::all_of(groups, all_digits) && groups.front().size() <= 3 && groups.front()[0] != '0' &&
         groups.back().size() == 3 && (inner_groups_have(3) || (separator == ',' && inner_groups_have(2)));
}

// Removes the sign, wherever it is written.
double take_sign(std::string_view& text) {
  if (text.size() > 2 && text.starts_with('(') && text.ends_with(')')) {
    text = text.substr(1, text.size() - 2);
  } else if (text.starts_with('-')) {
    text.remove_prefix(1);
  } else if (text.ends_with('-')) {
    text.remove_suffix(1);
  } else {
    if (text.starts_with('+')) text.remove_prefix(1);
    return 1;
  }
  return -1;
}

std::optional<double> parse_unsigned(std::string_view text, char decimal_mark) {
  if (text.empty() || text.size() > kLongestNumber || (!is_digit(text[0]) && text[0] != decimal_mark))
    return std::nullopt;
  const std::size_t end = std::min({text.find(decimal_mark), text.find('e'), text.size()});
  std::string digits(text.substr(0, end));
  if (const std::size_t other = digits.find_first_not_of(kDigits); other != npos) {
    const char separator = digits[other];
    if (std::string_view(".,' ").find(separator) == npos || !properly_grouped(digits, separator))
      return std::nullopt;
    std::erase(digits, separator);
  }
  if (end < text.size()) digits.append(1, text[end] == 'e' ? 'e' : '.').append(text.substr(end + 1));
  return parse_number(digits);
}

// Removes a unit from the end.
const MeasureUnit* take_unit(std::string_view& text) {
  const std::size_t end = text.find_last_of("0123456789)") + 1;
  const MeasureUnit* unit = unit_named(trim(text.substr(end)));
  if (unit != nullptr) text = text.substr(0, end);
  return unit;
}

// Degrees, minutes and seconds, or hours and theirs. Only the last may have a fraction.
std::optional<double> parse_sexagesimal(std::string_view text) {
  constexpr std::array<std::array<std::string_view, 5>, 3> kMarks{
      {{"°", "deg", "d", ":", "-"}, {"'", "min", "m", ":", "-"}, {"\"", "''", "sec", "s", ""}}};
  double total = 0;
  double scale = 1;
  for (const auto& marks : kMarks) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.,"));
    const std::optional<double> part = parse_number(replace_all(digits, ",", "."));
    if (!part || (scale > 1 && *part >= 60)) return std::nullopt;
    total += *part / scale;
    scale *= 60;
    text = trim(text.substr(digits.size()));
    const auto* mark = std::ranges::find_if(marks, [&](std::string_view m) { return text.starts_with(m); });
    if (mark != marks.end()) text = trim(text.substr(mark->size()));
    if (text.empty()) return total;
    if (!all_digits(digits)) break;
  }
  return std::nullopt;
}

// Removes a letter from either end: 1 for north or east, -1 for the opposite, 0 if there is none.
int take_hemisphere(std::string_view& text, std::string_view hemispheres) {
  if (text.empty()) return 0;
  // In 50d02m03s the last letter means seconds.
  const bool lettered_seconds =
      text.size() > 1 && text.ends_with('s') && is_digit(text[text.size() - 2]) && text.find('m') != npos;
  std::size_t which = hemispheres.find(text.front());
  if (which != npos) {
    text = trim(text.substr(1));
  } else if (which = hemispheres.find(text.back()); which != npos && !lettered_seconds) {
    text = trim(text.substr(0, text.size() - 1));
  } else {
    return 0;
  }
  return which == 0 ? 1 : -1;
}

}  // namespace

std::optional<double> parse_written_number(std::string_view text, char decimal_mark) {
  const std::string simple = simplified(text);
  text = simple;
  const double sign = take_sign(text);
  const std::optional<double> number = parse_unsigned(text, decimal_mark);
  return number ? std::optional(sign * *number) : std::nullopt;
}

std::optional<Quantity> parse_written_quantity(std::string_view text, char decimal_mark) {
  const std::string simple = simplified(text);
  text = simple;
  const MeasureUnit* unit = take_unit(text);
  const std::optional<double> number = parse_written_number(text, decimal_mark);
  if (!number) return std::nullopt;
  return Quantity{*number, unit == nullptr ? "" : unit->symbol};
}

std::optional<double> parse_hours_and_minutes(std::string_view text) {
  const auto parts = split(text, ':');
  if (parts.size() < 2 || !std::ranges::all_of(parts, all_digits) || parts.back().size() != 2)
    return std::nullopt;
  return parse_sexagesimal(text);
}

std::optional<Quantity> parse_angle(std::string_view text, std::string_view hemispheres) {
  if (const std::optional<double> plain = parse_number(text)) return Quantity{*plain};
  std::string simple = simplified(text);
  for (const auto& [name, letter] : kHemisphereNames) simple = replace_all(simple, name, letter);
  std::string_view rest = simple;
  const MeasureUnit* unit = take_unit(rest);
  const int hemisphere = take_hemisphere(rest, hemispheres);
  const double sign = take_sign(rest);
  if ((hemisphere != 0 && sign < 0) || rest.empty() || rest.starts_with('-')) return std::nullopt;
  if (unit == nullptr && hemisphere != 0) unit = take_unit(rest);
  std::optional<double> size = parse_number(replace_all(rest, ",", "."));
  if (!size) {
    // The m of 50d02m means minutes.
    if (unit != nullptr && unit->symbol != "m") return std::nullopt;
    if (hemisphere == 0 && rest.find('-') != npos) return std::nullopt;  // 50-52 may be a range
    size = parse_sexagesimal(rest);
    unit = find_measure_unit("deg");
  }
  if (!size) return std::nullopt;
  return Quantity{*size * (hemisphere != 0 ? hemisphere : sign), unit == nullptr ? "" : unit->symbol};
}

const MeasureUnit* unit_named(std::string_view word) {
  const auto* name =
      std::ranges::find(kUnitNames, word, &std::pair<std::string_view, std::string_view>::first);
  return find_measure_unit(name == kUnitNames.end() ? word : name->second);
}

}  // namespace stepstore::sheet
