#pragma once

#include <catch2/catch.hpp>
#include <string>

#include "tests/support/program.hpp"

namespace stepstore::test {

// A scratch directory in which s.db holds a small fleet.
class FleetDirectory : public Scratch {
 public:
  FleetDirectory() {
    static const std::string bytes = build();
    write("s.db", bytes);
  }

 private:
  static std::string build() {
    const Scratch scratch;
    const Outcome outcome = run_shell_line(scratch, "stepstore s.db", R"(begin;
      add part JET with category = "aircraft";
      add part FAN with name = "Turbofan", category = "engine";
      add slot LEFT on part JET; add slot RIGHT on part JET;
      add unit N1 of JET; add unit E1 of FAN; add unit E2 of FAN with name = "予備";
      install E1 in N1/LEFT at 2020-01-01 until 2021-01-01;
      install E2 in N1/LEFT at 2021-01-01T06:00;
      add location EU with name = "Europe";
      add location FRA in EU with category = "airport", latitude = 50.03333333, longitude = 8.5;
      add location LIS in EU with category = "airport", latitude = 38.75, longitude = -9.125;
      commit)");
    REQUIRE(outcome.err.empty());
    return contents(scratch.path("s.db"));
  }
};

// The shell, at its prompt.
class Shell : public Terminal {
 public:
  explicit Shell(const Scratch& directory, const std::string& environment = "NO_COLOR=1",
                 unsigned short width = 80)
      : Terminal(directory, "PAGER='head -30' " + environment + " exec stepstore s.db", width) {
    expect("stepstore> ");
  }

  // Returns what is shown from the end of the typed line to the next prompt.
  std::string enter(const std::string& keys, std::string_view prompt = "stepstore> ") {
    type(keys + "\r");
    expect("\n");
    return expect(prompt);
  }
};

}  // namespace stepstore::test
