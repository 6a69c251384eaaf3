#include "store/merge/recovery/pages.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <set>
#include <string_view>

#include "store/journal/operation.hpp"

namespace stepstore::recovery {
namespace {

constexpr std::size_t kHeaderBytes = 100;
constexpr std::size_t kUsualPageSize = 4096;
constexpr std::size_t kPagesSampled = 32;
constexpr std::uint64_t kMaxPayloadBytes = 2 * kMaxBlockBytes;

// Where the header has them.
constexpr std::size_t kPageSizeAt = 16;
constexpr std::size_t kFreeListAt = 32;
constexpr std::size_t kUserVersionAt = 60;
constexpr std::size_t kApplicationIdAt = 68;

enum PageKind : char { kIndexInterior = 2, kTableInterior = 5, kIndexLeaf = 10, kTableLeaf = 13 };

bool is_page_kind(char byte) {
  return byte == kIndexInterior || byte == kTableInterior || byte == kIndexLeaf || byte == kTableLeaf;
}

// Big-endian. Once it has run past the end it gives nothing, and is no longer good.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes, std::size_t from = 0) : rest_(bytes) { take(from); }

  [[nodiscard]] bool good() const { return good_; }
  [[nodiscard]] std::size_t left() const { return rest_.size(); }

  std::string_view take(std::uint64_t count) {
    good_ = good_ && count <= rest_.size();
    const std::string_view taken = good_ ? rest_.substr(0, static_cast<std::size_t>(count)) : "";
    rest_.remove_prefix(good_ ? taken.size() : rest_.size());
    return taken;
  }

  std::uint64_t number(std::size_t bytes) {
    std::uint64_t value = 0;
    for (const char byte : take(bytes)) value = value << 8 | static_cast<unsigned char>(byte);
    return value;
  }

  std::uint32_t word() { return static_cast<std::uint32_t>(number(4)); }

  // Seven bits a byte while the high bit is set, and all eight of a ninth.
  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (int i = 0; i < 8; ++i) {
      const std::uint64_t byte = number(1);
      value = value << 7 | (byte & 0x7F);
      if (byte < 0x80) return value;
    }
    return value << 8 | number(1);
  }

 private:
  std::string_view rest_;
  bool good_ = true;
};

// By SQLite's serial types.
Cell read_value(ByteReader& body, std::uint64_t type) {
  constexpr std::array<std::size_t, 7> kIntegerBytes{0, 1, 2, 3, 4, 6, 8};
  if (type >= 12) {
    const std::string_view bytes = body.take((type - 12) / 2);
    return type % 2 == 0 ? Cell(Blob{std::string(bytes)}) : Cell(bytes);
  }
  if (type == 7) return std::bit_cast<double>(body.number(8));
  if (type == 8 || type == 9) return type - 8;
  if (type == 0 || type > 9) return {};
  const std::size_t bytes = kIntegerBytes.at(static_cast<std::size_t>(type));
  const std::size_t unused_bits = 64 - 8 * bytes;
  return static_cast<std::int64_t>(body.number(bytes) << unused_bits) >> unused_bits;
}

std::optional<Cells> read_values(std::string_view payload) {
  ByteReader start(payload);
  const std::uint64_t header_bytes = start.varint();
  if (header_bytes > payload.size()) return std::nullopt;
  ByteReader types(payload.substr(0, static_cast<std::size_t>(header_bytes)), payload.size() - start.left());
  ByteReader body(payload, static_cast<std::size_t>(header_bytes));
  Cells cells;
  while (types.left() > 0 && body.good()) cells.push_back(read_value(body, types.varint()));
  if (!types.good() || !body.good() || body.left() > 0 || cells.empty()) return std::nullopt;
  return cells;
}

// How much of a payload lies on the page itself. The rest is in a chain of overflow pages.
std::uint64_t local_bytes(std::uint64_t payload, std::size_t page_size, bool in_table) {
  const std::uint64_t most = in_table ? page_size - 35 : (page_size - 12) * 64 / 255 - 23;
  if (payload <= most) return payload;
  const std::uint64_t least = (page_size - 12) * 32 / 255 - 23;
  const std::uint64_t filling = least + (payload - least) % (page_size - 4);
  return filling <= most ? filling : least;
}

}  // namespace

PageFile::PageFile(const std::string& path)
    : file_(path), header_(kHeaderBytes, '\0'), page_size_(kUsualPageSize) {
  file_.read(header_.data(), header_.size());
  auto stated = static_cast<std::size_t>(ByteReader(header_, kPageSizeAt).number(2));
  if (stated == 1) stated = std::size_t{1} << 16;
  // A stated size that is a multiple of the true one finds pages too, but their content starts too early.
  if (stated >= 512 && std::has_single_bit(stated) &&
      share_of_tree_pages(stated) > share_of_tree_pages(page_size_))
    page_size_ = stated;
  count_ = static_cast<PageNumber>(std::min<std::uint64_t>((file_.size() + page_size_ - 1) / page_size_,
                                                           std::numeric_limits<PageNumber>::max() - 1));
}

// Of the first pages of this size, how many begin as a page of a b-tree whose content reaches its second
// half.
double PageFile::share_of_tree_pages(std::size_t page_size) {
  std::size_t found = 0;
  std::string head(8, '\0');
  for (std::size_t page = 1; page <= kPagesSampled; ++page) {
    file_.seek(page * page_size);
    if (file_.read(head.data(), head.size()) < head.size() || !is_page_kind(head.front())) continue;
    const std::uint64_t content = (ByteReader(head, 5).number(2) + 0xFFFF) % 0x10000 + 1;  // 0 is 65536
    if (content > page_size / 2 && content <= page_size) ++found;
  }
  return static_cast<double>(found) / kPagesSampled;
}

std::uint32_t PageFile::application_id() const { return ByteReader(header_, kApplicationIdAt).word(); }
std::uint32_t PageFile::user_version() const { return ByteReader(header_, kUserVersionAt).word(); }

// Fewer than a page where the file ends.
std::string PageFile::bytes_of(PageNumber number) {
  if (number == 0 || number > count_) return {};
  std::string bytes(page_size_, '\0');
  file_.seek(std::uint64_t{number - 1} * page_size_);
  bytes.resize(file_.read(bytes.data(), bytes.size()));
  return bytes;
}

Page PageFile::read(PageNumber number, Reading reading, bool is_pointed_to) {
  const std::string bytes = bytes_of(number);
  ByteReader head(bytes, number == 1 ? kHeaderBytes : 0);
  auto kind = static_cast<char>(head.number(1));
  if (!head.good() || (!is_page_kind(kind) && !is_pointed_to)) return {};
  Page page{.whole = is_page_kind(kind)};
  if (!page.whole) kind = kTableLeaf;
  const bool interior = kind == kIndexInterior || kind == kTableInterior;
  head.take(2);
  const std::uint64_t cells = head.number(2);
  head.take(3);
  if (interior) page.children.push_back(head.word());

  std::set<std::uint64_t> seen;
  for (std::uint64_t i = 0; i < cells && head.good() && (interior || reading == Reading::records); ++i) {
    const std::uint64_t offset = head.number(2);
    if (!seen.insert(offset).second) continue;
    ByteReader cell(bytes, static_cast<std::size_t>(offset));
    if (interior) page.children.push_back(cell.word());
    if (reading == Reading::children || kind == kTableInterior) continue;
    std::optional<Record> record = read_record(cell.take(cell.left()), kind == kTableLeaf);
    if (record) page.records.push_back(std::move(*record));
    page.whole = page.whole && record.has_value();
  }
  page.whole = page.whole && head.good();
  return page;
}

std::optional<Record> PageFile::read_record(std::string_view cell, bool in_table) {
  ByteReader in(cell);
  const std::uint64_t size = in.varint();
  Record record;
  if (in_table) record.rowid = static_cast<Key>(in.varint());
  if (size > std::min(kMaxPayloadBytes, file_.size())) return std::nullopt;
  std::string payload(in.take(local_bytes(size, page_size_, in_table)));
  for (PageNumber next = payload.size() < size ? in.word() : 0; in.good() && payload.size() < size;) {
    const std::string bytes = bytes_of(next);
    ByteReader overflow(bytes);
    next = overflow.word();
    payload += overflow.take(std::min<std::uint64_t>(size - payload.size(), page_size_ - 4));
    if (!overflow.good()) return std::nullopt;
  }
  std::optional<Cells> cells = in.good() ? read_values(payload) : std::nullopt;
  if (!cells) return std::nullopt;
  record.cells = std::move(*cells);
  return record;
}

std::vector<PageNumber> PageFile::free_pages() {
  std::vector<PageNumber> found;
  std::set<PageNumber> trunks;
  for (PageNumber trunk = ByteReader(header_, kFreeListAt).word();
       trunk != 0 && trunks.insert(trunk).second;) {
    found.push_back(trunk);
    const std::string bytes = bytes_of(trunk);
    ByteReader in(bytes);
    trunk = in.word();
    for (std::uint32_t leaves = in.word(); leaves > 0 && in.good(); --leaves) found.push_back(in.word());
  }
  return found;
}

}  // namespace stepstore::recovery
