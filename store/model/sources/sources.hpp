#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "store/base/files.hpp"
#include "store/base/finding.hpp"
#include "store/base/monitor.hpp"
#include "store/core/writer.hpp"
#include "store/journal/kept_files.hpp"

// Imported files, kept byte for byte. A source is identified by its SHA-256, whatever it is called.
namespace stepstore {

std::optional<Key> find_source(Database& db, std::string_view sha256);

// Adds the row of `source`, with `facts` as its other columns, and the blocks. Throws if the file has
// changed since it was examined, so call it after reading the file.
Key keep_source(Writer& writer, const SourceFile& file, Fields facts);

// Gives the bytes in order. Throws, at the latest after the last of them, if they are not those that were
// kept.
void read_source(Database& db, Key source, Monitor& monitor,
                 const std::function<void(std::string_view)>& sink);
void export_source(Database& db, Key source, const std::string& path, Overwrite overwrite, Monitor& monitor);

// That every source can be read back, and what its import found wrong with it.
void check_sources(Database& db, Monitor& monitor, Findings& findings);

}  // namespace stepstore
