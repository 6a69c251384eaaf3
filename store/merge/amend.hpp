#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "store/core/projection.hpp"
#include "store/core/writer.hpp"

// What `undo`, `resolve` and `split` share: reading a conflict, and putting back values that a row once had.
namespace stepstore {

// Null if there is no such conflict.
Text rule_of(Database& db, Key conflict);
std::vector<RowRef> parties_of(Writer& writer, Key conflict);
// Brings the table of conflicts up to date. This goes over many of them, so it is not for each of a set.
void refresh_conflicts(Writer& writer);

// Whether the thing with this key is in an identity conflict.
bool is_in_doubt(Database& db, Key thing);

Fields fields_of(const Table& table, const Cells& cells, std::uint64_t columns);

// Whether the author of `change` may have meant a thing by the row's key that has since been split off.
bool is_split_since(Projection& projection, RowRef row, Key change);
// The columns of `cells`, which that author wrote or saw, that refer to such a row.
std::uint64_t references_split_since(Projection& projection, const Table& table, const Cells& cells,
                                     Key change);

// Brings back the shared rows that such a row would refer to. Throws if anything else that it needs is
// deleted.
void require_targets(Writer& writer, Projection& projection, const Table& table, Key key, const Cells& cells);

// Where values are copied from: a row, and those of its events that gave them.
struct Original {
  RowRef row;
  History events;
};

// To follow a write that copied these columns of the row. Where a key among them
// has stood for several things, it goes on meaning the one that it meant there.
void credit_authors(Writer& writer, Projection& projection, RowRef row, std::uint64_t columns,
                    const Original& original);

// The row's history as the author of `change` found it.
History history_before(Projection& projection, RowRef row, Key change);

// Journals these columns of `cells`, as the row's, even where it has
// those values. Throws if that would end an identity conflict, which only a person may.
void put_back(Writer& writer, Projection& projection, RowRef row, const Cells& cells, std::uint64_t columns,
              const Original& original);

}  // namespace stepstore
