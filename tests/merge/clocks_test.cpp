#include <catch2/catch.hpp>
#include <string>

#include "store/base/text.hpp"
#include "store/connection.hpp"
#include "store/model/products/products.hpp"
#include "tests/support/fleet.hpp"

namespace stepstore::test {
namespace {

struct Clocks {
  // Adds a part by a clock that is this many days off.
  void add_part_at(const std::string& name, Millis days) {
    Monitor quiet;
    Connection(scratch.path(name), {}, quiet).write("", {}, [&](Writer& writer) {
      add_part(writer, {"P" + std::to_string(days)});
      writer.change().seal({name, now() + days * kMillisPerDay});
    });
  }

  std::string notices_of(const std::string& name, const std::string& statement) {
    std::string notices;
    Store(scratch.path(name), {.on_notice = [&](std::string_view text) { notices += text; }})
        .execute(statement);
    return notices;
  }

  Scratch scratch;
};

TEST_CASE_METHOD(Clocks, "a change that is recorded before its parent, or long after it, earns a notice") {
  add_part_at("behind.db", 3);
  CHECK_THAT(notices_of("behind.db", "add part Q"), Catch::Contains("before the change that it follows"));
  CHECK_THAT(notices_of("behind.db", "add part R"), !Catch::Contains("clock"));
  add_part_at("ahead.db", -3650);
  CHECK_THAT(notices_of("ahead.db", "add part Q"), Catch::Contains("far in the future"));
  add_part_at("sound.db", -30);
  CHECK_THAT(notices_of("sound.db", "add part Q"), !Catch::Contains("clock"));
}

TEST_CASE_METHOD(Clocks, "so does such a change when it is merged") {
  const std::string merge = "merge " + quote(scratch.path("tablet.db"));
  add_part_at("tablet.db", -1);
  CHECK_THAT(notices_of("office.db", merge), !Catch::Contains("clock"));
  add_part_at("tablet.db", -400);
  CHECK_THAT(notices_of("office.db", merge),
             Catch::Contains("\"tablet.db\", which is before the change that it follows"));
  add_part_at("tablet.db", 400);
  add_part_at("tablet.db", 401);
  CHECK_THAT(notices_of("office.db", merge),
             Catch::Contains("in the future by this clock") && Catch::Contains("1 more"));
}

}  // namespace
}  // namespace stepstore::test
