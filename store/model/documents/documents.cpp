#include "store/model/documents/documents.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/journal/kept_files.hpp"
#include "store/model/products/products.hpp"

namespace stepstore {
namespace {

std::optional<Key> find_attachment(Database& db, Key document, ItemRef item) {
  return db.integer(concat({"SELECT key FROM applied_document_reference WHERE ", table_of(item.kind).column,
                            " = ?1 AND +assigned_document = ?2"}),
                    {item.key, document});
}

}  // namespace

Key add_document(Writer& writer, const Document& document) {
  require_id(document.name, "document");
  Fields lacking;
  Key key = 0;
  if (Rows known = writer.db().query(R"(SELECT key, kind, description FROM document
                                        WHERE name = ?1 COLLATE NOCASE AND name = ?1 AND id IS ?2
                                          AND sha256 IS ?3)",
                                     {document.name, document.id, document.sha256});
      known.next()) {
    key = known.integer(0);
    if (known.is_null(1)) lacking.push_back({"kind", document.category});
    if (known.is_null(2)) lacking.push_back({"description", document.description});
  } else {
    return writer.insert(kDocuments, make_key({"document", document.name, document.id, document.sha256}),
                         {{"id", document.id},
                          {"name", document.name},
                          {"description", document.description},
                          {"kind", document.category},
                          {"sha256", document.sha256},
                          {"bytes", document.bytes}});
  }
  writer.update(kDocuments, key, lacking);
  return key;
}

Key keep_document(Writer& writer, const std::string& path, Document document) {
  if (const std::uint64_t size = InputFile(path).size(); size > kMaxDocumentBytes) {
    fail(ErrorCode::limit, "{} has {} bytes, and a document has at most {}", quote(path), size,
         kMaxDocumentBytes);
  }
  const SourceFile file = examine_file(path, writer.monitor());
  if (document.name.empty()) document.name = file_name(path);
  if (!is_utf8(document.name)) document.name = printable(document.name);
  document.sha256 = file.sha256;
  document.bytes = static_cast<std::int64_t>(file.bytes);
  const Key key = add_document(writer, document);
  if (writer.ensure(kDocumentFiles, key, {{"sha256", file.sha256}}))
    keep_bytes(writer.db(), file, writer.monitor());
  return key;
}

bool attach_document(Writer& writer, Key document, ItemRef item) {
  if (find_attachment(writer.db(), document, item)) return false;
  writer.insert(kAttachments, make_key_near(item.key, {"attachment", item.key, document}),
                {{"assigned_document", document}, {table_of(item.kind).column, item.key}});
  return true;
}

bool detach_document(Writer& writer, Key document, ItemRef item) {
  const std::optional<Key> attachment = find_attachment(writer.db(), document, item);
  if (attachment) writer.erase({kAttachments, *attachment});
  return attachment.has_value();
}

void export_document(Database& db, Key document, const std::string& path, Overwrite overwrite,
                     Monitor& monitor) {
  const std::string words = describe_row(db, {kDocuments, document});
  Rows row = db.query(
      "SELECT f.sha256, bytes FROM document_file AS f CROSS JOIN document USING (key) WHERE key = ?1",
      {document});
  if (!row.next()) {
    throw Error(ErrorCode::invalid, words + " is only a reference: its bytes are not in this store",
                "attach the file to keep them");
  }
  OutputFile file(path, overwrite);
  if (!read_kept_bytes(db, row.text(0), row.integer(1), monitor,
                       [&](std::string_view block) { file.write(block); })) {
    fail(ErrorCode::format, "the kept bytes of {} do not match their SHA-256", words);
  }
  file.commit();
}

}  // namespace stepstore
