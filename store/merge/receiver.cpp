#include "store/merge/receiver.hpp"

#include <algorithm>
#include <functional>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/journal/kept_files.hpp"

namespace stepstore {
namespace {

bool is_change_id(std::string_view id) {
  return id.size() == 2 * kChangeIdBytes &&
         id.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

void require_well_formed(const ChangeHeader& header) {
  const ChangeNote& note = header.note;
  const auto is_text = [](const Text& text) { return !text || is_utf8(*text); };
  const bool sound =
      is_change_id(header.id) && std::ranges::all_of(header.parents, is_change_id) &&
      std::ranges::adjacent_find(header.parents, std::greater_equal()) == header.parents.end() &&
      note.recorded > kDawn && note.recorded < kForever && is_utf8(note.store) && is_text(note.author) &&
      is_text(note.reason) && is_text(note.summary);
  if (!sound) fail(ErrorCode::format, "the header of a change is damaged");
}

}  // namespace

Receiver::Receiver(Writer& writer)
    : writer_(writer),
      db_(writer.db()),
      last_known_(db_.integer("SELECT max(number) FROM change").value_or(0)),
      repairs_(db_.model()) {
  db_.run_script("PRAGMA defer_foreign_keys = ON");
}

void Receiver::require_parents(const ChangeHeader& header) {
  for (const std::string& parent : header.parents) {
    if (find_change(db_, parent)) continue;
    throw Error(
        ErrorCode::invalid,
        fmt::format("its changes were made on top of change {}, which this store lacks", parent),
        "merge the earlier file first, or on the other copy: export changes to \"FILE\" for \"THIS STORE\" "
        "(a change file from this store will do, and without `for` it exports all)");
  }
}

void Receiver::change(const ChangeHeader& header) {
  verify_arrival();
  require_well_formed(header);
  if (find_change(db_, header.id)) return;
  require_parents(header);
  arrival_ = Arrival{header, reserve_change(db_)};
  link_change(db_, arrival_->number, header);
  ++arrived_;
}

void Receiver::block(std::string_view frame) {
  if (!arrival_) return;
  const std::string operations = decompress(frame, kMaxBlockBytes);
  arrival_->block_digests += sha256(operations);
  store_block(db_, arrival_->number, arrival_->blocks++, std::string(frame));
  decode_block(operations, writer_.tables(), [this](const Operation& operation) { apply(operation); });
}

void Receiver::apply(const Operation& operation) {
  writer_.reconciler().receive(operation, arrival_->number);
  const Table& table = *operation.table;
  if (operation.action == Action::insert || operation.action == Action::keep) {
    repairs_.appeared(table, operation.key, operation.after);
  }
  const std::string_view column = db_.model().table(table.name).kept_file;
  if (column.empty() || operation.after.empty()) return;
  if (const std::string* digest = operation.after[table.column(column)].text()) {
    files_.emplace(*digest, !db_.exists("SELECT 1 FROM source_block WHERE sha256 = ?1", {*digest}));
  }
}

void Receiver::source_block(std::string_view sha256, std::int64_t position, std::string_view frame) {
  const auto file = files_.find(sha256);
  if (file == files_.end() || !file->second) return;
  db_.run("INSERT OR IGNORE INTO source_block (sha256, position, content) VALUES (?1, ?2, ?3)",
          {sha256, position, Blob{std::string(frame)}});
}

void Receiver::verify_arrival() {
  if (!arrival_) return;
  const ChangeHeader& header = arrival_->header;
  if (header.id != change_id(header.note, header.parents, arrival_->block_digests)) {
    fail(ErrorCode::format, "change {} is damaged: it does not match its id", header.id);
  }
  arrival_.reset();
}

// The note holds nothing of this copy, so copies that complete the same changes make the very same change.
void Receiver::complete() {
  // Unless a head is from before the merge, the sender had all these changes, and has completed them.
  if (!db_.exists("SELECT 1 FROM change_head WHERE change <= ?1", {last_known_})) return;
  repairs_.fill(writer_);
  writer_.change().seal(
      {.recorded =
           db_.integer("SELECT max(recorded) FROM change_head CROSS JOIN change ON number = change").value(),
       .summary = "give units the slots that were added on another copy"});
  writer_.reconciler().settle();
}

std::size_t Receiver::finish() {
  verify_arrival();
  if (arrived_ == 0) return 0;
  for (const auto& [digest, wanted] : files_) {
    if (wanted && !read_kept_bytes(db_, digest, 0, writer_.monitor(), [](std::string_view) {})) {
      fail(ErrorCode::format, "an imported file is missing or damaged: it does not match its SHA-256");
    }
  }
  writer_.reconciler().settle();
  complete();
  writer_.enforcer().enforce(OnBreach::keep);
  return arrived_;
}

}  // namespace stepstore
