// The import of the fleet log, beside sqlite3 loading the same file into one table with two indexes.

#include <fmt/format.h>

#include <algorithm>

#include "bench/fleet.hpp"

namespace stepstore::bench {
namespace {

constexpr int kRuns = 3;

struct Timing {
  std::vector<double> seconds;
  double peak_megabytes = 0;

  void add(ProcessCost cost) {
    seconds.push_back(cost.seconds);
    peak_megabytes = std::max(peak_megabytes, cost.peak_megabytes);
  }
};

// The smallest plain form of the log: the same table and indexes, with dates as whole seconds.
double compact_flat_megabytes(const Setting& setting, std::size_t stays) {
  const std::string path = setting.fresh_path("compact.db");
  run_process({"sqlite3", path, fmt::format("ATTACH '{}' AS flat", flat_store(setting, stays)),
               R"(CREATE TABLE log AS SELECT unit, part, host, slot, unixepoch("from") AS "from",
                                             unixepoch("to") AS "to" FROM flat.log)",
               R"(CREATE INDEX by_slot ON log (host, slot, "from"))",
               R"(CREATE INDEX by_unit ON log (unit, "from"))"});
  return file_megabytes(path);
}

}  // namespace

void run(const Setting& setting) {
  const std::size_t stays = setting.scaled(kFleetStays);
  Timing flat;
  Timing whole;
  Timing tenth;
  for (int i = 0; i < kRuns; ++i) {
    flat.add(load_flat_table(setting, stays));
    whole.add(import_fleet_log(setting, stays));
    tenth.add(import_fleet_log(setting, stays / 10));
  }
  const double time = median(whole.seconds);
  report_at_most(
      "Import of the fleet log", time / median(flat.seconds), 2.5, "×",
      fmt::format("{} stays in {}; sqlite3 {}", stays, duration(time), duration(median(flat.seconds))));
  report_at_most("Memory of that import", whole.peak_megabytes, 300, "MB",
                 fmt::format("sqlite3 {:.0f} MB", flat.peak_megabytes));
  report_at_most("Ten times the rows", time / median(tenth.seconds), 12, "×",
                 fmt::format("{} stays in {}", stays / 10, duration(median(tenth.seconds))));

  const double size = file_megabytes(fleet_store(setting, stays));
  const double flat_size = compact_flat_megabytes(setting, stays);
  report(
      "Size of the store", size / flat_size, "×",
      fmt::format("{:.0f} MB with its journal; a flat table with integer dates {:.0f} MB", size, flat_size));
}

}  // namespace stepstore::bench
