#include "store/merge/receiver.hpp"

#include <algorithm>
#include <functional>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/things.hpp"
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
      completer_(writer, [this](const Operation& operation, Key change) { apply(operation, change); }),
      clocks_(db_) {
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
  if (arrived_++ == 0) completer_.supersede_last();
  const bool completion = is_completion(header.note);
  for (const std::string& parent : header.parents) {
    if (!completion) completer_.reinstate(find_change(db_, parent).value());
  }
  arrival_ = Arrival{header, reserve_change(db_)};
  link_change(db_, arrival_->number, header);
  if (completion) completer_.set_aside(arrival_->number);
  clocks_.see_merged(arrival_->number);
}

void Receiver::block(std::string_view frame) {
  if (!arrival_) return;
  const std::string operations = decompress(frame, kMaxBlockBytes);
  arrival_->block_digests += sha256(operations);
  store_block(db_, arrival_->number, arrival_->blocks++, std::string(frame));
  if (is_completion(arrival_->header.note)) return;
  const Key change = arrival_->number;
  decode_block(operations, writer_.tables(), [&](const Operation& operation) { apply(operation, change); });
}

void Receiver::apply(const Operation& operation, Key change) {
  writer_.reconciler().receive(operation, change);
  if (const std::string* digest = kept_file_of(db_, operation)) {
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

void Receiver::complete() {
  const bool completed = completer_.reinstate_fitting();
  writer_.reconciler().settle();
  // Unless a head is from before the merge, the sender had all these changes, and has completed them. But
  // release 1 left a completion standing beside later arrivals, and such a one has just been set aside.
  const bool may_lack = db_.exists(R"(SELECT 1 FROM change_head WHERE change <= ?1
                                      UNION ALL SELECT 1 FROM superseded_change WHERE change > ?1)",
                                   {last_known_});
  if (!completed && may_lack) completer_.make();
  writer_.reconciler().take_repairs();
}

std::size_t Receiver::finish() {
  verify_arrival();
  if (arrived_ == 0) return 0;
  for (const auto& [digest, wanted] : files_) {
    if (wanted && !is_kept_whole(db_, digest, writer_.monitor())) {
      fail(ErrorCode::format, "an imported file is missing or damaged: it does not match its SHA-256");
    }
  }
  complete();
  writer_.enforcer().enforce(OnBreach::keep);
  clocks_.report(writer_.monitor());
  return arrived_;
}

}  // namespace stepstore
