// The pictures of the manual are what the program draws. To draw them again:
//
//     STEPSTORE_REDRAW=1 build/docs_tests "each picture*"

#include <catch2/catch.hpp>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "tests/support/program.hpp"

namespace stepstore::test {
namespace {

TEST_CASE("each picture in the manual is what the program draws") {
  // The timeline has a period, since it would otherwise run to today.
  const auto [picture, script] = GENERATE(table<std::string, std::string>({
      {"docs/timeline.svg", R"(.read fleet.stepstore
         timeline slots on aircraft during 2019-01-01 to 2026-01-01 to "drawn.svg")"},
      {"examples/logger.svg", R"(import "logger.emn";
         add requirement EMC on LOGGER;
         add group POWER on LOGGER with members = (U3, C1, L1), requirement = "EMC";
         confine POWER to SUPPLY;
         add spacing QUIET on LOGGER with reference = U2, dependent = (components of part RES-10K), min = 9 mm;
         waive (violations of component J2) because "the socket passes through the case";
         draw board LOGGER to "drawn.svg")"},
  }));
  const Scratch scratch;
  std::filesystem::copy(project_file("examples"), scratch.directory(),
                        std::filesystem::copy_options::recursive);
  const Outcome outcome = run_shell_line(scratch, "stepstore s.db", script);
  INFO(picture << ": " << outcome.err);
  REQUIRE(outcome.status == 0);
  if (std::getenv("STEPSTORE_REDRAW") != nullptr) {
    std::filesystem::copy_file(scratch.path("drawn.svg"), project_file(picture),
                               std::filesystem::copy_options::overwrite_existing);
  }
  CHECK(contents(project_file(picture)) == contents(scratch.path("drawn.svg")));
}

}  // namespace
}  // namespace stepstore::test
