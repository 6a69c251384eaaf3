#include <catch2/catch.hpp>
#include <limits>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/files.hpp"
#include "store/base/quantity.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {

using Catch::Contains;

TEST_CASE("instants are read in UTC and kept to the millisecond") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"2024-02-29", "2024-02-29T00:00:00Z"},
      {"2022-06-01T01:59:59+02:00", "2022-05-31T23:59:59Z"},
      {"1969-12-31 23:59:59.9999-0030", "1970-01-01T00:29:59.999Z"},
      {"0001-01-01T10:30", "0001-01-01T10:30:00Z"},
      {"2023-02-29", "none"},
      {"2024-1-01", "none"},
      {"2024-01-01T24:00", "none"},
      {"2024-01-01x", "none"},
  }));
  const std::optional<Millis> instant = parse_instant(text);
  CHECK((instant ? format_instant(*instant) : "none") == expected);
}

TEST_CASE("an instant that no calendar holds is not written as a date") {
  CHECK(format_instant(std::numeric_limits<Millis>::min()) == "-9223372036854775808 ms from 1970");
}

TEST_CASE("a year, a month and a day are periods") {
  CHECK(describe(parse_calendar_period("2021").value()) == "from 2021-01-01 to 2022-01-01");
  CHECK(describe(parse_calendar_period("2021-12").value()) == "from 2021-12-01 to 2022-01-01");
  CHECK(describe(parse_calendar_period("2020-02-29").value()) == "from 2020-02-29 to 2020-03-01");
  CHECK_FALSE(parse_calendar_period("2021-00"));
}

TEST_CASE("text folds, quotes and prints safely") {
  CHECK(fold("АНГАР Straße") == "ангар strasse");
  CHECK(quote_name("Å/ENG-1") == "Å/ENG-1");
  CHECK(quote_name("a--b") == "\"a--b\"");
  CHECK(quote_name("5\" pipe") == "\"5\"\" pipe\"");
  CHECK(printable("a\x1B[2J\n\xFF") == "a\\x1B[2J\\n\\xFF");
  CHECK(counted(2, "battery") == "2 batteries");
}

TEST_CASE("quantities convert within a dimension only") {
  CHECK(Quantity{0.5, "in"}.in("mm", "height") == 12.7);
  CHECK(error_of([] {
          return Quantity{3, "m"}.in("deg", "latitude");
        }) == "latitude is an angle, but 3 m is a length");
}

TEST_CASE("a mistyped word finds its nearest") {
  CHECK(suggest("engins", {"engines", "units"}) == "did you mean engines?");
  CHECK(suggest("zebra", {"engines", "units"}) == "use engines or units");
  Suggestions nearest("unts");
  for (const char* spelling : {"unit", "units"}) nearest.consider(spelling, "units");
  CHECK(nearest.hint() == "did you mean units?");
}

TEST_CASE("an error underlines its place in terminal columns") {
  const Error error(ErrorCode::name, "no such word", "try another", Span{10, 13});
  CHECK(error.render("a;\n零件 bad c") == "no such word\n 2 | 零件 bad c\n   |      ^^^\nhint: try another");
}

TEST_CASE("digests match their published vectors") {
  CHECK(to_hex(sha256("abc")).starts_with("ba7816bf8f01cfea"));
  Digest digest(Digest::Algorithm::sha512);
  digest.add("abc");
  CHECK(to_hex(digest.finish()).starts_with("ddaf35a193617aba"));
}

TEST_CASE("a damaged or oversized frame is refused") {
  std::string frame = compress(std::string(1000, 'x'));
  CHECK(decompress(frame, 1000).size() == 1000);
  CHECK_THAT(error_of([&] { decompress(frame, 999); }), Contains("damaged"));
  frame.back() ^= 1;
  CHECK_THAT(error_of([&] { decompress(frame, 1000); }), Contains("damaged"));
}

TEST_CASE("an output file appears only when committed") {
  const Scratch scratch;
  const std::string path = scratch.write("a", "old");
  CHECK_THAT(error_of([&] { OutputFile(path, Overwrite::no).commit(); }), Contains("overwrite"));
  OutputFile(path, Overwrite::yes).write("dropped");
  CHECK(contents(path) == "old");
  OutputFile file(path, Overwrite::yes);
  file.write("new");
  file.commit();
  CHECK(contents(path) == "new");
}

}  // namespace stepstore::test
