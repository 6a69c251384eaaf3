#include "exchange/sheet/header_note.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/numbers.hpp"
#include "exchange/sheet/written_date.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::string_view kZoneWords =
    " utc gmt local lt cet cest mez mesz eet eest bst msk ist jst aest aedt edt est cdt cst mdt mst pdt pst ";

// Beside the units of length and angle.
constexpr std::string_view kUnitWords =
    " h hr hrs hour hours min minutes s sec seconds day days cycles count date time text string unitless "
    "degree "
    "decimal n e w north east south west ts rn ";
constexpr std::size_t kLongestUnit = 40;

std::vector<std::string> header_words(std::string_view header) {
  std::string text = replace_all(simplified(header), "°", " ° ");
  std::ranges::replace_if(
      text, [](char c) { return std::string_view("()[]_,;:/+-*\t\n").find(c) != std::string_view::npos; },
      ' ');
  std::vector<std::string> words;
  for (std::string_view word : split(text, ' ')) {
    if (word.ends_with('.')) word.remove_suffix(1);
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

// `list` has a space on both sides of each word.
bool has_word(const std::vector<std::string>& words, std::string_view list) {
  return std::ranges::any_of(
      words, [&](const std::string& word) { return list.find(" " + word + " ") != std::string_view::npos; });
}

std::vector<std::string_view> units_in_header(std::string_view header) {
  const std::vector<std::string> words = header_words(header);
  std::vector<std::string_view> units;
  for (const std::string& word : words) {
    if (word == "in" && &word != &words.back()) continue;  // "Height in feet"
    const MeasureUnit* unit = unit_named(word);
    if (unit != nullptr && std::ranges::count(units, unit->symbol) == 0) units.push_back(unit->symbol);
  }
  return units;
}

// True of "Lat S", but not of "Lat N/S" or "Lat (south negative)", which explain the sign.
bool counts_backwards(std::string_view header, Field::Type type) {
  const std::vector<std::string> words = header_words(header);
  const auto has = [&](std::string_view sign) { return header.find(sign) != std::string_view::npos; };
  if (has_word(words, " negative neg minus ") || has("(-") || has("-)") || has("=") || has("<")) return false;
  // The s of "Lat (d m s)" means seconds.
  if (type == Field::Type::latitude)
    return has_word(words, " s south ") && !has_word(words, " n north m mm min ");
  return type == Field::Type::longitude && has_word(words, " w west ") && !has_word(words, " e east ");
}

// What may be an offset: "utc+2" in "from (UTC +2)", or else what is in brackets.
std::string offset_in_header(std::string_view header) {
  std::string text = simplified(header);
  const std::size_t name = std::min(text.find("utc"), text.find("gmt"));
  const std::size_t bracket = text.find_first_of("([");
  text.erase(0, name != std::string::npos || bracket == std::string::npos ? name : bracket + 1);
  std::erase(text, ' ');
  return text.substr(0, text.find_first_of(")]"));
}

// As in UTC_RELEASE_DATE, but not with another zone or with what may be an offset.
bool says_only_utc(std::string_view header) {
  std::vector<std::string> words = header_words(header);
  const bool says_utc = std::erase(words, "utc") + std::erase(words, "gmt") > 0;
  return says_utc && !has_word(words, kZoneWords) && !has_word(words, " not offset plus minus ") &&
         std::ranges::none_of(header, is_digit);
}

}  // namespace

bool has_note(std::string_view header, Field::Type type) {
  return !units_in_header(header).empty() || counts_backwards(header, type) ||
         parse_offset(offset_in_header(header));
}

bool names_a_unit(std::string_view cell) {
  if ((cell.starts_with('(') && cell.ends_with(')')) || (cell.starts_with('[') && cell.ends_with(']')))
    return std::ranges::none_of(cell, is_digit) || parse_offset(offset_in_header(cell));
  const std::vector<std::string> words = header_words(cell);
  if (words.empty() || cell.size() > kLongestUnit) return false;
  if (words.front() == "utc" || words.front() == "gmt") return true;
  return std::ranges::all_of(words, [](const std::string& word) {
    const bool date_pattern = word.size() > 1 && word.find_first_not_of("ymdhst.z") == std::string::npos;
    return date_pattern || unit_named(word) != nullptr || has_word({word}, kUnitWords) ||
           has_word({word}, kZoneWords);
  });
}

HeaderNote read_header(std::string_view header, Field::Type type, bool knows_zone) {
  if (type == Field::Type::instant || type == Field::Type::end) {
    if (const std::string offset = offset_in_header(header); parse_offset(offset))
      return {.zone = Zone(offset)};
    if (says_only_utc(header)) return {.zone = Zone()};
    if (!knows_zone && has_word(header_words(header), kZoneWords)) {
      throw Error(ErrorCode::format,
                  fmt::format("the header {} does not say its zone exactly", excerpt(header)),
                  R"(name it, as in: zone "Europe/Berlin")");
    }
    return {};
  }
  if (type != Field::Type::length && type != Field::Type::latitude && type != Field::Type::longitude)
    return {};
  const std::vector<std::string_view> units = units_in_header(header);
  if (units.size() > 1) fail(ErrorCode::format, "the header {} names more than one unit", excerpt(header));
  return {.unit = units.empty() ? "" : units.front(), .negated = counts_backwards(header, type)};
}

}  // namespace stepstore::sheet
