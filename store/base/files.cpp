#include "store/base/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "store/base/digest.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kBufferBytes = 1 << 16;

[[noreturn]] void fail_io(std::string_view action, const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  fail(ErrorCode::io, "cannot {} {}: {}", action, quote(path), cause);
}

void refuse_existing(const std::string& path) {
  if (!file_exists(path)) return;
  throw Error(ErrorCode::io, quote(path) + " exists already",
              "end the statement with overwrite to replace it");
}

std::string directory_of(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

}  // namespace

std::size_t MemorySource::read(char* buffer, std::size_t size) {
  const std::size_t count = rest_.copy(buffer, size);
  rest_.remove_prefix(count);
  return count;
}

InputFile::InputFile(std::string path)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) fail_io("read", path_);
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    ::close(descriptor_);
    fail(ErrorCode::io, "cannot read {}: it is not a regular file", quote(path_));
  }
  size_ = static_cast<std::uint64_t>(status.st_size);
}

InputFile::~InputFile() { ::close(descriptor_); }

std::size_t InputFile::read(char* buffer, std::size_t size) {
  std::size_t filled = 0;
  while (filled < size) {
    const ssize_t count = ::pread(descriptor_, buffer + filled, size - filled, static_cast<off_t>(offset_));
    if (count == 0) break;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail_io("read", path_);
    filled += static_cast<std::size_t>(count);
    offset_ += static_cast<std::uint64_t>(count);
  }
  return filled;
}

std::string read_all(ByteSource& source) {
  std::string bytes;
  for (std::size_t count = kBufferBytes; count == kBufferBytes;) {
    const std::size_t filled = bytes.size();
    bytes.resize(filled + kBufferBytes);
    count = source.read(bytes.data() + filled, kBufferBytes);
    bytes.resize(filled + count);
  }
  return bytes;
}

std::string read_file(const std::string& path, std::uint64_t max_bytes) {
  const std::uint64_t size = InputFile(path).size();
  if (size > max_bytes) {
    fail(ErrorCode::limit, "{} has {} bytes, and the limit is {}", quote(path), size, max_bytes);
  }
  return read_head(path, size);
}

std::string read_head(const std::string& path, std::size_t bytes) {
  std::string head(bytes, '\0');
  head.resize(InputFile(path).read(head.data(), bytes));
  return head;
}

OutputFile::OutputFile(std::string path, Overwrite overwrite)
    : path_(std::move(path)),
      overwrite_(overwrite),
      draft_path_(directory_of(path_) + ".stepstore-" + to_hex(random_bytes(8))) {
  if (overwrite_ == Overwrite::no) refuse_existing(path_);
  struct stat status {};
  if (::stat(path_.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    fail(ErrorCode::io, "cannot replace {}: it is not a regular file", quote(path_));
  }
  descriptor_ = ::open(draft_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_io("write", path_);
}

OutputFile::~OutputFile() {
  ::close(descriptor_);
  ::unlink(draft_path_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) flush();
}

void OutputFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t count = ::write(descriptor_, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) fail_io("write", path_);
    if (count > 0) rest.remove_prefix(static_cast<std::size_t>(count));
  }
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  if (::fsync(descriptor_) != 0) fail_io("write", path_);
  if (overwrite_ == Overwrite::no) refuse_existing(path_);
  if (std::rename(draft_path_.c_str(), path_.c_str()) != 0) fail_io("write", path_);
  sync_directory_of(path_);
}

bool file_exists(const std::string& path) {
  struct stat status {};
  return ::lstat(path.c_str(), &status) == 0;
}

std::string file_name(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

void sync_directory_of(const std::string& path) {
  // Some file systems cannot sync a directory; the file itself is safe by then.
  const int directory = ::open((directory_of(path) + ".").c_str(), O_RDONLY | O_CLOEXEC);
  if (directory < 0) return;
  ::fsync(directory);
  ::close(directory);
}

}  // namespace stepstore
