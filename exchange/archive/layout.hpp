#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/db/database.hpp"

// Where things are in an archive, relative to the bag. See docs/reference/archives.md.
namespace stepstore::archive {

inline constexpr std::string_view kDescriptionFile = "data/README.txt";
inline constexpr std::string_view kStoreFile = "data/store.db";
inline constexpr std::string_view kExchangeFile = "data/product-data.stp";
inline constexpr std::string_view kJournalFile = "data/journal.txt";
inline constexpr std::string_view kSchemaFile = "data/schema.sql";
inline constexpr std::string_view kSourceDirectory = "data/sources/";
inline constexpr std::string_view kDocumentDirectory = "data/documents/";
inline constexpr std::string_view kSchemaDirectory = "data/schemas/";

std::string path_in(const std::string& bag, std::string_view name);
// For a user's file. It is harmless on any common file system, whatever the name is.
std::string numbered_path(std::string_view directory, std::size_t number, std::string_view name);

// A source or a document, whose bytes the store keeps.
struct ArchivedFile {
  Key key;
  std::string name;
  std::string sha256;
  std::string path;
};
std::vector<ArchivedFile> archived_sources(Database& db);
std::vector<ArchivedFile> archived_documents(Database& db);

// The text of kDescriptionFile.
std::string describe_archive(Database& db);

}  // namespace stepstore::archive
