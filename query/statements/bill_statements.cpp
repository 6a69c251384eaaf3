#include <algorithm>
#include <map>
#include <tuple>

#include "query/arguments/call.hpp"
#include "query/statements/caveats.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/products/assemblies.hpp"
#include "store/model/products/module.hpp"

namespace stepstore {
namespace {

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

struct NamedLine {
  BillLine line;
  std::string id;
  Text name;
  std::string version;
};

std::vector<NamedLine> named_lines(Database& db, const std::vector<BillLine>& lines) {
  std::vector<NamedLine> named;
  named.reserve(lines.size());
  for (const BillLine& line : lines) {
    Rows row = db.query(R"(SELECT p.id, p.name, v.id FROM product_definition_formation AS v
                           CROSS JOIN product AS p ON p.key = v.of_product WHERE v.key = ?1)",
                        {line.version});
    row.next();
    named.push_back({line, row.text(0), row.optional_text(1), row.text(2)});
  }
  std::ranges::stable_sort(
      named, {}, [](const NamedLine& each) { return std::tie(each.id, each.line.part, each.version); });
  return named;
}

// The id, and whatever else it takes to tell the line from those that have the same id and name.
std::string telling_id(const NamedLine& own, const std::vector<const BillLine*>& alike) {
  const BillLine& line = own.line;
  const auto any = [&](auto differs) { return std::ranges::any_of(alike, differs); };
  std::string id = own.id;
  if (any([&](const BillLine* other) { return other->part != line.part; })) id += '#' + format_key(line.part);
  if (any([&](const BillLine* other) { return other->part == line.part && other->version != line.version; }))
    id += fmt::format(" (version {})", quote_name(own.version));
  if (line.unit &&
      any([&](const BillLine* other) { return other->version == line.version && other->unit != line.unit; }))
    id += fmt::format(" (in {})", *line.unit);
  return id;
}

void note_measures(Call& call, const std::vector<NamedLine>& lines) {
  std::vector<std::string> measured;
  for (const NamedLine& each : lines) {
    if (each.line.unit)
      measured.push_back(fmt::format("{} is in {}", quote_name(each.id), printable(*each.line.unit)));
  }
  if (!measured.empty())
    call.report(fmt::format("the quantity of {}; end the statement with in full to get the units as a column",
                            join(measured, ", that of ")));
}

void note_substitutes(Call& call, const std::vector<Key>& substitutes) {
  std::vector<std::string> names;
  names.reserve(substitutes.size());
  for (const Key part : substitutes) names.push_back(unique_name(call.db(), part_naming(), part));
  if (!names.empty())
    call.report(fmt::format("the bill leaves out what is only a substitute for another child: {}",
                            join(names, ", ")));
}

Value value_of(const Text& text) { return text ? Value(*text) : Value(); }

Answer list_bill(Call& call) {
  Database& db = call.db();
  const Key assembly = call.thing("assembly");
  const std::optional<AssembledVersion> version = version_to_bill(call, assembly);
  const Bill bill = version ? bill_of_materials(db, version->key) : Bill();
  if (version && version->views > 1)
    call.report(
        fmt::format("{} views of this version have children, and the bill adds them up", version->views));
  note_caveats(call, assembly, bill.lines);
  note_substitutes(call, bill.substitutes);

  const bool in_full = call.has("full");
  const std::vector<NamedLine> lines = named_lines(db, bill.lines);
  if (!in_full) note_measures(call, lines);
  std::map<std::pair<std::string, Text>, std::vector<const BillLine*>> alike;
  for (const NamedLine& each : lines) alike[{each.id, each.name}].push_back(&each.line);
  std::vector<Row> rows;
  rows.reserve(lines.size());
  for (const NamedLine& each : lines) {
    Row& row = rows.emplace_back(Row{in_full ? each.id : telling_id(each, alike[{each.id, each.name}]),
                                     value_of(each.name), each.line.quantity, std::int64_t{each.line.level}});
    if (in_full)
      row.insert(row.end(), {each.version.empty() ? Value() : each.version, value_of(each.line.unit),
                             unique_name(db, part_naming(), each.line.part)});
  }
  std::vector<Column> columns{
      {"part", Type::text}, {"name", Type::text}, {"quantity", Type::real}, {"level", Type::integer}};
  if (in_full)
    columns.insert(columns.end(),
                   {{"version", Type::text}, {"quantity_unit", Type::text}, {"unique_name", Type::text}});
  return answer_of(Shape::table, std::move(columns), std::move(rows));
}

}  // namespace

std::vector<StatementForm> bill_statements() {
  return {
      {"bom of part <assembly:part> [version <id:text>] [in full]", Effect::reads, list_bill,
       "lists an assembly's bill of materials, with total quantities",
       R"(import "trolley.stp"; bom of part TROLLEY)"},
  };
}

}  // namespace stepstore
