// Work on the whole fleet store, beside the import that made it.
#include <fmt/format.h>

#include <filesystem>

#include "bench/fleet.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/database.hpp"

namespace stepstore::bench {
namespace {

ProcessCost verify_archive_of(const Setting& setting, std::size_t stays) {
  const std::string bag = setting.path("fleet-bag");
  run_process({program(), fleet_store(setting, stays), fmt::format("archive {} overwrite", quote(bag))});
  const ProcessCost cost = run_process({program(), setting.fresh_path("none.db"), "verify " + quote(bag)});
  std::filesystem::remove_all(bag);
  return cost;
}

}  // namespace

void run(const Setting& setting) {
  const std::size_t stays = setting.scaled(kFleetStays);
  const std::string fleet = fleet_store(setting, stays);
  const double import = fleet_import_seconds(setting, stays);

  const ProcessCost check = run_process({program(), fleet, "check"});
  report_at_most("check, against the import", check.seconds / import, 1, "×",
                 fmt::format("{} and {:.0f} MB", duration(check.seconds), check.peak_megabytes));
  report_at_most("overview",
                 median_seconds(3,
                                [&] {
                                  run_process({program(), fleet, "overview"});
                                }),
                 0.5, "s", "whole process");

  const std::string undone = setting.copy(fleet, "undone.db");
  const ProcessCost undo = run_process({program(), undone, "undo (changes)"});
  if (Database(undone, {}).exists("SELECT 1 FROM product"))
    fail(ErrorCode::internal, "the undo left products");
  report_at_most("Undo of the import, against the import", undo.seconds / import, 2, "×",
                 fmt::format("{} and {:.0f} MB", duration(undo.seconds), undo.peak_megabytes));
  std::filesystem::remove(undone);

  const ProcessCost tenth = verify_archive_of(setting, stays / 10);
  const ProcessCost whole = verify_archive_of(setting, stays);
  report_at_most("Memory of verify, against a tenth of the store",
                 whole.peak_megabytes / tenth.peak_megabytes, 2, "×",
                 fmt::format("{:.0f} MB and {}, against {:.0f} MB and {}", whole.peak_megabytes,
                             duration(whole.seconds), tenth.peak_megabytes, duration(tenth.seconds)));
}

}  // namespace stepstore::bench
