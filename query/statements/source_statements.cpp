#include <algorithm>

#include "query/arguments/call.hpp"
#include "query/statements/caveats.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"
#include "store/model/products/assemblies.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore {
namespace {

void export_kept_file(Call& call) {
  export_source(call.db(), call.thing("source"), call.text("file"), call.overwrite(), call.monitor());
}

std::optional<AssembledVersion> version_to_bill(Call& call, Key part) {
  const std::vector<AssembledVersion> versions = assembled_versions(call.db(), part);
  const Text wanted = call.optional_text("id");
  std::vector<std::string> ids;
  for (const AssembledVersion& version : versions) {
    if (version.id == wanted) return version;
    ids.push_back(quote(version.id));
  }
  if (!wanted && versions.size() < 2)
    return versions.empty() ? std::nullopt : std::optional(versions.front());
  throw Error(ErrorCode::name,
              wanted ? fmt::format("no version {} of the part has children", quote(*wanted))
                     : "several versions of the part have children",
              ids.empty() ? "" : "end the statement with version and one of " + join(ids, ", "),
              call.span("assembly"));
}

Answer bill(Call& call) {
  Database& db = call.db();
  const Key assembly = call.thing("assembly");
  const std::optional<AssembledVersion> version = version_to_bill(call, assembly);
  const std::vector<BillLine> lines = version ? bill_of_materials(db, version->key) : std::vector<BillLine>();
  if (version && version->views > 1)
    call.report(
        fmt::format("{} views of this version have children, and the bill adds them up", version->views));

  note_caveats(call, assembly, lines);

  std::vector<Row> rows;
  for (const BillLine& line : lines) {
    Rows part = db.query("SELECT id, name FROM product WHERE key = ?1", {line.part});
    part.next();
    rows.push_back(
        {part.text(0), part.is_null(1) ? Value() : part.text(1), line.quantity, std::int64_t{line.level}});
  }
  std::ranges::stable_sort(
      rows, {}, [](const Row& row) -> const std::string& { return std::get<std::string>(row[0]); });
  return answer_of(
      Shape::table,
      {{"part", Type::text}, {"name", Type::text}, {"quantity", Type::real}, {"level", Type::integer}},
      std::move(rows));
}

}  // namespace

std::vector<StatementForm> source_statements() {
  return {
      {"export source <source> to <file> [overwrite]", Effect::exports, export_kept_file,
       "gives an imported file back, byte for byte",
       R"(import "trolley.stp"; export source "trolley.stp" to "copy.stp")"},
      {"bom of part <assembly:part> [version <id:text>]", Effect::reads, bill,
       "lists an assembly's bill of materials, with total quantities",
       R"(import "trolley.stp"; bom of part TROLLEY)"},
  };
}

}  // namespace stepstore
