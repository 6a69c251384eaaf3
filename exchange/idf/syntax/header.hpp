#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "exchange/idf/syntax/records.hpp"

// What an IDF file says of itself.
namespace stepstore::idf {

inline constexpr std::size_t kSniffedBytes = 16384;

enum class FileKind { board, library };

// What the first kSniffedBytes of a file say that it is, in any encoding. Null if it is not IDF.
std::optional<FileKind> sniff(std::string_view head);

// Refuses a file that those bytes show to be IDF 4, which has another syntax altogether.
void refuse_version_4(std::string_view name, std::string_view head);

struct Header {
  Section section;
  bool is_version_2 = false;
};

// Takes the first of `sections`, which are those of `file`. Refuses a file of the other kind.
Header read_header(SectionReader& sections, const File& file, FileKind wanted);

}  // namespace stepstore::idf
