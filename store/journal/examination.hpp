#pragma once

#include <atomic>
#include <cstdint>
#include <future>
#include <string>

#include "store/journal/kept_files.hpp"

namespace stepstore {

// Digests a large file on a second thread, while the caller parses it. That thread touches
// neither the store nor the caller's monitor, and has ended when this object has.
class Examination {
 public:
  explicit Examination(std::string path);
  Examination(const Examination&) = delete;
  Examination& operator=(const Examination&) = delete;
  ~Examination();

  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  // As `examine_file` at the time of construction. Call it once.
  SourceFile finish(Monitor& monitor);

 private:
  class Relay final : public Monitor {
   public:
    void progress(std::string_view task, std::uint64_t done, std::uint64_t total) override;

    std::atomic<std::uint64_t> bytes_done = 0;
    std::atomic<bool> abandoned = false;
  };

  std::string path_;
  std::uint64_t bytes_ = 0;
  std::int64_t modified_ = 0;
  Relay relay_;
  std::future<SourceFile> result_;  // last, since its destructor waits for the thread
};

}  // namespace stepstore
