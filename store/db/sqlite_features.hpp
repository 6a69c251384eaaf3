#pragma once

struct sqlite3;

namespace stepstore {

// Throws an Error that names all that a store needs and this process's SQLite lacks. Once it has passed, it
// costs nothing.
void require_sqlite_features();

// The same, of one connection and every time.
void require_sqlite_features(sqlite3* connection);

}  // namespace stepstore
