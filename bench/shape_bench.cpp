// Ten times the size must cost at most thirteen times, whatever shape the data grows in.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bench/harness.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"

namespace stepstore::bench {
namespace {

constexpr std::size_t kSmallSize = 300;
constexpr int kRuns = 3;

// In a script, a line that begins with * is repeated for each {i} below the size, and one that begins with +
// likewise but joined by commas. {day} and {next_day} are i and i + 1 days after the start of 2000.
// PEER is the store that has had `setup`.
struct Growth {
  std::string_view work;
  std::string_view setup;
  std::string_view timed;
  std::size_t size = kSmallSize;
  bool on_empty_store = false;
};

constexpr std::string_view kSlotsOfOneHost = "begin; add unit H;\n*add slot S{i} on unit H;\ncommit";
constexpr std::string_view kOneSlot = R"(begin; add part P; add unit H; add slot S on unit H; add unit U of P;
*add unit U{i} of P;
commit)";
constexpr std::string_view kStaysInOneSlot = R"(begin; add part P; add unit H; add slot S on unit H;
*add unit U{i} of P; install U{i} in H/S at {day} until {next_day}; record H with hours = {i} at {day};
commit)";
constexpr std::string_view kLifeOfOneUnit = R"(begin; add part P; add task T on part P with hours = 10;
add unit U of P; add unit H; add slot S on unit H;
*install U in H/S at {day} until {next_day}; record H with hours = {i} at {day}; perform T on U at {day};
commit)";
constexpr std::string_view kOnePlace =
    "begin; add location L;\n*add unit U{i}; move U{i} to L at {day};\ncommit";
constexpr std::string_view kSmallChanges = "add unit U;\n*update unit U with name = 'N{i}';";
constexpr std::string_view kNewParts = "*add part P{i};";

constexpr std::array kGrowths{
    Growth{"add slots to one host", "add unit H", "begin;\n*add slot S{i} on unit H;\ncommit"},
    Growth{"check one host's slots", kSlotsOfOneHost, "check"},
    Growth{"merge one host's slots", kSlotsOfOneHost, "merge PEER", kSmallSize, true},
    Growth{"install in one slot", kOneSlot,
           "begin;\n*install U{i} in H/S at {day} until {next_day};\ncommit"},
    Growth{"install one unit", kOneSlot, "begin;\n*install U in H/S at {day} until {next_day};\ncommit"},
    Growth{"install and remove in one slot", kOneSlot,
           "begin;\n*install U{i} in H/S at {day}; remove U{i} at {next_day};\ncommit"},
    Growth{"install and remove one unit", kOneSlot,
           "begin;\n*install U in H/S at {day}; remove U at {next_day};\ncommit"},
    Growth{"install one unit that has a task", kOneSlot,
           "begin; add task T on part P with hours = 10;\n"
           "*record H with hours = {i} at {day}; install U in H/S at {day} until {next_day};\ncommit"},
    Growth{"install in each of one host's slots", kSlotsOfOneHost,
           "begin;\n*add unit U{i}; install U{i} in H/S{i};\ncommit"},
    Growth{"plan in one slot", kOneSlot, "begin;\n*plan U in H/S at {day} until {next_day};\ncommit"},
    Growth{"add slots to one part", "add part P; add unit U of P",
           "begin;\n*add slot S{i} on part P;\ncommit"},
    Growth{"add a task to each unit", kOneSlot, "begin;\n*add task T on unit U{i} with days = 9;\ncommit"},
    Growth{"reset one meter", "add unit U",
           "begin;\n*record U with hours = 5 at {day}; reset U with hours = 0 at {day};\ncommit"},
    Growth{"record on one meter", "add unit U", "begin;\n*record U with hours = {i} at {day};\ncommit"},
    Growth{"move one unit", "add unit U; add location L", "begin;\n*move U to L at {day};\ncommit"},
    Growth{"mark one unit", "add unit U", "begin;\n*mark U as 'S{i}' at {day};\ncommit"},
    Growth{"perform one task", "add unit U; add task T on unit U with days = 9",
           "begin;\n*perform T on U at {day};\ncommit"},
    Growth{"set one property", "add property p; begin;\n*add unit U{i};\ncommit",
           "begin;\n*update unit U{i} with p = 'V{i}';\ncommit"},
    Growth{"add children to one location", "add location L", "begin;\n*add location L{i} in L;\ncommit"},
    Growth{"used over one slot's stays", kStaysInOneSlot, "history slot H/S select unit, used(hours)"},
    Growth{"check one slot's stays", kStaysInOneSlot, "check"},
    Growth{"merge one slot's stays", kStaysInOneSlot, "merge PEER", kSmallSize, true},
    Growth{"total at one unit's jobs", kLifeOfOneUnit, "jobs select total(hours)"},
    Growth{"one unit's logbook", kLifeOfOneUnit, "logbook unit U"},
    Growth{"one host's logbook", kLifeOfOneUnit, "logbook unit H"},
    Growth{"units in one location", kOnePlace, "units in location L"},
    Growth{"a long list of ids", kOnePlace, "units where id in (\n+'U{i}'\n)"},
    Growth{"edit one row", "add unit U", "*update unit U with name = 'N{i}';"},
    Growth{"check one row's edits", kSmallChanges, "check"},
    Growth{"merge one row's edits", kSmallChanges, "merge PEER", kSmallSize, true},
    Growth{"list one row's edits", kSmallChanges, "edits of unit U"},
    Growth{"list a deleted row's edits", kSmallChanges, "delete unit U; edits of unit U"},
    Growth{"check a journal of small changes", kNewParts, "check", 10'000},
    Growth{"merge a journal of small changes", kNewParts, "merge PEER", 10'000, true},
};

std::string script_of(std::string_view pattern, std::size_t size) {
  const Millis start = parse_instant("2000-01-01").value();
  const auto day = [&](std::size_t i) {
    return format_instant(start + static_cast<Millis>(i) * kMillisPerDay);
  };
  std::string script;
  for (const std::string_view line : split(pattern, '\n')) {
    if (!line.starts_with('*') && !line.starts_with('+')) {
      script.append(line).append("\n");
      continue;
    }
    for (std::size_t i = 0; i < size; ++i) {
      script += i > 0 && line.starts_with('+') ? "," : "";
      script += fmt::format(fmt::runtime(line.substr(1)), fmt::arg("i", i), fmt::arg("day", day(i)),
                            fmt::arg("next_day", day(i + 1)));
      script += '\n';
    }
  }
  return script;
}

// One store is made for each setup and size, and copied for each run.
std::string prepared_store(const Setting& setting, std::string_view setup, std::size_t size) {
  std::string path =
      setting.path(fmt::format("shape-{:x}-{}.db", std::hash<std::string_view>()(setup), size));
  if (file_megabytes(path) == 0) run_quickly(path, script_of(setup, size));
  return path;
}

double cost_of(const Setting& setting, const Growth& growth, std::size_t size) {
  const std::string prepared = prepared_store(setting, growth.setup, size);
  const std::string script = replace_all(script_of(growth.timed, size), "PEER", quote(prepared));
  std::vector<double> times;
  for (int run = 0; run < kRuns; ++run) {
    Store store(growth.on_empty_store ? setting.fresh_path("shape.db") : setting.copy(prepared, "shape.db"));
    times.push_back(seconds([&] {
      for (Result rows = store.execute(script); rows.next();) {
      }
    }));
  }
  return median(times);
}

}  // namespace

void run(const Setting& setting) {
  for (const Growth& growth : kGrowths) {
    const std::size_t size = growth.size == kSmallSize ? kSmallSize : setting.scaled(growth.size);
    const double small = cost_of(setting, growth, size);
    const double large = cost_of(setting, growth, 10 * size);
    report_at_most(fmt::format("Ten times the size: {}", growth.work), large / small, 13, "×",
                   fmt::format("{} for {}, against {}", duration(large), 10 * size, duration(small)));
  }
}

}  // namespace stepstore::bench
