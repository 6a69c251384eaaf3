#include "store/model/documents/module.hpp"

#include <string>

#include "store/base/fail.hpp"
#include "store/core/describe.hpp"
#include "store/journal/kept_files.hpp"
#include "store/model/documents/documents.hpp"
#include "store/model/products/module.hpp"

namespace stepstore {
namespace {

void check_documents(Database& db, Monitor& monitor, Findings& findings) {
  Rows rows = db.query(R"(SELECT key, f.sha256, bytes FROM document_file AS f CROSS JOIN document USING (key)
                          ORDER BY name, key)");
  while (rows.next()) {
    std::string fault = "its kept bytes do not match their SHA-256";
    try {
      if (read_kept_bytes(db, rows.text(1), rows.integer(2), monitor, [](std::string_view) {})) continue;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::format) throw;
      fault = error.what();
    }
    findings.push_back(
        {"document", fmt::format("{}: {}", describe_row(db, {kDocuments, rows.integer(0)}), fault)});
  }
}

}  // namespace

const Naming& document_naming() {
  constexpr std::string_view kNamed = R"(
      SELECT n.key, n.id FROM (SELECT key, name AS id, name_folded AS id_folded FROM document) AS n WHERE true)";
  static const std::string of_product =
      std::string(kNamed) +
      " AND n.key IN (SELECT assigned_document FROM applied_document_reference WHERE product = ?2)";
  constexpr std::string_view kUnits = R"(
      SELECT p.key FROM applied_document_reference AS a CROSS JOIN product AS p ON p.key = a.product
      WHERE assigned_document = ?1 AND p.kind = 'unit')";
  static const Naming naming{"document",
                             kNamed,
                             "SELECT name FROM document WHERE key = ?1",
                             Naming::Match::id,
                             {{&unit_naming(), of_product, kUnits}}};
  return naming;
}

Module documents_module() {
  return {
      .tables =
          {{.name = kDocuments,
            .descriptions = {{"document <name>", "name"}},
            .aliases = {{"kind", "category"}},
            .renames = Renames::by_any_update,
            .identity = {"name", "id", "sha256"}},
           {.name = kDocumentFiles,
            .descriptions = {{"document <name>", "(SELECT name FROM document WHERE key = t.key)"}},
            .kept_file = "sha256"},
           {.name = kAttachments,
            .descriptions = {{"the attachment of <name> to <item>",
                              R"((SELECT name FROM document WHERE key = assigned_document),
                       coalesce(product, slot, stay, move, location, job))"}},
            .identity = {"assigned_document", "product", "slot", "stay", "move", "location", "job"},
            .key_recipes =
                {{R"(SELECT 'attachment', coalesce(product, slot, stay, move, location, job), assigned_document
                                      FROM applied_document_reference WHERE key = ?1)",
                  kBitsOfNeighbour}}}},
      .namings = {&document_naming()},
      .checks = {check_documents},
  };
}

}  // namespace stepstore
