// The import of the fleet log, beside sqlite3 loading the same file into one table with two indexes.

#include <fmt/format.h>

#include <algorithm>

#include "bench/fleet.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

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

ProcessCost import_log(const Setting& setting, std::size_t stays) {
  const std::string store = setting.fresh_path(file_name(fleet_store_path(setting, stays)));
  return run_process({program(), store, fleet_import_statement(fleet_log(setting, stays))});
}

ProcessCost load_flat(const Setting& setting, std::size_t stays) {
  return run_process({"sqlite3", setting.fresh_path("flat.db"), "PRAGMA cache_size = -65536",
                      fmt::format(".import --csv {} log", quote(fleet_log(setting, stays))),
                      R"(CREATE INDEX by_slot ON log (host, slot, "from"))",
                      R"(CREATE INDEX by_unit ON log (unit, "from"))"});
}

}  // namespace

void run(const Setting& setting) {
  const std::size_t stays = setting.scaled(kFleetStays);
  Timing flat;
  Timing whole;
  Timing tenth;
  for (int i = 0; i < kRuns; ++i) {
    flat.add(load_flat(setting, stays));
    whole.add(import_log(setting, stays));
    tenth.add(import_log(setting, stays / 10));
  }
  const double time = median(whole.seconds);
  report_at_most(
      "Import of the fleet log", time / median(flat.seconds), 5, "×",
      fmt::format("{} stays in {}; sqlite3 {}", stays, duration(time), duration(median(flat.seconds))));
  report_at_most("Memory of that import", whole.peak_megabytes, 300, "MB",
                 fmt::format("sqlite3 {:.0f} MB", flat.peak_megabytes));
  report_at_most("Ten times the rows", time / median(tenth.seconds), 12, "×",
                 fmt::format("{} stays in {}", stays / 10, duration(median(tenth.seconds))));

  const double size = file_megabytes(fleet_store_path(setting, stays));
  const double flat_size = file_megabytes(setting.path("flat.db"));
  report("Size of the store", size / flat_size, "×",
         fmt::format("{:.0f} MB with its journal; the flat table {:.0f} MB", size, flat_size));
}

}  // namespace stepstore::bench
