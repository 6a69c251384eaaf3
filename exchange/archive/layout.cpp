#include "exchange/archive/layout.hpp"

#include <fmt/format.h>

#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "store/journal/text.hpp"

namespace stepstore::archive {
namespace {

constexpr std::size_t kLongestName = 80;

constexpr std::string_view kDescription = R"(An archive of product data (stepstore archive, format 2)

This is a record of parts and of serialised units: which unit was fitted
where and when, where things were, and how circuit boards were laid out. It
was written by the program stepstore, but all of it can be read without that
program. Text files are in UTF-8, and times are in UTC.

The directory above this one is a bag, as RFC 8493 (BagIt 1.0) defines it.
There, manifest-sha512.txt gives the SHA-512 digest of each file described
below. A file with another digest has been damaged or changed.

product-data.stp
    The data, as an ISO 10303-21 (STEP) exchange file. It is plain text. Each
    line that begins with # is one numbered record, and may refer to others
    by their numbers. Its header names the schemas of ISO 10303 that define
    the records; failing those, schema.sql explains most of them under the
    same names. It does not say who recorded what, or what was corrected.

journal.txt
    Every change that was ever made to the data, with its time, its author,
    its reason, and the rows that it inserted, updated or deleted. Its first
    lines say how to read it.

store.db
    The data, the journal and the imported files together, as one SQLite 3
    database. This is the complete record, from which the rest was made.
    For instance, this SQL lists which unit was in which position, and when:

        SELECT host.id, slot.id, unit.id, stay.start_bound, stay.end_bound
        FROM arm_product_in_attachment_slot AS stay
        JOIN arm_attachment_slot_as_realized AS v ON v.key = stay.attachment_slot
        JOIN arm_attachment_slot_on_product AS mount ON mount.key = v.key
        JOIN product AS host ON host.key = mount.product
        JOIN product AS slot ON slot.key = v.of_product
        JOIN product AS unit ON unit.key = stay.product
        ORDER BY 1, 2, 4;

schema.sql
    The SQL that made the tables of store.db. Its comments explain each table,
    and so also the rows in journal.txt.

sources/
    Each STEP or IDF file that was imported, byte for byte. Names are numbered
    and reduced to characters that every file system allows. The rows of an
    imported spreadsheet are in the journal, but its file is not kept. A file
    whose import was undone is only in store.db, in the table source_block.

documents/
    Each certificate, photograph or other file that was attached to something,
    byte for byte and named likewise. product-data.stp says what it belongs
    to, under its name and its SHA-256 digest.

schemas/
    Those schemas of product-data.stp and of the sources that the maker of
    this archive chose to keep, if any. They are plain text in EXPRESS
    (ISO 10303-11), and say what the values of each record are.

With stepstore, the statement verify "DIRECTORY" checks the whole bag, and
restore "DIRECTORY" makes a working store of it.
)";

constexpr std::string_view kConflictsHeading = R"(
Unresolved conflicts

These records contradicted each other when the archive was made, and nobody
had yet said which were right. Of two edits of one value the data shows one,
and journal.txt has both. In every other case the data shows all the records.

)";

bool is_portable(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || (byte >= '0' && byte <= '9') ||
         byte == '.' || byte == '-';
}

// The end of a long name is kept, since it tells the format. Windows drops a final dot.
std::string portable_name(std::string_view name) {
  std::string portable;
  for (const char byte : name) {
    if (is_portable(byte) || !portable.ends_with('_')) portable += is_portable(byte) ? byte : '_';
  }
  if (portable.ends_with('.')) portable.back() = '_';
  return portable.substr(portable.size() - std::min(portable.size(), kLongestName));
}

// `sql` selects the key, the name and the digest of each.
std::vector<ArchivedFile> archived_files(Database& db, std::string_view directory, std::string_view sql) {
  std::vector<ArchivedFile> files;
  for (Rows rows = db.query(sql); rows.next();) {
    const std::string path = numbered_path(directory, files.size() + 1, rows.text(1));
    files.push_back({rows.integer(0), rows.text(1), rows.text(2), path});
  }
  return files;
}

std::string list_files(const std::vector<ArchivedFile>& files, std::string_view heading,
                       std::string_view none) {
  std::string text = fmt::format("\n{}\n", files.empty() ? none : heading);
  for (const ArchivedFile& file : files) {
    text += fmt::format("\n{}\n    name    {}\n    SHA-256 {}\n", file.path.substr(file.path.find('/') + 1),
                        cell_text(file.name), printable(file.sha256));
  }
  return text;
}

}  // namespace

std::string path_in(const std::string& bag, std::string_view name) { return fmt::format("{}/{}", bag, name); }

std::string numbered_path(std::string_view directory, std::size_t number, std::string_view name) {
  return fmt::format("{}{:04}-{}", directory, number, portable_name(name));
}

std::vector<ArchivedFile> archived_sources(Database& db) {
  return archived_files(db, kSourceDirectory, "SELECT key, name, sha256 FROM source ORDER BY name, sha256");
}

std::vector<ArchivedFile> archived_documents(Database& db) {
  return archived_files(db, kDocumentDirectory, R"(
      SELECT key, name, f.sha256 FROM document_file AS f CROSS JOIN document USING (key) ORDER BY 2, 3, 1)");
}

std::string describe_archive(Database& db) {
  std::string text(kDescription);
  text += list_files(archived_sources(db), "The imported files",
                     "No such file was imported, so there is no sources/.");
  text +=
      list_files(archived_documents(db), "The documents", "No file was attached, so there is no documents/.");
  const std::vector<std::string> conflicts = db.texts("SELECT message FROM conflict ORDER BY rule, message");
  if (!conflicts.empty()) text += kConflictsHeading;
  for (const std::string& conflict : conflicts) text += fmt::format("  - {}\n", printable(conflict));
  return text;
}

}  // namespace stepstore::archive
