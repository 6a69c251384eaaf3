// The digests are of what release 1 gave, through utf8proc 2.8.0. Keys depend on them, so they never change.
#include <utf8proc.h>

#include <array>
#include <catch2/catch.hpp>
#include <random>
#include <string>
#include <utility>

#include "store/base/digest.hpp"
#include "store/base/text.hpp"

namespace stepstore::test {
namespace {

void append_character(std::string& text, std::size_t character) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const utf8proc_ssize_t length =
      utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
  text.append(bytes.begin(), bytes.begin() + length);
}

}  // namespace

TEST_CASE("each character folds as in release 1") {
  std::string text;
  for (std::size_t character = 0; character < 0x30000; ++character) {  // the tables end below this
    if (character >= 0xD800 && character < 0xE000) continue;
    append_character(text, character);
    text += ' ';
  }
  CHECK(to_hex(sha256(fold(text))) == "a290b6e1ff43e869bb82fb7f3995fb8bcea14d93efab2646fcc991eb030fc579");
}

TEST_CASE("letters and marks in any order fold as in release 1") {
  constexpr std::array<std::pair<std::size_t, std::size_t>, 14> kRanges{{
      {0x41, 0x5B},
      {0xC0, 0x180},
      {0x300, 0x370},
      {0x300, 0x310},
      {0x320, 0x346},
      {0x391, 0x3D0},
      {0x9BC, 0x9E0},
      {0x1100, 0x1113},
      {0x1161, 0x1176},
      {0x11A7, 0x11AA},
      {0x1F00, 0x2000},
      {0x3046, 0x309B},
      {0xAC00, 0xAC20},
      {0x11099, 0x110BB},
  }};
  std::minstd_rand random(1);
  std::string text;
  for (int i = 0; i < 100'000; ++i) {
    const std::size_t number = random();
    const auto [first, end] = kRanges[number % kRanges.size()];
    append_character(text, first + number / kRanges.size() % (end - first));
  }
  CHECK(to_hex(sha256(fold(text))) == "d23497bd07619f7658f103797924b344a8fe2e1f185ce276bb861f7a92dd6a41");
}

TEST_CASE("a letter that came after Unicode 15.0 has no case, and broken text folds only in ASCII") {
  CHECK(fold("\U00010D50\uA7CB") == "\U00010D50\uA7CB");
  CHECK(fold("ÄB\xFF") == "Äb\xFF");
}

}  // namespace stepstore::test
