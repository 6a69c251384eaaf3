#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

// Every failure is an Error that names the file and the cause.
namespace stepstore {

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
  ~InputFile() override;

  std::size_t read(char* buffer, std::size_t size) override;
  void seek(std::uint64_t offset) { offset_ = offset; }
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
  int descriptor_;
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
  int descriptor_ = -1;
  std::string buffer_;
};

bool file_exists(const std::string& path);
// The last component of a path.
std::string file_name(std::string_view path);
// Makes the name of `path`, in its directory, survive a loss of power.
void sync_directory_of(const std::string& path);

}  // namespace stepstore
