#include "exchange/io/container.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <new>

#include "exchange/io/zip.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore {
namespace {

constexpr std::string_view kGzipMark = "\x1F\x8B";
constexpr std::size_t kInflatedAtOnce = 1 << 16;
constexpr std::array<std::string_view, 5> kStepSuffixes{".stp", ".step", ".p21", ".210", ".stpnc"};

class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(const std::string& path) : file_(path) {
    constexpr int kGzipOnly = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipOnly) != Z_OK) throw std::bad_alloc();
  }
  GzipSource(const GzipSource&) = delete;
  GzipSource& operator=(const GzipSource&) = delete;
  ~GzipSource() override { inflateEnd(&stream_); }

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = 0;
    while (filled < size && !ended_)
      filled += inflate_some(buffer + filled, std::min(size - filled, kInflatedAtOnce));
    return filled;
  }

 private:
  [[nodiscard]] std::string_view unread_input() const {
    return {reinterpret_cast<const char*>(stream_.next_in), stream_.avail_in};
  }

  // Enough to see the mark of a member, unless the file ends first.
  void fill_input() {
    if (stream_.avail_in >= kGzipMark.size()) return;
    const std::size_t kept = stream_.avail_in;
    if (kept > 0) input_.front() = unread_input().front();
    stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
    stream_.avail_in = static_cast<uInt>(kept + file_.read(input_.data() + kept, input_.size() - kept));
  }

  std::size_t inflate_some(char* buffer, std::size_t size) {
    fill_input();
    stream_.next_out = reinterpret_cast<Bytef*>(buffer);
    stream_.avail_out = static_cast<uInt>(size);
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      fail(ErrorCode::format, "{} is a damaged gzip file: {}", quote(file_.path()),
           stream_.msg != nullptr ? stream_.msg : "it is cut off");
    }
    // Another member may follow. Anything else is ignored, as zlib's own reader ignores it.
    if (status == Z_STREAM_END) {
      fill_input();
      ended_ = !unread_input().starts_with(kGzipMark) || inflateReset(&stream_) != Z_OK;
    }
    expanded_ += size - stream_.avail_out;
    if (const std::uint64_t most = max_expanded_bytes(file_.size()); expanded_ > most) {
      fail(ErrorCode::limit, "{} expands past the limit of {} bytes", quote(file_.path()), most);
    }
    return size - stream_.avail_out;
  }

  InputFile file_;
  std::string input_ = std::string(kInflatedAtOnce, '\0');
  z_stream stream_{};
  std::uint64_t expanded_ = 0;
  bool ended_ = false;
};

bool is_step_entry(const ZipEntry& entry) {
  return !entry.name.starts_with("__MACOSX/") && has_step_suffix(entry.name);
}

const ZipEntry& root_entry(const ZipFile& zip, const std::string& path) {
  if (const ZipEntry* root = zip.find("ISO-10303.p21")) return *root;
  const std::vector<ZipEntry>& entries = zip.entries();
  if (entries.size() == 1) return entries.front();
  const auto count = std::count_if(entries.begin(), entries.end(), is_step_entry);
  if (count == 1) return *std::find_if(entries.begin(), entries.end(), is_step_entry);
  throw Error(ErrorCode::format,
              fmt::format("{} is a zip archive with {}, and no ISO-10303.p21", quote(path),
                          counted(count, "STEP file")),
              count > 1 ? "unpack it, and import the files one by one" : "");
}

}  // namespace

bool has_step_suffix(std::string_view file_name) {
  const std::string name = ascii_lower(file_name);
  return std::ranges::any_of(kStepSuffixes, [&](auto suffix) { return name.ends_with(suffix); });
}

std::uint64_t max_expanded_bytes(std::uint64_t container_bytes) {
  return std::max<std::uint64_t>(200 * container_bytes, 256 << 20);
}

std::unique_ptr<ByteSource> open_content(const std::string& path) {
  auto file = std::make_unique<InputFile>(path);
  const std::string head = read_head(path, 4);
  if (head.starts_with(kGzipMark)) return std::make_unique<GzipSource>(path);
  if (!looks_like_zip(head)) return file;
  const ZipFile zip(path);
  return zip.open(root_entry(zip, path), max_expanded_bytes(file->size()));
}

}  // namespace stepstore
