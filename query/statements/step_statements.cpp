#include <algorithm>
#include <array>

#include "exchange/step/export.hpp"
#include "exchange/step/import.hpp"
#include "query/arguments/call.hpp"
#include "query/statements/board_imports.hpp"
#include "query/statements/forms.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr auto kOtherEndings = std::to_array<std::string_view>(
    {".emn", ".emp", ".idf", ".kicad_pcb", ".csv", ".xlsx", ".json", ".svg", ".db"});

// Returns a summary.
std::string import_by_content(Call& call, const std::string& path) {
  const Text encoding = call.optional_text("code");
  const bool has_step_options = call.has("follow") || call.fields().has("contains");
  if (const Text summary = has_step_options ? std::nullopt : import_if_board(call, path)) return *summary;
  if (part21::is_part21_file(path)) {
    if (call.fields().has("library") || call.fields().has("board"))
      fail_at(
          call.span("fields"), ErrorCode::invalid,
          "only an IDF board has a library, and only an IDF or KiCad file can be a new layout of a board");
    return part21::import_file(
        call.writer(), path,
        {call.has("skip"), call.has("keep"), encoding, call.has("follow"), call.fields().texts("contains")});
  }
  if (has_step_options)
    fail(ErrorCode::invalid, "{} is no STEP file, so it has no references or links", quote(path));
  throw Error(ErrorCode::format,
              fmt::format("{} is not a Part 21 file or an IDF board or a KiCad board: it does not begin with "
                          "ISO-10303-21; or .HEADER or (kicad_pcb",
                          quote(path)),
              R"(for a spreadsheet say what it holds, as in: import units from "FILE")");
}

void import_file(Call& call) {
  const std::string path = call.text("file");
  if (!call.has("dry")) {
    const auto count_sources = [&] { return call.db().integer("SELECT count(*) FROM source"); };
    const auto before = count_sources();
    const std::string summary = import_by_content(call, path);
    const bool is_new_file = count_sources() != before;
    return is_new_file ? call.confirm(summary) : call.report(summary);
  }
  const Writer::Savepoint never_released(call.writer());
  const std::string summary = import_by_content(call, path);
  call.writer().enforcer().enforce(OnBreach::refuse);
  call.report(summary + "; this was a dry run, and nothing changed");
}

void export_tables(Call& call) {
  const std::string name = ascii_lower(call.text("file"));
  if (std::ranges::any_of(kOtherEndings, [&](std::string_view ending) { return name.ends_with(ending); }))
    call.report(fmt::format("export writes STEP, whatever the name {} suggests", quote(call.text("file"))));
  call.report(part21::export_file(call.db(), call.has("arm") ? part21::Model::arm : part21::Model::mim,
                                  call.text("file"), call.overwrite(), call.monitor()));
}

}  // namespace

std::vector<StatementForm> step_statements() {
  return {
      {"import <file> {with <fields> | dry run | follow references | keep conflicts | skip errors | encoding "
       "<code:text>}",
       Effect::writes,
       import_file,
       "loads a STEP file, or an IDF or KiCad board, and keeps it as a source",
       R"(import "trolley.stp")",
       {"library", "board", "contains"}},
      {"export <file> [as (mim | arm)] [overwrite]", Effect::exports, export_tables,
       "writes the store as a STEP file", R"(export "fleet.stp" as arm)"},
  };
}

}  // namespace stepstore
