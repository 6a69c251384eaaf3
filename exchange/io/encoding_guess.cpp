// uchardet names the code page, and starts further ahead the more text there is. It needs help in two cases:
// a file with three accented words in all, and a Western one that names places all over the world. So a few
// common code pages compete with its answer, and the one whose words look most like words wins.

#include <uchardet/uchardet.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "exchange/io/encoding.hpp"
#include "exchange/io/encoding_fit.hpp"
#include "stepstore/error.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kSampleBytes = 1 << 16;
constexpr std::size_t kLongestWord = 1 << 10;
constexpr int kStartOfOthers = -2;

// Each with the points that it starts from, which are fewer the more seldom it is met. The first wins a tie.
constexpr auto kCandidates = std::to_array<std::pair<std::string_view, int>>({
    {"windows-1252", 0},
    {"windows-1251", 0},
    {"GBK", 0},
    {"Shift-JIS", 0},
    {"windows-1250", -1},
    {"CP949", -2},
    {"BIG5", -2},
    {"macintosh", -3},
    {"CP850", -3},
});

// What a file may be in when uchardet gives this name, the likelier first. It names the ISO or national
// standard where files hold Microsoft's superset of it, and it confuses code pages that differ in a few
// letters.
struct Family {
  std::string_view name;
  std::array<std::string_view, 2> code_pages;
};
constexpr auto kFamilies = std::to_array<Family>({
    {"ISO-8859-1", {"windows-1252"}},
    {"ISO-8859-15", {"windows-1252"}},
    {"ISO-8859-2", {"windows-1250", "ISO-8859-2"}},
    {"WINDOWS-1250", {"windows-1250", "ISO-8859-2"}},
    {"ISO-8859-3", {"windows-1254", "ISO-8859-3"}},
    {"ISO-8859-7", {"windows-1253", "ISO-8859-7"}},
    {"ISO-8859-8", {"windows-1255"}},
    {"ISO-8859-9", {"windows-1254"}},
    {"ISO-8859-11", {"CP874"}},
    {"ISO-8859-13", {"windows-1257"}},
    {"TIS-620", {"CP874"}},
    {"MAC-CYRILLIC", {"windows-1251", "MAC-CYRILLIC"}},
    {"GB18030", {"GBK", "GB18030"}},
    {"SHIFT_JIS", {"Shift-JIS"}},
    {"EUC-KR", {"CP949"}},
    {"UHC", {"CP949"}},
    {"IBM852", {"CP852"}},
    {"IBM866", {"CP866"}},
});

bool is_known_encoding(std::string_view name) {
  try {
    require_encoding(name);
    return true;
  } catch (const Error&) {
    return false;
  }
}

// Empty if uchardet has no opinion, or names something that this system cannot convert.
std::vector<std::string> statistical_guesses(std::string_view bytes) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(), &uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  const std::string name = uchardet_get_charset(detector.get());
  std::vector<std::string> guesses{name.starts_with("WINDOWS-") ? ascii_lower(name) : name};
  if (const auto* family = std::ranges::find(kFamilies, name, &Family::name); family != kFamilies.end())
    guesses.assign(family->code_pages.begin(), family->code_pages.end());
  std::erase_if(guesses, [](const std::string& guess) {
    return guess.starts_with("UTF") || !is_known_encoding(guess);
  });
  return guesses;
}

bool is_high(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

// Of all that is not ASCII. A legacy code page makes few valid characters by chance, so a text with more of
// them than stray bytes is damaged UTF-8, and must not be read as anything else.
struct Utf8Tally {
  std::size_t characters = 0;
  std::size_t stray_bytes = 0;
};

Utf8Tally tally_utf8(std::string_view text) {
  Utf8Tally tally;
  while (!text.empty()) {
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t length =
        utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
    if (length != 1) ++(length > 1 ? tally.characters : tally.stray_bytes);
    text.remove_prefix(std::max<utf8proc_ssize_t>(length, 1));
  }
  return tally;
}

}  // namespace

void EncodingSample::add(std::string_view text) {
  constexpr std::string_view kGaps = "\r\n\t,;\"'";
  while (!full()) {
    const auto high = static_cast<std::size_t>(std::ranges::find_if(text, is_high) - text.begin());
    if (high == text.size()) return;
    const std::size_t begin = text.find_last_of(kGaps, high) + 1;
    const std::size_t end = std::min(text.find_first_of(kGaps, high), text.size());
    const std::string_view words = text.substr(begin, end - begin);
    text.remove_prefix(end);
    const Utf8Tally tally = tally_utf8(words);
    utf8_count_ += tally.characters;
    legacy_count_ += tally.stray_bytes;
    for (const std::string_view word : split(words, ' '))
      has_utf8_word_ = has_utf8_word_ || (!is_ascii(word) && is_utf8(word));
    if (tally.stray_bytes == 0) continue;
    const std::size_t cut = words.find(' ', high - begin + kLongestWord);
    legacy_words_.append(words.substr(0, std::min(cut, kSampleBytes * 16))).append("\n");
  }
}

bool EncodingSample::full() const { return legacy_words_.size() >= kSampleBytes; }

std::string EncodingSample::example(std::string_view encoding) const {
  return try_to_utf8(legacy_words_.substr(0, legacy_words_.find('\n')), encoding).value_or("");
}

std::string EncodingSample::guess() const {
  if (legacy_count_ == 0 || (has_utf8_word_ && utf8_count_ >= legacy_count_)) return std::string(kUtf8);
  return guess_code_page();
}

std::string EncodingSample::guess_code_page() const {
  std::string best(kCandidates.front().first);
  int best_score = std::numeric_limits<int>::min();
  const auto consider = [&](std::string_view encoding, int bonus) {
    const std::optional<int> fit = encoding_fit(legacy_words_, encoding);
    if (!fit || *fit + bonus <= best_score) return;
    best = encoding;
    best_score = *fit + bonus;
  };
  for (const auto& [encoding, bonus] : kCandidates) consider(encoding, bonus);
  const auto evidence = static_cast<int>(std::ranges::count_if(legacy_words_, is_high));
  for (const std::string& guess : statistical_guesses(legacy_words_)) {
    const auto* common = std::ranges::find(kCandidates, guess, [](const auto& one) { return one.first; });
    consider(guess, evidence / 2 + (common == kCandidates.end() ? kStartOfOthers : common->second));
  }
  return best;
}

}  // namespace stepstore
