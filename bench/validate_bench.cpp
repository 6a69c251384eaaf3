// Published schemas, and a real file. The project keeps neither: STEPSTORE_SCHEMAS names a folder with the
// schemas of docs/reference/validating.md, and the file is in ../shared.

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

#include "bench/harness.hpp"
#include "exchange/express/validate.hpp"
#include "store/base/files.hpp"

namespace stepstore::bench {
namespace {

constexpr int kRuns = 3;
constexpr const char* kLargestFile = "../shared/corpus/step/ap210e2_cable_db.stp";

// Empty if there is none.
std::string published_schema(std::string_view name) {
  if (const char* folder = std::getenv("STEPSTORE_SCHEMAS")) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      if (entry.path().filename() == name) return entry.path().string();
    }
  }
  fmt::print(stderr, "skipped: STEPSTORE_SCHEMAS names no folder with {}\n", name);
  return "";
}

void time_reading() {
  const std::string path = published_schema("242_n8324_mim_lf.exp");
  if (path.empty()) return;
  std::size_t entities = 0;
  const double taken =
      median_seconds(kRuns, [&] { entities = express::read_schema_file(path)->entities.size(); });
  report_at_most("read the schema of AP242", taken, 1, "s",
                 fmt::format("{:.1f} MB, {} entities", file_megabytes(path), entities));
}

void time_validating() {
  const std::string path = published_schema("ap210e2_v1_40_mim_lf.exp");
  if (!file_exists(kLargestFile)) return fmt::print(stderr, "skipped: there is no {}\n", kLargestFile);
  if (path.empty()) return;
  Monitor monitor;
  express::Validation validation;
  const double taken = median_seconds(kRuns, [&] {
    validation = express::validate_file(kLargestFile, *express::read_schema_file(path), monitor);
  });
  report_at_most("validate a real board against AP210", taken, 10, "s",
                 fmt::format("{:.1f} MB, {} instances, {} findings; with reading the schema",
                             file_megabytes(kLargestFile), validation.instances, validation.findings.size()));
}

}  // namespace

void run(const Setting& /*setting*/) {
  time_reading();
  time_validating();
}

}  // namespace stepstore::bench
