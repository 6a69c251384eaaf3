#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "store/base/monitor.hpp"
#include "store/db/database.hpp"
#include "store/journal/operation.hpp"

// The journal: every committed transaction, as one immutable change.
//
// A change is a header and some blocks of operations. Its id is a digest of both and of its parents' ids, so
// it proves its own content and its whole ancestry, and means the same in every copy. Every other table can
// be rebuilt from the changes. lineage.hpp says which change is an ancestor of which, and history.hpp finds
// the operations on one row.
namespace stepstore {

// Who made a change, where, when and why.
struct ChangeNote {
  std::string store;
  Millis recorded = 0;
  Text author;
  Text reason;
  Text summary;
};

// A change without its operations, in terms that hold in every copy.
struct ChangeHeader {
  std::string id;
  ChangeNote note;
  std::vector<std::string> parents;  // ids, ascending
};

inline constexpr std::size_t kChangeIdBytes = 16;

// A change's id: 128 bits of a SHA-256 over its note, its parents' ids and the digests of its blocks.
std::string change_id(const ChangeNote& note, std::vector<std::string> parent_ids,
                      std::string_view block_digests);

// In the functions below, a change is its number in this copy.
std::optional<Key> find_change(Database& db, std::string_view id);
ChangeHeader read_header(Database& db, Key change);
// For messages: "change 4f2a09c1 by alice".
std::string describe_change(Database& db, Key change);

// A completion is the change that a merge makes by itself, to add the rows that only the union of its sides
// calls for. Its note holds nothing of the copy, so copies that complete the same changes make the same one.
ChangeNote completion_note(Millis recorded);
bool is_completion(const ChangeNote& note);
bool is_completion(Database& db, Key change);
// Whether it is a completion that has no effect, since a later merge has done its work anew.
bool is_superseded(Database& db, Key change);

// Adds a change that has no header, parents or operations yet.
Key reserve_change(Database& db);
// Gives it the first two, and makes it a head in place of its parents, which the store must have.
void link_change(Database& db, Key change, const ChangeHeader& header);

// A block is one Zstandard frame.
void store_block(Database& db, Key change, std::int64_t position, std::string frame);
std::int64_t count_blocks(Database& db, Key change);
std::string read_frame(Database& db, Key change, std::int64_t position);
std::string read_block(Database& db, Key change, std::int64_t position);

// Visits the operations of a stored change in the order in which they were made.
void read_change(Database& db, Tables& tables, Key change,
                 const std::function<void(const Operation&)>& visit);

// Whether a change still has the content of which its id is the digest. `visit` gets each block,
// decompressed.
bool is_intact(Database& db, Key change, const std::function<void(std::string_view)>& visit);

}  // namespace stepstore
