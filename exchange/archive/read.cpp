#include <algorithm>
#include <iterator>
#include <optional>

#include "exchange/archive/archive.hpp"
#include "exchange/archive/bag.hpp"
#include "exchange/archive/layout.hpp"
#include "exchange/archive/schemas.hpp"
#include "exchange/step/export.hpp"
#include "exchange/step/import.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/connection.hpp"
#include "store/damage.hpp"
#include "store/db/format.hpp"
#include "store/merge/merge.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore::archive {
namespace {

// An import mends what breaks these rules, or leaves it out, even when it keeps conflicts.
constexpr std::string_view kCountObstacles = R"(
    SELECT count(*) FROM conflict
    WHERE rule IN ('duplicate', 'delete', 'board', 'WR1', 'meter', 'one place', 'one status', 'one value', 'type', 'limit')
       OR checker = 'bases')";

Finding missing(std::string_view name) { return {"missing", quote(name) + " is missing"}; }

// The bag, and that it has the files of an archive.
Findings check_files(const std::string& bag, Monitor& monitor) {
  if (!is_real_directory(bag + "/.") || bag.empty())
    fail(ErrorCode::io, "there is no directory {}", quote(bag));
  if (!file_exists(path_in(bag, "bagit.txt")) && !file_exists(path_in(bag, kStoreFile)))
    return {
        {"bag", fmt::format("{} is no archive: it has neither bagit.txt nor {}", quote(bag), kStoreFile)}};
  Findings findings = validate_bag(bag, monitor);
  if (!findings.empty()) return findings;
  for (const std::string_view name :
       {kDescriptionFile, kStoreFile, kExchangeFile, kJournalFile, kSchemaFile}) {
    if (!is_regular_file(path_in(bag, name))) findings.push_back(missing(name));
  }
  return findings;
}

// SQLite is given a copy, since it may write beside a database and obeys a rollback journal that lies there.
std::string copy_of_store(const std::string& bag, const WorkDirectory& scratch, Monitor& monitor) {
  std::string path = scratch.prepare(kStoreFile);
  OutputFile copy(path, Overwrite::no);
  each_block(path_in(bag, kStoreFile), "copying the store", monitor,
             [&](std::string_view block) { copy.write(block); });
  copy.commit();
  return path;
}

// A message should name the file in the bag, and not its copy.
std::string without_scratch(const Error& error, const WorkDirectory& scratch) {
  return replace_all(error.what(), scratch.root() + "/", "");
}

bool same_rows(Database& ours, Database& theirs, const Table& table) {
  std::string columns = "key";
  for (const TableColumn& column : table.columns) columns += fmt::format(R"(, "{}")", column.name);
  const std::string sql = fmt::format(R"(SELECT {} FROM "{}" ORDER BY key)", columns, table.name);
  Rows a = ours.query(sql);
  Rows b = theirs.query(sql);
  while (a.next()) {
    if (!b.next()) return false;
    for (int i = 0; i < a.column_count(); ++i) {
      if (a.cell(i) != b.cell(i)) return false;
    }
  }
  return !b.next();
}

// Fills an empty store from the archived journal. The tables then differ from the archived ones if another
// program has changed those, or if they are the work of an earlier release's merges.
std::size_t replay(Writer& writer, const std::string& copy, Monitor& monitor) {
  const std::size_t changes = merge(writer, copy);
  Connection archived(copy, {.read_only = true}, monitor);
  const auto is_same = [&](const std::string& name) {
    return same_rows(writer.db(), archived.db(), writer.tables().get(name));
  };
  const auto different = std::ranges::find_if_not(Tables::names(), is_same);
  if (different == Tables::names().end()) return changes;
  if (!find_damage(archived.db(), monitor).empty()) {
    throw Error(ErrorCode::format,
                fmt::format("the archived table {} is not what the archived journal makes of it", *different),
                fmt::format("copy {} out of the bag to have the tables as they are", kStoreFile));
  }
  monitor.notice(
      fmt::format("an earlier release merged the archived changes, and this one makes something else of them "
                  "in the table {}; {} has the tables as they were",
                  *different, kStoreFile));
  return changes;
}

// What is in a bag whose files are sound.
class Examination {
 public:
  Examination(const std::string& bag, std::uint64_t max_import_bytes, Monitor& monitor)
      : bag_(bag),
        max_import_bytes_(max_import_bytes),
        monitor_(monitor),
        archived_(copy_of_store(bag, scratch_, monitor)) {}

  Verdict run(const Comparison& compare) && {
    if (!attempt("content", [&] { check_store_and_files(); })) return std::move(verdict_);
    if (is_too_large_to_import() && is_what_store_exports()) {
      attempt("journal", [&] { look_for_damage(); });
      verdict_.too_large = true;
      return std::move(verdict_);
    }
    attempt("journal", [&] { rehearse_restore(); });
    const std::size_t earlier = verdict_.findings.size();
    std::optional<std::string> imported;
    attempt("content", [&] {
      imported = import_into("imported.db", path_in(bag_, kExchangeFile));
      std::ranges::move(compare(archived_, *imported), std::back_inserter(verdict_.findings));
    });
    if (verdict_.findings.size() > earlier && excuse_by_conflicts(compare, imported))
      verdict_.findings.resize(earlier);
    return std::move(verdict_);
  }

 private:
  // Makes a finding of a failure that is the archive's fault.
  template <typename Check>
  bool attempt(std::string_view rule, Check check) {
    try {
      check();
      return true;
    } catch (const Error& error) {
      if (error.code() == ErrorCode::cancelled || error.code() == ErrorCode::io) throw;
      verdict_.findings.push_back({std::string(rule), without_scratch(error, scratch_)});
      return false;
    }
  }

  void check_store_and_files() {
    Connection connection(archived_, {.read_only = true}, monitor_);
    Database& db = connection.db();
    db.on_progress([this] { monitor_.progress("checking the store", 0, 0); });
    if (const Text verdict = db.text("PRAGMA integrity_check(1)"); verdict != "ok")
      fail(ErrorCode::format, "{} is damaged: {}", quote(kStoreFile), verdict.value_or(""));
    check_kept_files(archived_sources(db), "source", "imported");
    check_kept_files(archived_documents(db), "document", "attached");
  }

  void check_kept_files(const std::vector<ArchivedFile>& files, const char* rule, std::string_view how_kept) {
    for (const ArchivedFile& file : files) {
      const std::string path = path_in(bag_, file.path);
      if (!is_regular_file(path)) {
        verdict_.findings.push_back(missing(file.path));
      } else if (digest_of_file(path, Digest::Algorithm::sha256, monitor_) != file.sha256) {
        verdict_.findings.push_back(
            {rule, fmt::format("{} is not the file that was {}", quote(file.path), how_kept)});
      }
    }
  }

  static ConnectionOptions throwaway() {
    return {.on_open = [](Database& db) { db.run_script("PRAGMA synchronous = OFF"); }};
  }

  void rehearse_restore() {
    const WorkDirectory room;
    Connection(room.prepare("restored.db"), throwaway(), monitor_).write("", {}, [&](Writer& writer) {
      replay(writer, archived_, monitor_);
    });
  }

  // Returns the path of the new store.
  std::string import_into(std::string_view store, const std::string& file) {
    Connection connection(scratch_.prepare(store), throwaway(), monitor_);
    connection.write("", {},
                     [&](Writer& writer) { part21::import_file(writer, file, {.keep_conflicts = true}); });
    return connection.path();
  }

  [[nodiscard]] bool is_too_large_to_import() const {
    return platform::status(path_in(bag_, kExchangeFile)).size > max_import_bytes_;
  }

  // Shows what a rehearsal of `restore` would, in bounded memory.
  void look_for_damage() {
    Connection connection(archived_, {.read_only = true}, monitor_);
    for (Finding& finding : find_damage(connection.db(), monitor_))
      verdict_.findings.push_back({"journal", std::move(finding.message)});
  }

  bool is_what_store_exports() {
    Connection connection(archived_, {.read_only = true}, monitor_);
    const std::string exported = scratch_.prepare(kExchangeFile);
    part21::export_file(connection.db(), part21::Model::mim, exported, Overwrite::yes, monitor_);
    const auto digest = [&](const std::string& path) {
      return digest_of_file(path, Digest::Algorithm::sha512, monitor_);
    };
    return digest(exported) == digest(path_in(bag_, kExchangeFile));
  }

  // An earlier release spelled its exports otherwise. The new one is that of `is_what_store_exports`.
  bool imports_like_new_export(const Comparison& compare, const std::string& imported) {
    bool agrees = false;
    attempt("content", [&] {
      agrees = compare(import_into("exported.db", scratch_.prepare(kExchangeFile)), imported).empty();
    });
    return agrees;
  }

  // Whether no import could give the store's answers, and the file says what the store exports.
  bool excuse_by_conflicts(const Comparison& compare, const std::optional<std::string>& imported) {
    const std::int64_t obstacles =
        Connection(archived_, {.read_only = true}, monitor_).db().integer(kCountObstacles).value();
    if (obstacles == 0) return false;
    if (!is_what_store_exports() && !(imported && imports_like_new_export(compare, *imported))) return false;
    verdict_.obstacles = static_cast<std::size_t>(obstacles);
    return true;
  }

  std::string bag_;
  std::uint64_t max_import_bytes_;
  QuietMonitor monitor_;
  WorkDirectory scratch_;
  std::string archived_;
  Verdict verdict_;
};

}  // namespace

Verdict verify_archive(const std::string& directory, const Comparison& compare, Monitor& monitor,
                       std::uint64_t max_import_bytes) {
  const std::string bag = without_trailing_slashes(directory);
  Findings findings = check_files(bag, monitor);
  if (!findings.empty()) return {std::move(findings)};
  Verdict verdict = Examination(bag, max_import_bytes, monitor).run(compare);
  validate_against_kept_schemas(bag, verdict, monitor);
  return verdict;
}

std::size_t restore_archive(Writer& writer, const std::string& directory) {
  const std::string bag = without_trailing_slashes(directory);
  if (writer.db().exists("SELECT 1 FROM change WHERE id IS NOT NULL")) {
    throw Error(ErrorCode::invalid,
                quote(writer.db().path()) + " has changes already, and restore never replaces them",
                "restore to a new store, and merge that if you want both");
  }
  if (const Findings findings = check_files(bag, writer.monitor()); !findings.empty()) {
    throw Error(ErrorCode::format, fmt::format("cannot restore {}: {}", quote(bag), findings.front().message),
                "verify lists all that is wrong");
  }
  const WorkDirectory scratch;
  const std::string archived = copy_of_store(bag, scratch, writer.monitor());
  try {
    return replay(writer, archived, writer.monitor());
  } catch (const Error& error) {
    throw Error(error.code(), without_scratch(error, scratch), error.hint());
  }
}

}  // namespace stepstore::archive
