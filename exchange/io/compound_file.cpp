#include "exchange/io/compound_file.hpp"

#include <algorithm>
#include <vector>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

// Offsets in the header.
constexpr std::size_t kSectorShift = 30;
constexpr std::size_t kTableSectorCount = 44;
constexpr std::size_t kFirstDirectorySector = 48;
constexpr std::size_t kSmallStreamLimit = 56;
constexpr std::size_t kFirstSmallTableSector = 60;
constexpr std::size_t kNextListSector = 68;
constexpr std::size_t kTableSectorList = 76;
constexpr std::size_t kHeaderBytes = 512;

// Offsets in an entry of the directory.
constexpr std::size_t kNameBytes = 64;
constexpr std::size_t kLeftSibling = 68;
constexpr std::size_t kRightSibling = 72;
constexpr std::size_t kFirstChild = 76;
constexpr std::size_t kFirstSector = 116;
constexpr std::size_t kStreamBytes = 120;
constexpr std::size_t kEntryBytes = 128;

constexpr std::size_t kSmallSectorBytes = 64;
constexpr std::uint64_t kLastNumber = 0xFFFF'FFFA;  // greater ones mean an end, or nothing

[[noreturn]] void fail_damaged_file() { fail(ErrorCode::format, "it is damaged or incomplete"); }

std::uint64_t word_at(std::string_view bytes, std::size_t offset) { return little_endian(bytes, offset, 4); }

struct Sectors {
  std::string_view bytes;
  std::size_t size;
  std::string table = {};

  // The last may be cut short.
  [[nodiscard]] std::string_view at(std::uint64_t number) const {
    if (number * size >= bytes.size()) fail_damaged_file();
    return bytes.substr(number * size, size);
  }

  [[nodiscard]] std::string chain(std::uint64_t number, std::size_t max_bytes = std::string::npos) const {
    std::string stream;
    for (; number <= kLastNumber && stream.size() < max_bytes; number = word_at(table, number * 4)) {
      stream += at(number);
      if (stream.size() > bytes.size()) fail_damaged_file();  // a loop
    }
    return stream;
  }

  [[nodiscard]] std::string stream(std::string_view entry) const {
    const std::size_t length = word_at(entry, kStreamBytes);
    std::string content = chain(word_at(entry, kFirstSector), length);
    if (content.size() < length) fail_damaged_file();
    content.resize(length);
    return content;
  }
};

// The header lists the first sectors of the table. Each further list ends with the number of the next.
Sectors sectors_of(std::string_view file) {
  const std::uint64_t shift = little_endian(file, kSectorShift, 2);
  if ((shift != 9 && shift != 12) || file.size() <= std::size_t{1} << shift) fail_damaged_file();
  Sectors sectors{file.substr(std::size_t{1} << shift), std::size_t{1} << shift};
  const std::uint64_t count = word_at(file, kTableSectorCount);
  if (count * sectors.size > file.size()) fail_damaged_file();
  std::string_view list = file.substr(kTableSectorList, kHeaderBytes - kTableSectorList);
  for (std::uint64_t done = 0, next_list = word_at(file, kNextListSector); done < count; ++done) {
    if (list.empty()) {
      list = sectors.at(next_list);
      next_list = word_at(list, sectors.size - 4);
      list.remove_suffix(4);
    }
    sectors.table += sectors.at(word_at(list, 0));
    list.remove_prefix(4);
  }
  return sectors;
}

bool is_called(std::string_view entry, std::string_view name) {
  std::string letters(
      entry.substr(0, std::min<std::size_t>(little_endian(entry, kNameBytes, 2), kNameBytes)));
  std::erase(letters, '\0');
  return equal_ignoring_ascii_case(letters, name);
}

// The children of the root are a tree. An embedded workbook has a stream of the same name further down.
std::optional<std::string_view> find_entry(std::string_view directory, std::string_view name) {
  const std::size_t count = directory.size() / kEntryBytes;
  std::vector<std::uint64_t> waiting{word_at(directory, kFirstChild)};
  for (std::size_t visits = 0; !waiting.empty();) {
    const std::uint64_t number = waiting.back();
    waiting.pop_back();
    if (number > kLastNumber) continue;
    if (number >= count || ++visits > count) fail_damaged_file();
    const std::string_view entry = directory.substr(number * kEntryBytes, kEntryBytes);
    if (is_called(entry, name)) return entry;
    waiting.insert(waiting.end(), {word_at(entry, kLeftSibling), word_at(entry, kRightSibling)});
  }
  return std::nullopt;
}

}  // namespace

bool looks_like_compound_file(std::string_view head) { return head.starts_with("\xD0\xCF\x11\xE0"); }

std::optional<std::string> read_compound_stream(std::string_view file, std::string_view name) {
  const Sectors sectors = sectors_of(file);
  const std::string directory = sectors.chain(word_at(file, kFirstDirectorySector));
  const std::optional<std::string_view> entry = find_entry(directory, name);
  if (!entry) return std::nullopt;
  if (word_at(*entry, kStreamBytes) >= word_at(file, kSmallStreamLimit)) return sectors.stream(*entry);
  // Small streams are in the stream of the root, in small sectors that have a table of their own.
  const std::string root = sectors.stream(directory);
  return Sectors{root, kSmallSectorBytes, sectors.chain(word_at(file, kFirstSmallTableSector))}.stream(
      *entry);
}

std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t size) {
  if (offset + size > bytes.size()) fail_damaged_file();
  std::uint64_t number = 0;
  while (size-- > 0) number = number << 8 | static_cast<unsigned char>(bytes[offset + size]);
  return number;
}

}  // namespace stepstore
