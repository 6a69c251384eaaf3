#include "exchange/io/zip.hpp"

#include <zip.h>

#include <algorithm>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

[[noreturn]] void fail_damaged(const std::string& path) {
  fail(ErrorCode::format, "{} is a damaged or incomplete zip file", quote(path));
}

class EntrySource final : public ByteSource {
 public:
  EntrySource(std::string path, std::shared_ptr<zip_t> archive, const ZipEntry& entry)
      : path_(std::move(path)), archive_(std::move(archive)), unread_(entry.size) {
    zip_stat_t info{};
    if (zip_stat_index(archive_.get(), entry.number, 0, &info) != 0) fail_damaged(path_);
    if (info.encryption_method != ZIP_EM_NONE)
      fail(ErrorCode::format, "{} is protected by a password", quote(path_));
    if (info.comp_method != ZIP_CM_STORE && info.comp_method != ZIP_CM_DEFLATE) {
      fail(ErrorCode::format, "{} uses zip compression method {}, and only deflate is read", quote(path_),
           info.comp_method);
    }
    file_.reset(zip_fopen_index(archive_.get(), entry.number, 0));
    if (!file_) fail_damaged(path_);
  }

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = 0;
    while (filled < size && unread_ > 0) {
      const zip_int64_t count =
          zip_fread(file_.get(), buffer + filled, std::min<std::uint64_t>(size - filled, unread_));
      if (count <= 0) fail_damaged(path_);
      filled += static_cast<std::size_t>(count);
      unread_ -= static_cast<std::uint64_t>(count);
      // libzip compares the checksum when a read finds the end.
      char beyond = 0;
      if (unread_ == 0 && zip_fread(file_.get(), &beyond, 1) != 0) fail_damaged(path_);
    }
    return filled;
  }

 private:
  std::string path_;
  std::shared_ptr<zip_t> archive_;
  std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file_{nullptr, &zip_fclose};
  std::uint64_t unread_;
};

}  // namespace

bool looks_like_zip(std::string_view head) {
  return head.starts_with("PK\3\4") || head.starts_with("PK\5\6");
}

ZipFile::ZipFile(std::string path) : path_(std::move(path)) {
  const InputFile readable(path_);  // for its error, which names the cause
  zip_t* opened = zip_open(path_.c_str(), ZIP_RDONLY, nullptr);
  if (opened == nullptr) fail_damaged(path_);
  archive_.reset(opened, &zip_discard);
  const auto count = static_cast<std::uint64_t>(zip_get_num_entries(opened, 0));
  if (count > kMaxEntries)
    fail(ErrorCode::limit, "{} has {} entries, and the limit is {}", quote(path_), count, kMaxEntries);
  for (std::uint64_t number = 0; number < count; ++number) {
    zip_stat_t info{};
    if (zip_stat_index(opened, number, ZIP_FL_ENC_RAW, &info) != 0) fail_damaged(path_);
    ZipEntry entry{info.name, info.size, number};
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
  return std::make_unique<EntrySource>(path_, archive_, entry);
}

}  // namespace stepstore
