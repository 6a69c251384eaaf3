#pragma once

#include <cstdint>
#include <string>

#include "store/core/projection.hpp"
#include "store/core/writer.hpp"

// What `undo` and `resolve` share: putting values back that a row once had.
namespace stepstore {

// Brings back the shared rows that such a row would refer to. Throws if anything else that it needs is
// deleted.
void require_targets(Writer& writer, Projection& projection, const Table& table, Key key, const Cells& cells);

// Journals these columns of `cells` as the row's, even where it has those values.
void put_back(Writer& writer, Projection& projection, RowRef row, const Cells& cells, std::uint64_t columns);

}  // namespace stepstore
