#pragma once

#include <string>

#include "exchange/step/plcs/mapping.hpp"
#include "store/base/files.hpp"
#include "store/base/monitor.hpp"
#include "store/db/database.hpp"

namespace stepstore::part21 {

// Writes the tables as a Part 21 file, and returns a summary. The same tables give the same bytes.
std::string export_file(Database& db, Model model, const std::string& path, Overwrite overwrite,
                        Monitor& monitor);

}  // namespace stepstore::part21
