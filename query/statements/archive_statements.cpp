#include "exchange/archive/archive.hpp"
#include "query/arguments/call.hpp"
#include "query/sql/answer.hpp"
#include "query/statements/comparison.hpp"
#include "query/statements/forms.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

void refuse_in_group(Call& call, std::string_view verb) {
  if (!call.context().connection().in_group()) return;
  throw Error(ErrorCode::invalid, fmt::format("{} cannot be part of a group", verb),
              "commit or rollback first");
}

void write_bag(Call& call) {
  refuse_in_group(call, "archive");
  Database& db = call.db();
  const std::vector<std::string> schemas = call.fields().texts("schemas");
  const std::string done = blame(call.span("dir"), [&] {
    return archive::write_archive(db, call.text("dir"), schemas, call.overwrite(), call.monitor());
  });
  if (db.exists("SELECT 1 FROM conflict")) return call.report(done);
  call.confirm(done);
}

Answer verify_bag(Call& call) {
  const auto compare = [&](const std::string& archived, const std::string& imported) {
    return compare_answers(archived, imported, call.monitor());
  };
  const std::string bag = call.text("dir");
  archive::Verdict verdict =
      blame(call.span("dir"), [&] { return archive::verify_archive(bag, compare, call.monitor()); });
  std::vector<Row> rows;
  rows.reserve(verdict.findings.size());
  for (Finding& finding : verdict.findings)
    rows.push_back({std::move(finding.rule), std::move(finding.message)});
  for (std::string& notice : verdict.notices) call.report(std::move(notice));
  if (verdict.obstacles > 0) {
    call.report(
        fmt::format("the Part 21 file is what the store exports, but an import of it differs: the store has "
                    "{} that no import keeps",
                    counted(verdict.obstacles, "conflict")));
  } else if (rows.empty() && verdict.too_large) {
    call.report(
        quote(bag) +
        " is whole, and its Part 21 file is what its store exports; a file so large is not imported as well");
  } else if (rows.empty()) {
    call.confirm(quote(bag) + " is whole, and its Part 21 file agrees with its store");
  }
  return answer_of(Shape::findings, {{"rule", Type::text}, {"message", Type::text}}, std::move(rows));
}

void restore_bag(Call& call) {
  refuse_in_group(call, "restore");
  const std::size_t changes =
      blame(call.span("dir"), [&] { return archive::restore_archive(call.writer(), call.text("dir")); });
  call.confirm("restored " + counted(changes, "change"));
}

}  // namespace

std::vector<StatementForm> archive_statements() {
  return {
      {"archive <dir:file> {with <fields> | overwrite}",
       Effect::exports,
       write_bag,
       "writes the whole store as a BagIt bag that can be read without this program, with any EXPRESS "
       "schemas that verify should then use",
       R"(archive "fleet-2025")",
       {"schemas"}},
      {"verify <dir:file>", Effect::exports, verify_bag,
       "lists all that is wrong with such an archive; needs no store",
       R"(archive "checked"; verify "checked")"},
      {"restore <dir:file>", Effect::writes, restore_bag, "makes a new store from an archive",
       R"(restore "fleet-2025")"},
  };
}

}  // namespace stepstore
