#include "exchange/io/encoding_fit.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "exchange/io/encoding.hpp"

namespace stepstore {
namespace {

enum class Sort { gap, ascii_letter, accented, alphabet, ideograph, kana, hangul, symbol, unusable };

struct Character {
  char32_t code = ' ';  // in lower case
  Sort sort = Sort::gap;
  bool upper = false;

  [[nodiscard]] bool letter() const { return sort != Sort::gap && sort != Sort::symbol; }
  [[nodiscard]] bool among(std::u32string_view set) const { return set.find(code) != set.npos; }
};

constexpr char32_t kFirstHangul = 0xAC00;
constexpr char32_t kLastHangul = 0xD7A3;

Sort sort_of(char32_t code, utf8proc_category_t category) {
  const bool letter = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_MC;
  if (code < 0x80) return letter ? Sort::ascii_letter : Sort::gap;
  if (category == UTF8PROC_CATEGORY_CN || category == UTF8PROC_CATEGORY_CC ||
      category == UTF8PROC_CATEGORY_CO)
    return Sort::unusable;
  if (!letter || code < 0xC0 || (code >= 0xFF61 && code <= 0xFF9F)) return Sort::symbol;
  if (code >= 0x3040 && code <= 0x30FF) return Sort::kana;
  if (code >= kFirstHangul && code <= kLastHangul) return Sort::hangul;
  if (code >= 0x3000) return Sort::ideograph;
  return code < 0x370 ? Sort::accented : Sort::alphabet;
}

// With a gap at either end.
std::vector<Character> characters_of(const std::string& text) {
  std::vector<Character> characters(1);
  const auto* next = reinterpret_cast<const utf8proc_uint8_t*>(text.data());
  for (const auto* end = next + text.size(); next < end;) {
    utf8proc_int32_t code = 0;
    next += utf8proc_iterate(next, end - next, &code);
    const utf8proc_category_t category = utf8proc_category(code);
    characters.push_back({static_cast<char32_t>(utf8proc_tolower(code)),
                          sort_of(static_cast<char32_t>(code), category), category == UTF8PROC_CATEGORY_LU});
  }
  characters.emplace_back();
  return characters;
}

// Nearly all of Korean text is syllables with a plain consonant, a plain vowel and one of a few endings.
bool is_common_syllable(char32_t code) {
  constexpr std::u32string_view kInitials = U"ㄱ.ㄴㄷ.ㄹㅁㅂ.ㅅ.ㅇㅈ.ㅊㅋㅌㅍㅎ";
  constexpr std::u32string_view kVowels = U"ㅏㅐ..ㅓㅔㅕ.ㅗㅘ..ㅛㅜ....ㅡ.ㅣ";
  constexpr std::u32string_view kFinals = U" ㄱ..ㄴ...ㄹ.......ㅁㅂ...ㅇ......";
  static_assert(kInitials.size() * kVowels.size() * kFinals.size() == kLastHangul - kFirstHangul + 1);
  const std::size_t index = code - kFirstHangul;
  const char32_t initial = kInitials[index / kFinals.size() / kVowels.size()];
  return initial != '.' && kFinals[index % kFinals.size()] != '.' &&
         (initial == U'ㅇ' || kVowels[index / kFinals.size() % kVowels.size()] != '.');
}

int symbol_points(Character before, Character c, Character after) {
  const bool alone = before.sort != Sort::symbol && after.sort != Sort::symbol;
  const bool in_place = c.among(U"\u00A0’–—") || (c.among(U"‘“„«¿¡°±µ§€£№") && !before.letter()) ||
                        (c.among(U"“”»°ºª²³®™…") && !after.letter());
  if (in_place) return alone ? 4 : 1;
  if (c.among(U"©、。，（）")) return 2;
  return before.letter() || after.letter() || !alone ? -4 : 1;
}

int points(Character before, Character c, Character after) {
  const auto beside = [&](Sort sort) { return before.sort == sort || after.sort == sort; };
  const bool stray_capital =
      c.upper && before.letter() && (!before.upper || (after.letter() && !after.upper));
  const int case_penalty = stray_capital ? 6 : 0;
  switch (c.sort) {
    case Sort::accented:
      if (c.code == U'è' && after.among(U"aeiou")) return 0;  // more likely a č
      if (beside(Sort::ascii_letter)) return 4 - case_penalty;
      return beside(Sort::accented) ? -2 : 1;
    case Sort::alphabet:
      if (beside(Sort::ascii_letter)) return -4;
      if (!beside(Sort::alphabet)) return 1;
      if (c.code < 0x400 || c.code >= 0x500) return 3 - case_penalty;
      return (c.among(U"оеаинтсрвлкі") ? 4 : c.among(U"мдпуяыьгзбчї") ? 3 : 1) - case_penalty;
    case Sort::ideograph:
      return beside(Sort::ascii_letter) && !beside(Sort::ideograph) ? 0 : 6;
    case Sort::hangul:
      if (beside(Sort::ascii_letter) && !beside(Sort::hangul)) return 0;
      return is_common_syllable(c.code) ? 8 : 2;
    case Sort::kana:
      return 9;
    case Sort::symbol:
      return symbol_points(before, c, after);
    case Sort::unusable:
      return -20;
    default:
      return 0;
  }
}

// The letters that a language adds to ASCII. The i is Turkish İ.
struct Spelling {
  std::u32string_view common;
  std::u32string_view rare = {};
  std::u32string_view only_last = {};  // in a word
};

constexpr auto kWesternSpellings = std::to_array<Spelling>({
    {U"äöüß", U"é"},              // German
    {U"éèêçôâ", U"îïëûœ", U"à"},  // French
    {U"áéíóúñ", U"ü"},            // Spanish
    {U"áéíóúãçêôâõ", U"à"},       // Portuguese
    {U"àéèíóúç", U"òïü"},         // Catalan
    {U"", U"", U"àèéìòù"},        // Italian
    {U"ëéï", U"ç"},               // Dutch, Albanian
    {U"æøåé"},                    // Danish, Norwegian
    {U"åäöé"},                    // Swedish, Finnish
    {U"áéíóúæöð", U"þýø"},        // Icelandic, Faroese
    {U"äöüõšž"},                  // Estonian
});

constexpr auto kEasternSpellings = std::to_array<Spelling>({
    {U"áéíýčěřšůž", U"ňťďóú"},    // Czech
    {U"áéíýúčľšťž", U"äňďóôĺŕ"},  // Slovak
    {U"ąćęłńóśż", U"ź"},          // Polish
    {U"áéíóöőúüű"},               // Hungarian
    {U"čćšž", U"đ"},              // Croatian, Slovene
    {U"ăâîşţ"},                   // Romanian
    {U"çğıiöşü", U"âî"},          // Turkish
    {U"ąčėįšųūž", U"ę"},          // Lithuanian
    {U"āēīņšū", U"čģķļž"},        // Latvian
});

// `text` ends with a gap.
int cost_in(const Spelling& spelling, std::span<const Character> text) {
  int cost = 0;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i].sort != Sort::accented || text[i].among(spelling.common)) continue;
    if (text[i].among(spelling.only_last) && !text[i + 1].letter()) continue;
    cost += text[i].among(spelling.rare) ? 2 : 4;
  }
  return cost;
}

// What the accented letters cost in the language that suits them best.
int misspelling(std::span<const Character> text, std::span<const Spelling> languages) {
  int least = std::numeric_limits<int>::max();
  for (const Spelling& spelling : languages) least = std::min(least, cost_in(spelling, text));
  return least;
}

int misspelling_by_word(std::span<const Character> text) {
  int total = 0;
  for (std::size_t start = 0, end = 0; end < text.size(); ++end) {
    if (text[end].letter()) continue;
    if (end > start) total += misspelling(text.subspan(start, end + 1 - start), kWesternSpellings);
    start = end + 1;
  }
  return total;
}

// A file in one of these may name places all over the world. The others each serve one region.
constexpr std::array<std::string_view, 3> kWesternPages{"windows-1252", "macintosh", "CP850"};

// Almost any two bytes are some character, but text keeps to the common ones, which each standard puts first.
struct CommonPairs {
  std::string_view encoding;
  unsigned char first_lead;
  unsigned char last_lead;
  unsigned char first_trail;
};

constexpr auto kCommonPairs = std::to_array<CommonPairs>({
    {"GBK", 0xA1, 0xD7, 0xA1},
    {"Shift-JIS", 0x81, 0x98, 0x40},
    {"CP949", 0xA1, 0xC8, 0xA1},
    {"BIG5", 0xA1, 0xC6, 0x40},
});

int rare_pairs(std::string_view bytes, std::string_view encoding) {
  const auto* common = std::ranges::find(kCommonPairs, encoding, &CommonPairs::encoding);
  if (common == kCommonPairs.end()) return 0;
  int rare = 0;
  for (std::size_t i = 0; i + 1 < bytes.size(); ++i) {
    const auto lead = static_cast<unsigned char>(bytes[i]);
    const bool narrow_kana = encoding == "Shift-JIS" && lead >= 0xA1 && lead <= 0xDF;
    if (lead < 0x81 || narrow_kana) continue;
    const auto trail = static_cast<unsigned char>(bytes[++i]);
    if (lead < common->first_lead || lead > common->last_lead || trail < common->first_trail) ++rare;
  }
  return rare;
}

}  // namespace

std::optional<int> encoding_fit(std::string_view bytes, std::string_view encoding) {
  const std::optional<std::string> decoded = try_to_utf8(bytes, encoding);
  if (!decoded) return std::nullopt;
  const std::vector<Character> text = characters_of(*decoded);
  int total = -8 * rare_pairs(bytes, encoding);
  for (std::size_t i = 1; i + 1 < text.size(); ++i) total += points(text[i - 1], text[i], text[i + 1]);
  const bool western = std::ranges::count(kWesternPages, encoding) > 0;
  return total - (western ? misspelling_by_word(text) : misspelling(text, kEasternSpellings));
}

}  // namespace stepstore
