#include "exchange/sheet/number_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

// XML cannot hold these characters, so no literal is mistaken for them.
constexpr char kDigit = '\1';
constexpr char kOptionalDigit = '\2';

constexpr std::size_t kLongestCode = 255;

// In a workbook's count of days.
constexpr double kUnixEpoch = 25'569;
constexpr double kStartOf1904 = 1'462;
constexpr double kFalseLeapDay = 60;  // the 1900 system counts a 29 February 1900

// The first section of a format code is for positive numbers, and the second for negative ones.
struct Section {
  std::string symbols;  // those that mean something, in lower case
  std::string shown;    // literals and digit markers
  std::string before;   // the literals before the first digit
  std::string after;    // and after the last
  bool has_digits = false;
  bool elapsed = false;
  bool conditional = false;

  void add_literal(std::string_view text) {
    shown += text;
    (has_digits ? after : before) += text;
  }

  void add_symbol(char c) {
    if ((c & 0x80) != 0 || c == ' ') return add_literal({&c, 1});
    symbols += c;
    shown += c == '0' ? kDigit : c == '#' ? kOptionalDigit : c;
    // The l ends "General".
    if (std::string_view("0#?lL").find(c) == std::string_view::npos) return;
    has_digits = true;
    after.clear();
  }

  // False if they may be meant for other numbers, or for a multiple of this one.
  [[nodiscard]] bool words_apply() const {
    return has_digits && !conditional && !symbols.ends_with(',') && symbols.find('%') == std::string::npos;
  }
};

// Without the ways to write a sign, and without padding.
std::string bare_words(std::string words) {
  std::erase_if(words, [](char c) { return c == '(' || c == ')' || c == '-' || c == '+'; });
  return trim(words).empty() ? "" : words;
}

Section take_section(std::string_view& code) {
  Section section;
  const auto take_until = [&](char close) {
    const std::string_view inside = code.substr(0, code.find(close));
    code.remove_prefix(std::min(inside.size() + 1, code.size()));
    return inside;
  };
  while (!code.empty() && code.front() != ';') {
    const char c = code.front();
    code.remove_prefix(1);
    if (c == '"') {
      section.add_literal(take_until('"'));
    } else if (c == '[') {
      const std::string inside = ascii_lower(take_until(']'));
      section.elapsed = section.elapsed || inside.find_first_not_of("hms") == std::string::npos;
      section.conditional = section.conditional || inside.find_first_of("<=>") == 0;
    } else if ((c == '\\' || c == '_' || c == '*') && !code.empty()) {
      if (c == '\\') section.add_literal(code.substr(0, 1));
      do code.remove_prefix(1);
      while (c != '\\' && !code.empty() && (code.front() & 0xC0) == 0x80);
    } else {
      section.add_symbol(c);
    }
  }
  if (!code.empty()) code.remove_prefix(1);
  section.symbols = replace_all(ascii_lower(section.symbols), "general", "@");
  return section;
}

// A workbook keeps 15 significant digits, and the rest is noise from binary fractions. Only a whole number
// that a double holds exactly keeps a 16th.
std::string plain(double number) {
  constexpr double kLastExact = 0x1p53;
  if (number != std::floor(number) || std::abs(number) >= 1e21) return fmt::format("{:.15g}", number);
  if (std::abs(number) <= kLastExact) return fmt::format("{:.0f}", number + 0.0);
  std::string digits = fmt::format("{:.14e}", number);
  const std::size_t e = digits.find('e');
  const auto zeros = static_cast<std::size_t>(std::stoi(digits.substr(e + 1)) - 14);
  digits.resize(e);
  std::erase(digits, '.');
  return digits.append(zeros, '0');
}

bool shows_hemisphere(const Section& section) {
  const std::string words = replace_all(section.before + section.after, "°", "");
  return trim(words).size() == 1 && words.find_first_of("NSEW") != std::string::npos;
}

// Of an angle that is kept as hours, minutes and seconds.
std::string hemisphere_in(const Section& section) {
  const std::size_t letter = section.before.find_first_of("NSEW");
  return letter == std::string::npos ? "" : " " + section.before.substr(letter, 1);
}

}  // namespace

NumberFormat::NumberFormat(std::string_view code) {
  code = code.substr(0, kLongestCode);
  const Section section = take_section(code);
  if (section.elapsed) {
    positive_.after = negative_.after = hemisphere_in(section);
  } else if (section.words_apply()) {
    const auto kept = [](const std::string& words) { return bare_words(words).empty() ? "" : words; };
    positive_ = negative_ = {kept(section.before), kept(section.after)};
    if (const Section second = take_section(code); second.words_apply()) {
      negative_ = {bare_words(second.before), bare_words(second.after)};
      const std::string words(trim(negative_.before + negative_.after));
      negative_.minus = words.empty() || words == trim(bare_words(section.before + section.after)) ||
                        words.find_first_of("NSEW") == std::string::npos;
    }
  }
  const auto has = [&](std::string_view any) {
    return section.symbols.find_first_of(any) != std::string::npos;
  };
  if (section.elapsed) {
    kind_ = Kind::duration;
  } else if (has("yd") || (has("m") && !has("hs"))) {
    kind_ = Kind::date;
  } else if (has("hs")) {
    kind_ = Kind::time_of_day;
  } else if (has("0") && !has("%e?,@") && !(section.conditional && shows_hemisphere(section))) {
    kind_ = Kind::digits;
    const std::size_t point = has(".") ? section.shown.rfind(std::string{'.', kDigit}) : std::string::npos;
    pattern_ = section.shown.substr(0, point);
    if (point == std::string::npos) return;
    suffix_ = section.shown.substr(point + 1);
    decimals_ = std::erase(suffix_, kDigit);
    std::erase(suffix_, kOptionalDigit);
  }
}

NumberFormat NumberFormat::built_in(unsigned id) {
  const auto within = [id](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (id == 2) return NumberFormat("0.00");
  // From 27 on they belong to East Asian editions, and from 71 on to the Thai one. 34, 35, 55 and 56 are
  // times in China and dates in Japan, which a format for times reads alike: from 1 on, a number has a day.
  if (id == 46 || id == 79) return NumberFormat("[h]:mm:ss");
  if (within(18, 21) || within(32, 35) || within(45, 47) || within(55, 56) || within(75, 76) ||
      within(78, 80))
    return NumberFormat("h:mm");
  if (within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81)) return NumberFormat("yyyy-mm-dd");
  return {};
}

std::string NumberFormat::with_words(double number) const {
  const Words& words = number < 0 ? negative_ : positive_;
  if (words.before.empty() && words.after.empty()) return plain(number);
  return (number < 0 && words.minus ? "-" : "") + words.before + plain(std::abs(number)) + words.after;
}

std::string NumberFormat::show(double number) const {
  if (kind_ != Kind::digits) return with_words(number);
  std::string digits = plain(number);
  if (digits.find_first_of("-e") != std::string::npos) return with_words(number);
  const std::size_t point = std::min(digits.find('.'), digits.size());
  std::string fraction = digits.substr(std::min(point + 1, digits.size()));
  const std::size_t first_marker = pattern_.find_first_of(std::string{kDigit, kOptionalDigit});
  if (fraction.size() > decimals_ || first_marker == std::string::npos) return with_words(number);
  fraction.resize(decimals_, '0');
  digits.resize(point);

  std::string shown;  // from right to left
  for (std::size_t i = pattern_.size(); i-- > 0;) {
    const char c = pattern_[i];
    if (c != kDigit && c != kOptionalDigit) {
      shown += c;
    } else if (digits.empty()) {
      if (c == kDigit) shown += '0';
    } else {
      const std::size_t count = i == first_marker ? digits.size() : 1;
      shown.append(digits.rbegin(), digits.rbegin() + static_cast<std::ptrdiff_t>(count));
      digits.resize(digits.size() - count);
    }
  }
  std::ranges::reverse(shown);
  return shown + (decimals_ > 0 ? "." : "") + fraction + suffix_;
}

std::optional<Millis> from_day_number(double days, bool from_1904) {
  constexpr double kYear10000 = 2'958'466;
  if (days < (from_1904 ? 0 : 1) || (!from_1904 && std::floor(days) == kFalseLeapDay)) return std::nullopt;
  days += from_1904 ? kStartOf1904 : days < kFalseLeapDay ? 1 : 0;
  if (days >= kYear10000) return std::nullopt;
  return std::llround((days - kUnixEpoch) * kMillisPerDay);
}

double to_day_number(Millis local, bool from_1904) {
  const double days =
      static_cast<double>(local + static_cast<Millis>(kUnixEpoch) * kMillisPerDay) / kMillisPerDay;
  if (from_1904) return days - kStartOf1904;
  return days >= 1 && days < kFalseLeapDay + 1 ? days - 1 : days;
}

}  // namespace stepstore::sheet
