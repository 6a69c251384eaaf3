#pragma once

#include "store/db/database.hpp"

// The mark and the version of a store's file.
namespace stepstore {

inline constexpr int kApplicationId = 0x53544550;  // "STEP"
inline constexpr int kOldestFormatVersion = 1;
inline constexpr int kFormatVersion = 2;

// False for an empty file, which a write may make a store of. Throws for a foreign file or a newer format.
// Afterwards a store of an older format reads as one of the current format, though its file is untouched.
bool holds_store(Database& db);

int format_of(Database& db);

// Call inside a transaction, on an empty file.
void create_schema(Database& db);
// Call inside a transaction, on a store of an older format.
void upgrade_format(Database& db);

}  // namespace stepstore
