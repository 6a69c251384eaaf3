#include "exchange/io/zip.hpp"

#include <minizip/unzip.h>

#include <algorithm>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

using Archive = std::unique_ptr<void, decltype(&unzClose)>;

[[noreturn]] void fail_damaged(const std::string& path) {
  fail(ErrorCode::format, "{} is a damaged or incomplete zip file", quote(path));
}

Archive open_archive(const std::string& path) {
  const InputFile readable(path);  // for its error, which names the cause
  Archive archive(unzOpen64(path.c_str()), &unzClose);
  if (!archive) fail_damaged(path);
  return archive;
}

class EntrySource final : public ByteSource {
 public:
  EntrySource(const std::string& path, const ZipEntry& entry)
      : path_(path), archive_(open_archive(path)), unread_(entry.size) {
    const unz64_file_pos position{entry.directory_offset, entry.number};
    unz_file_info64 info{};
    if (unzGoToFilePos64(archive_.get(), &position) != UNZ_OK ||
        unzGetCurrentFileInfo64(archive_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK) {
      fail_damaged(path_);
    }
    if ((info.flag & 1) != 0) fail(ErrorCode::format, "{} is protected by a password", quote(path_));
    if (info.compression_method != 0 && info.compression_method != Z_DEFLATED) {
      fail(ErrorCode::format, "{} uses zip compression method {}, and only deflate is read", quote(path_),
           info.compression_method);
    }
    if (unzOpenCurrentFile(archive_.get()) != UNZ_OK) fail_damaged(path_);
  }

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = 0;
    while (filled < size && unread_ > 0) {
      const auto wanted = static_cast<unsigned>(std::min<std::uint64_t>({size - filled, unread_, 1U << 30}));
      const int count = unzReadCurrentFile(archive_.get(), buffer + filled, wanted);
      if (count <= 0) fail_damaged(path_);
      filled += static_cast<std::size_t>(count);
      unread_ -= static_cast<std::uint64_t>(count);
      if (unread_ == 0 && unzCloseCurrentFile(archive_.get()) != UNZ_OK) fail_damaged(path_);
    }
    return filled;
  }

 private:
  std::string path_;
  Archive archive_;
  std::uint64_t unread_;
};

}  // namespace

bool looks_like_zip(std::string_view head) {
  return head.starts_with("PK\3\4") || head.starts_with("PK\5\6");
}

ZipFile::ZipFile(std::string path) : path_(std::move(path)) {
  const Archive archive = open_archive(path_);
  unz_global_info64 global{};
  if (unzGetGlobalInfo64(archive.get(), &global) != UNZ_OK) fail_damaged(path_);
  if (global.number_entry > kMaxEntries) {
    fail(ErrorCode::limit, "{} has {} entries, and the limit is {}", quote(path_), global.number_entry,
         kMaxEntries);
  }
  std::string name(1 << 10, '\0');
  for (std::uint64_t i = 0; i < global.number_entry; ++i) {
    unz_file_info64 info{};
    unz64_file_pos position{};
    if ((i == 0 ? unzGoToFirstFile(archive.get()) : unzGoToNextFile(archive.get())) != UNZ_OK ||
        unzGetCurrentFileInfo64(archive.get(), &info, name.data(), name.size(), nullptr, 0, nullptr, 0) !=
            UNZ_OK ||
        unzGetFilePos64(archive.get(), &position) != UNZ_OK) {
      fail_damaged(path_);
    }
    ZipEntry entry{name.substr(0, info.size_filename), info.uncompressed_size, position.pos_in_zip_directory,
                   position.num_of_file};
    std::ranges::replace(entry.name, '\\', '/');  // as some Windows programs write them
    if (!entry.name.ends_with('/')) entries_.push_back(std::move(entry));
  }
}

const ZipEntry* ZipFile::find(std::string_view name) const {
  const auto found = std::ranges::find_if(
      entries_, [&](const ZipEntry& entry) { return equal_ignoring_ascii_case(entry.name, name); });
  return found == entries_.end() ? nullptr : &*found;
}

std::unique_ptr<ByteSource> ZipFile::open(const ZipEntry& entry, std::uint64_t max_bytes) const {
  if (entry.size > max_bytes) {
    fail(ErrorCode::limit, "{} in {} unpacks to {} bytes, and the limit is {}", quote(entry.name),
         quote(path_), entry.size, max_bytes);
  }
  return std::make_unique<EntrySource>(path_, entry);
}

}  // namespace stepstore
