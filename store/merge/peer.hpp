#pragma once

#include <memory>
#include <string>

#include "store/db/database.hpp"

// Files that may be other stores. SQLite always looks first: to open and close a store behind its back would
// drop this process's locks on it.
namespace stepstore {

// Null for a change file. It waits for a lock, and is cancelled, as `own` is.
std::unique_ptr<Database> open_peer(const Database& own, const std::string& path);

// To export "to" a store is an easy slip, and would lose whatever only that store has. A damaged one counts.
void refuse_to_replace_store(const std::string& path);

}  // namespace stepstore
