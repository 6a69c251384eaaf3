#include "store/journal/kept_files.hpp"

#include <deque>
#include <future>

#include "store/base/compression.hpp"
#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

// On the digits of a STEP file the lowest level is both faster and smaller than the default.
constexpr int kCompressionLevel = 1;
constexpr std::size_t kBlocksAtOnce = 2;

std::int64_t modification_time(const std::string& path) {
  return static_cast<std::int64_t>(platform::status(path).modified);
}

}  // namespace

std::uint64_t each_block(const std::string& path, std::string_view task, Monitor& monitor,
                         const std::function<void(std::string_view)>& visit) {
  InputFile file(path);
  std::string block(kSourceBlockBytes, '\0');
  while (const std::size_t count = file.read(block.data(), block.size())) {
    visit({block.data(), count});
    monitor.progress(task, file.offset(), file.size());
  }
  return file.offset();
}

SourceFile examine_file(const std::string& path, Monitor& monitor) {
  SourceFile file{.path = path, .modified = modification_time(path)};
  Digest digest(Digest::Algorithm::sha256);
  file.bytes =
      each_block(path, "examining the file", monitor, [&](std::string_view block) { digest.add(block); });
  file.sha256 = to_hex(digest.finish());
  return file;
}

void keep_bytes(Database& db, const SourceFile& file, Monitor& monitor) {
  std::deque<std::future<std::string>> frames;
  int position = 0;
  const auto store_first_frame = [&] {
    // The blocks are there already if an earlier import of this file was undone.
    db.run("INSERT OR IGNORE INTO source_block (sha256, position, content) VALUES (?1, ?2, ?3)",
           {file.sha256, position++, Blob{frames.front().get()}});
    frames.pop_front();
  };
  // With both policies, a process that may have no further thread compresses a block when it is stored.
  const auto policy =
      file.bytes > kSourceBlockBytes ? std::launch::async | std::launch::deferred : std::launch::deferred;
  const std::uint64_t bytes = each_block(file.path, "keeping the file", monitor, [&](std::string_view block) {
    frames.push_back(
        std::async(policy, [copy = std::string(block)] { return compress(copy, kCompressionLevel); }));
    if (frames.size() > kBlocksAtOnce) store_first_frame();
  });
  while (!frames.empty()) store_first_frame();
  if (bytes != file.bytes || modification_time(file.path) != file.modified) {
    fail(ErrorCode::io, "{} changed while it was being read", quote(file.path));
  }
}

bool is_kept_whole(Database& db, std::string_view sha256, Monitor& monitor) {
  try {
    return read_kept_bytes(db, sha256, 0, monitor, [](std::string_view) {});
  } catch (const Error& error) {
    if (error.code() != ErrorCode::format) throw;
    return false;
  }
}

bool read_kept_bytes(Database& db, std::string_view sha256, std::uint64_t bytes, Monitor& monitor,
                     const std::function<void(std::string_view)>& sink) {
  Digest digest(Digest::Algorithm::sha256);
  std::uint64_t done = 0;
  for (Rows blocks =
           db.query("SELECT content FROM source_block WHERE sha256 = ?1 ORDER BY position", {sha256});
       blocks.next();) {
    const std::string block = decompress(blocks.text(0), kSourceBlockBytes);
    digest.add(block);
    sink(block);
    monitor.progress("reading a source", done += block.size(), bytes);
  }
  return to_hex(digest.finish()) == sha256;
}

}  // namespace stepstore
