#include "store/journal/examination.hpp"

#include <chrono>
#include <system_error>
#include <utility>

#include "store/base/fail.hpp"
#include "store/base/platform/file_system.hpp"

namespace stepstore {
namespace {

constexpr std::uint64_t kMinBytesForThread = 4 * kSourceBlockBytes;
constexpr std::chrono::milliseconds kReportInterval(20);

}  // namespace

void Examination::Relay::progress(std::string_view /*task*/, std::uint64_t done, std::uint64_t /*total*/) {
  if (abandoned) fail(ErrorCode::cancelled, "nobody waits for the file any more");
  bytes_done = done;
}

Examination::Examination(std::string path) : path_(std::move(path)) {
  const auto status = platform::status(path_);
  bytes_ = status.size;
  modified_ = static_cast<std::int64_t>(status.modified);
  if (bytes_ < kMinBytesForThread) return;
  try {
    result_ = std::async(std::launch::async, [this] { return examine_file(path_, relay_); });
  } catch (const std::system_error&) {
    result_ = {};  // the process may have no further thread, so `finish` does the work
  }
}

Examination::~Examination() { relay_.abandoned = true; }

SourceFile Examination::finish(Monitor& monitor) {
  while (result_.valid() && result_.wait_for(kReportInterval) == std::future_status::timeout)
    monitor.progress("examining the file", relay_.bytes_done, bytes_);
  SourceFile file = result_.valid() ? result_.get() : examine_file(path_, monitor);
  file.modified = modified_;
  return file;
}

}  // namespace stepstore
