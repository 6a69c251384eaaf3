#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

#include "store/base/platform/file_system.hpp"

// Every failure is an Error that names the file and the cause.
namespace stepstore {

// Throws "cannot `action` `path`: `cause`".
[[noreturn]] void fail_io(std::string_view action, const std::string& path, const std::system_error& cause);

// Runs `work`, which calls the platform layer, and gives its failure those words.
template <typename Work>
decltype(auto) attempt_io(std::string_view action, const std::string& path, const Work& work) {
  try {
    return work();
  } catch (const std::system_error& cause) {
    fail_io(action, path, cause);
  }
}

// Bytes from anywhere, read once from first to last.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  // Fills as much of `buffer` as it can. Returns less than `size` only at the end.
  virtual std::size_t read(char* buffer, std::size_t size) = 0;
};

// Does not own its bytes.
class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : rest_(bytes) {}
  std::size_t read(char* buffer, std::size_t size) override;

 private:
  std::string_view rest_;
};

// A regular file.
class InputFile final : public ByteSource {
 public:
  explicit InputFile(std::string path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  std::size_t read(char* buffer, std::size_t size) override;
  void seek(std::uint64_t offset) { offset_ = offset; }
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
  platform::File file_;
  std::uint64_t size_ = 0;
  std::uint64_t offset_ = 0;
};

std::string read_all(ByteSource& source);
// Refuses a file of more than `max_bytes`.
std::string read_file(const std::string& path, std::uint64_t max_bytes);
// The first bytes, or fewer if the file is shorter.
std::string read_head(const std::string& path, std::size_t bytes);

enum class Overwrite : bool { no, yes };

// A file that appears whole and durable at `commit`, or not at all.
class OutputFile {
 public:
  OutputFile(std::string path, Overwrite overwrite);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  void commit();

 private:
  void flush();

  std::string path_;
  Overwrite overwrite_;
  std::string draft_path_;
  std::unique_ptr<platform::File> draft_;
  std::string buffer_;
};

bool file_exists(const std::string& path);
// The last component of a path.
std::string file_name(std::string_view path);
// All before that component, with its separator; empty for a bare name.
std::string directory_of(std::string_view path);
// Whether both exist and are one file, by whatever names.
bool is_same_file(const std::string& first, const std::string& second);
// A name that nothing has, for a draft in `directory`, which is empty or ends with its separator.
std::string unused_name(std::string_view directory);
// With all that is in it. Follows no link, and leaves what it cannot remove.
void remove_tree(const std::string& path) noexcept;
// Makes the name of `path`, in its directory, survive a loss of power.
void sync_directory_of(const std::string& path);

}  // namespace stepstore
