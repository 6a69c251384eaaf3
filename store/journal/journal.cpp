#include "store/journal/journal.hpp"

#include <algorithm>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/wire.hpp"
#include "store/journal/lineage.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kIdDigitsShown = 8;
// Part of the format: completions are known by it.
constexpr std::string_view kCompletionSummary = "give units the slots that were added on another copy";

}  // namespace

std::string change_id(const ChangeNote& note, std::vector<std::string> parent_ids,
                      std::string_view block_digests) {
  std::string bytes = encode_cells(
      {note.store, note.recorded, note.author, note.reason, note.summary, Blob{std::string(block_digests)}});
  std::ranges::sort(parent_ids);
  for (const std::string& parent : parent_ids) put_cell(bytes, parent);
  return to_hex(sha256(bytes).substr(0, kChangeIdBytes));
}

std::optional<Key> find_change(Database& db, std::string_view id) {
  return db.integer("SELECT number FROM change WHERE id = ?1", {id});
}

ChangeHeader read_header(Database& db, Key change) {
  Rows row =
      db.query("SELECT id, store, recorded, author, reason, summary FROM change WHERE number = ?1", {change});
  if (!row.next()) fail(ErrorCode::format, "{} is damaged: it lacks its change {}", quote(db.path()), change);
  return {
      row.text(0),
      ChangeNote{row.text(1), row.integer(2), row.optional_text(3), row.optional_text(4),
                 row.optional_text(5)},
      db.texts(
          "SELECT id FROM change_parent CROSS JOIN change ON number = parent WHERE change = ?1 ORDER BY id",
          {change})};
}

std::string describe_change(Database& db, Key change) {
  const ChangeHeader header = read_header(db, change);
  if (header.id.empty()) return "the change being made";
  return fmt::format("change {}{}", header.id.substr(0, kIdDigitsShown),
                     header.note.author ? " by " + *header.note.author : "");
}

ChangeNote completion_note(Millis recorded) {
  return {.recorded = recorded, .summary = std::string(kCompletionSummary)};
}

bool is_completion(const ChangeNote& note) {
  return note.store.empty() && note.summary == kCompletionSummary;
}

bool is_completion(Database& db, Key change) {
  return db.exists("SELECT 1 FROM change WHERE number = ?1 AND store = '' AND summary = ?2",
                   {change, kCompletionSummary});
}

bool is_superseded(Database& db, Key change) {
  return db.exists("SELECT 1 FROM superseded_change WHERE change = ?1", {change});
}

Key reserve_change(Database& db) {
  db.run("INSERT INTO change (depth, made_here) VALUES (0, false)");
  return db.integer("SELECT last_insert_rowid()").value();
}

void link_change(Database& db, Key change, const ChangeHeader& header) {
  const ChangeNote& note = header.note;
  db.run(
      "UPDATE change SET (id, store, recorded, author, reason, summary) = (?2, ?3, ?4, ?5, ?6, ?7) WHERE "
      "number = ?1",
      {change, header.id, note.store, note.recorded, note.author, note.reason, note.summary});
  std::vector<Key> parents;
  for (const std::string& id : header.parents) {
    parents.push_back(find_change(db, id).value());
    db.run("INSERT INTO change_parent VALUES (?1, ?2)", {change, parents.back()});
    db.run("DELETE FROM change_head WHERE change = ?1", {parents.back()});
  }
  db.run("INSERT INTO change_head VALUES (?1)", {change});
  place_change(db, change, parents);
}

void store_block(Database& db, Key change, std::int64_t position, std::string frame) {
  db.run("INSERT INTO change_block VALUES (?1, ?2, ?3)", {change, position, Blob{std::move(frame)}});
}

std::int64_t count_blocks(Database& db, Key change) {
  return db.integer("SELECT count(*) FROM change_block WHERE change = ?1", {change}).value();
}

std::string read_frame(Database& db, Key change, std::int64_t position) {
  return db
      .text("SELECT operations FROM change_block WHERE change = ?1 AND position = ?2", {change, position})
      .value_or("");
}

std::string read_block(Database& db, Key change, std::int64_t position) {
  return decompress(read_frame(db, change, position), kMaxBlockBytes);
}

void read_change(Database& db, Tables& tables, Key change,
                 const std::function<void(const Operation&)>& visit) {
  for (std::int64_t position = 0, count = count_blocks(db, change); position < count; ++position) {
    decode_block(read_block(db, change, position), tables, visit);
  }
}

bool is_intact(Database& db, Key change, const std::function<void(std::string_view)>& visit) {
  std::string digests;
  try {
    for (std::int64_t position = 0, count = count_blocks(db, change); position < count; ++position) {
      const std::string block = read_block(db, change, position);
      digests += sha256(block);
      visit(block);
    }
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    return false;
  }
  const ChangeHeader header = read_header(db, change);
  return header.id == change_id(header.note, header.parents, digests);
}

}  // namespace stepstore
