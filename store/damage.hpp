#pragma once

#include <string_view>
#include <vector>

#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

// Whether a store's file still holds what was written to it.
//
// SQLite checks its own structures, but has no checksum over values. The journal has: each change's id is a
// digest of it. So the journal is checked against its ids, and all that is derived from it against the
// journal.
namespace stepstore {

inline constexpr std::string_view kRecoverHint =
    "in a new store, recover \"FILE\" saves all that it still holds";

Findings find_damage(Database& db, Monitor& monitor);

// Throws if there is any, saying that one cannot `task` the store.
void require_undamaged(Database& db, std::string_view task, Monitor& monitor);

using DamageCheck = void (*)(Database&, Monitor&, Findings&);
// Those of `find_damage`, which may run in any order. The slowest come first.
std::vector<DamageCheck> damage_checks();
// Makes a finding of it if the check itself fails on what it reads.
void run_despite_damage(DamageCheck check, Database& db, Monitor& monitor, Findings& findings);

// That each change matches its id, and that the tables, the rows' histories and the kept files are what the
// changes make of them. It reads each once, in bounded memory, and again only to say which rows differ.
void compare_with_journal(Database& db, Monitor& monitor, Findings& findings);

}  // namespace stepstore
