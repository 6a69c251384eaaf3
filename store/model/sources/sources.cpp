#include "store/model/sources/sources.hpp"

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {

std::optional<Key> find_source(Database& db, std::string_view sha256) {
  return db.integer("SELECT key FROM source WHERE sha256 = ?1", {sha256});
}

Key keep_source(Writer& writer, const SourceFile& file, Fields facts) {
  keep_bytes(writer.db(), file, writer.monitor());
  const std::string name = file_name(file.path);
  facts.insert(
      facts.end(),
      {{"name", is_utf8(name) ? name : printable(name)}, {"sha256", file.sha256}, {"bytes", file.bytes}});
  return writer.insert("source", make_key({"source", file.sha256}), facts);
}

void read_source(Database& db, Key source, Monitor& monitor,
                 const std::function<void(std::string_view)>& sink) {
  Rows row = db.query("SELECT name, sha256, bytes FROM source WHERE key = ?1", {source});
  if (!row.next()) fail(ErrorCode::internal, "there is no source {}", source);
  if (!read_kept_bytes(db, row.text(1), row.integer(2), monitor, sink)) {
    fail(ErrorCode::format, "the kept bytes of {} do not match their SHA-256", quote(row.text(0)));
  }
}

void export_source(Database& db, Key source, const std::string& path, Overwrite overwrite, Monitor& monitor) {
  OutputFile file(path, overwrite);
  read_source(db, source, monitor, [&](std::string_view block) { file.write(block); });
  file.commit();
}

void check_sources(Database& db, Monitor& monitor, Findings& findings) {
  for (Rows sources = db.query("SELECT key, name FROM source ORDER BY name, key"); sources.next();) {
    const std::string name = quote(sources.text(1));
    try {
      read_source(db, sources.integer(0), monitor, [](std::string_view) {});
    } catch (const Error& error) {
      if (error.code() != ErrorCode::format) throw;
      findings.push_back({"source", fmt::format("{}: {}", name, error.what())});
    }
    Rows rows = db.query(R"(SELECT rule, message FROM source_finding
                            WHERE source = ?1 AND (conflict IS NULL OR conflict IN (SELECT key FROM conflict))
                            ORDER BY position)",
                         {sources.integer(0)});
    while (rows.next()) findings.push_back({rows.text(0), fmt::format("{}, {}", name, rows.text(1))});
  }
}

}  // namespace stepstore
