// Keys are made from folded names, so `fold` must give the same bytes in every release and on every system.
// It therefore uses no library's tables, but its own of Unicode 15.0: a letter that came later has no case
// here. Each character is folded and decomposed, marks are put in their canonical order, and the result is
// composed again.
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <utility>

#include "store/base/text.hpp"

namespace stepstore {
namespace {

struct Expansion {
  char32_t character;
  char32_t first, second = 0, third = 0, fourth = 0;
};

struct Mark {
  char32_t character;
  int combining_class;
};

struct Composition {
  char32_t starter, follower, composed;
};

#include "store/base/fold_tables.inc"

// A Hangul syllable is a number made of its lead, its vowel and its tail.
constexpr char32_t kFirstSyllable = 0xAC00, kFirstLead = 0x1100, kFirstVowel = 0x1161, kNoTail = 0x11A7;
constexpr char32_t kLeads = 19, kVowels = 21, kTails = 28, kSyllables = kLeads * kVowels * kTails;

bool is_among(char32_t character, char32_t first, char32_t count) {
  return character >= first && character < first + count;
}

int combining_class(char32_t character) {
  const Mark* mark = std::ranges::lower_bound(kMarks, character, {}, &Mark::character);
  return mark != std::end(kMarks) && mark->character == character ? mark->combining_class : 0;
}

// A Hangul syllable stays whole, which is how it would end.
void expand(char32_t character, std::u32string& parts) {
  const Expansion* found = std::ranges::lower_bound(kExpansions, character, {}, &Expansion::character);
  if (found == std::end(kExpansions) || found->character != character) return parts.push_back(character);
  for (const char32_t part : {found->first, found->second, found->third, found->fourth}) {
    if (part != 0) parts.push_back(part);
  }
}

void order_marks(std::u32string& text) {
  const auto is_mark = [](char32_t character) { return combining_class(character) != 0; };
  for (auto end = text.begin(); end != text.end();) {
    const auto begin = std::find_if(end, text.end(), is_mark);
    end = std::find_if_not(begin, text.end(), is_mark);
    std::ranges::stable_sort(begin, end, {}, combining_class);
  }
}

// 0 if they do not compose. Unlike Unicode's rule, kNoTail vanishes after a syllable that has no tail.
char32_t composed(char32_t starter, char32_t follower) {
  if (is_among(starter, kFirstLead, kLeads) && is_among(follower, kFirstVowel, kVowels))
    return kFirstSyllable + ((starter - kFirstLead) * kVowels + follower - kFirstVowel) * kTails;
  if (is_among(starter, kFirstSyllable, kSyllables) && (starter - kFirstSyllable) % kTails == 0 &&
      is_among(follower, kNoTail, kTails)) {
    return starter + follower - kNoTail;
  }
  const auto pair_of = [](const Composition& row) { return std::pair(row.starter, row.follower); };
  const std::pair wanted(starter, follower);
  const Composition* found = std::ranges::lower_bound(kCompositions, wanted, {}, pair_of);
  return found != std::end(kCompositions) && pair_of(*found) == wanted ? found->composed : 0;
}

std::u32string compose(const std::u32string& parts) {
  std::u32string text;
  std::size_t starter = std::u32string::npos;
  int blocking_class = -1;  // of the last mark that stayed apart from the starter
  for (const char32_t part : parts) {
    const int own_class = combining_class(part);
    const bool reaches = starter != std::u32string::npos && own_class > blocking_class;
    if (const char32_t whole = reaches ? composed(text[starter], part) : 0; whole != 0) {
      text[starter] = whole;
      continue;
    }
    if (own_class == 0) starter = text.size();
    blocking_class = own_class == 0 ? -1 : own_class;
    text.push_back(part);
  }
  return text;
}

}  // namespace

std::string fold(std::string_view text) {
  std::string lowered = ascii_lower(text);
  if (is_ascii(text)) return lowered;
  std::u32string parts;
  for (std::string_view rest = lowered; !rest.empty();) {
    utf8proc_int32_t character = 0;
    const utf8proc_ssize_t length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(rest.data()),
                                                     std::ssize(rest), &character);
    if (length < 0) return lowered;
    expand(static_cast<char32_t>(character), parts);
    rest.remove_prefix(static_cast<std::size_t>(length));
  }
  order_marks(parts);
  std::string folded;
  for (const char32_t character : compose(parts)) {
    std::array<utf8proc_uint8_t, 4> bytes{};
    const utf8proc_ssize_t length =
        utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
    folded.append(bytes.begin(), bytes.begin() + length);
  }
  return folded;
}

}  // namespace stepstore
