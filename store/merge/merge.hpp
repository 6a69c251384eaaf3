#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "store/base/files.hpp"
#include "store/core/writer.hpp"

// Bringing copies together.
//
// A copy is its set of changes, so a merge is a union: the changes that the store lacks are sent
// (transfer.hpp) from a peer, checked against their ids and handed to the reconciler (receiver.hpp), and
// completed (completion.hpp). What then breaks a rule is kept as a conflict, for resolve.hpp or split.hpp to
// settle. A peer is a store or a change file, told apart by content, and is only read.
namespace stepstore {

// Adds the changes that the store lacks, and returns how many. What breaks a rule is kept as a conflict. It
// must be the only work of its transaction.
std::size_t merge(Writer& writer, const std::string& peer);

// The changes that the peer lacks, parents first. For a change file, those that its sender is not known to
// have.
std::vector<Key> changes_for(Database& db, const std::string& peer, Monitor& monitor);

// Throws if the store is too damaged for a receiver to take them.
void export_changes(Database& db, const std::vector<Key>& changes, const std::string& path,
                    Overwrite overwrite, Monitor& monitor);

}  // namespace stepstore
