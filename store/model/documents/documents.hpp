#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "store/base/files.hpp"
#include "store/core/writer.hpp"
#include "store/model/properties/items.hpp"

// Documents, and the items that they are attached to. A document may be a mere reference, as those of a STEP
// file are, or have its bytes kept in the store.
namespace stepstore {

inline constexpr std::string_view kDocuments = "document";
inline constexpr std::string_view kDocumentFiles = "document_file";
inline constexpr std::string_view kAttachments = "applied_document_reference";

inline constexpr std::uint64_t kMaxDocumentBytes = 1'000'000'000;

// Its name, its id and its digest together identify it.
struct Document {
  std::string name;
  Text category = {};
  Text id = {};
  Text description = {};
  Text sha256 = {};  // of the file that it stands for, whether or not that is kept
  std::optional<std::int64_t> bytes = {};
};

// Each returns the document that the store has already, if it does, and fills in what that one lacks. The
// first adds a reference, and the second keeps the file at `path`, under its own name unless one is given.
Key add_document(Writer& writer, const Document& document);
Key keep_document(Writer& writer, const std::string& path, Document document);

// Each is false if it was so already.
bool attach_document(Writer& writer, Key document, ItemRef item);
bool detach_document(Writer& writer, Key document, ItemRef item);

// Throws if the bytes are not kept, or do not match their digest.
void export_document(Database& db, Key document, const std::string& path, Overwrite overwrite,
                     Monitor& monitor);

}  // namespace stepstore
