#include "store/merge/change_file.hpp"

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/db/format.hpp"
#include "store/db/wire.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kSignature = "stepstore changes ";
constexpr std::uint64_t kDigestBytes = 32;
constexpr std::uint64_t kRecordHeadBytes = 9;
constexpr std::uint64_t kMaxRecordBytes = 2 * kMaxBlockBytes;
constexpr std::uint64_t kChunkBytes = 1 << 20;

enum Kind : char { kLandmarks = 'L', kChange = 'C', kBlock = 'B', kSourceBlock = 'S' };

std::string first_line(int format) { return fmt::format("{}{}\n", kSignature, format); }

std::string take(InputFile& file, std::uint64_t count) {
  std::string bytes(count, '\0');
  bytes.resize(file.read(bytes.data(), bytes.size()));
  return bytes;
}

// The formats differ only in the tables and columns that their blocks may name.
void require_known_format(InputFile& file) {
  const std::string line = take(file, first_line(kFormatVersion).size());
  for (int format = kOldestFormatVersion; format <= kFormatVersion; ++format) {
    if (line == first_line(format)) return;
  }
  fail(ErrorCode::format, "the change file has a format that is newer than this program");
}

// Returns where the records end.
std::uint64_t verify(InputFile& file, Monitor& monitor) {
  const std::uint64_t end = file.size() - std::min(file.size(), kDigestBytes);
  Digest digest(Digest::Algorithm::sha256);
  for (std::uint64_t done = 0; done < end; done += kChunkBytes) {
    monitor.progress("verifying the file", done, end);
    digest.add(take(file, std::min(kChunkBytes, end - done)));
  }
  if (digest.finish() != take(file, kDigestBytes)) {
    throw Error(ErrorCode::format, "the file is damaged or cut off: it does not match its checksum",
                "copy or export it again");
  }
  return end;
}

// Null stands for itself only if `Wanted` is Text.
template <typename Wanted>
Wanted field(WireReader& in) {
  Cell cell = in.cell();
  if constexpr (std::is_same_v<Wanted, Text>) {
    if (cell.is_null()) return {};
    if (cell.text() != nullptr) return *cell.text();
  } else if (auto* value = std::get_if<Wanted>(&cell)) {
    return std::move(*value);
  }
  fail(ErrorCode::format, "a record is damaged: a value is of the wrong kind");
}

std::vector<std::string> read_ids(WireReader& in) {
  std::vector<std::string> ids;
  while (!in.at_end()) ids.push_back(field<std::string>(in));
  return ids;
}

ChangeHeader read_change_header(WireReader& in) {
  return {field<std::string>(in),
          ChangeNote{field<std::string>(in), field<Millis>(in), field<Text>(in), field<Text>(in),
                     field<Text>(in)},
          read_ids(in)};
}

void read_source_block(WireReader& in, ChangeSink& sink) {
  const auto sha256 = field<std::string>(in);
  const auto position = field<std::int64_t>(in);
  sink.source_block(sha256, position, field<Blob>(in).bytes);
}

}  // namespace

ChangeFileWriter::ChangeFileWriter(const std::string& path, Overwrite overwrite,
                                   const std::vector<std::string>& landmarks)
    : file_(path, overwrite) {
  write(first_line(kFormatVersion));
  record(kLandmarks, encode_cells(Cells(landmarks.begin(), landmarks.end())));
}

void ChangeFileWriter::write(std::string_view bytes) {
  digest_.add(bytes);
  file_.write(bytes);
}

void ChangeFileWriter::record(char kind, std::string_view content) {
  std::string head(1, kind);
  put_fixed(head, content.size());
  write(head);
  write(content);
}

void ChangeFileWriter::change(const ChangeHeader& header) {
  const ChangeNote& note = header.note;
  Cells cells{header.id, note.store, note.recorded, note.author, note.reason, note.summary};
  cells.insert(cells.end(), header.parents.begin(), header.parents.end());
  record(kChange, encode_cells(cells));
}

void ChangeFileWriter::block(std::string_view frame) { record(kBlock, frame); }

void ChangeFileWriter::source_block(std::string_view sha256, std::int64_t position, std::string_view frame) {
  record(kSourceBlock, encode_cells({sha256, position, Blob{std::string(frame)}}));
}

void ChangeFileWriter::commit() {
  file_.write(digest_.finish());
  file_.commit();
}

bool is_change_file(const std::string& path) {
  const std::string head = read_head(path, kSignature.size());
  return !head.empty() && kSignature.starts_with(head);
}

std::vector<std::string> read_change_file(const std::string& path, ChangeSink& sink, Monitor& monitor) {
  InputFile file(path);
  const std::uint64_t end = verify(file, monitor);
  file.seek(0);
  require_known_format(file);
  std::vector<std::string> landmarks;
  while (file.offset() < end) {
    monitor.progress("reading changes", file.offset(), end);
    const std::string head = take(file, kRecordHeadBytes);
    const std::uint64_t size = WireReader(std::string_view(head).substr(head.empty() ? 0 : 1)).fixed();
    if (size > kMaxRecordBytes || file.offset() + size > end) {
      fail(ErrorCode::format, "the record before byte {} is damaged: its size is wrong", file.offset());
    }
    const std::string content = take(file, size);
    WireReader in(content);
    switch (head.front()) {
      case kLandmarks:
        landmarks = read_ids(in);
        break;
      case kChange:
        sink.change(read_change_header(in));
        break;
      case kBlock:
        sink.block(content);
        break;
      case kSourceBlock:
        read_source_block(in, sink);
        break;
      default:
        fail(ErrorCode::format, "the record before byte {} is of no known kind", file.offset());
    }
  }
  return landmarks;
}

}  // namespace stepstore
