#include "output/spool.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "stepstore/error.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kMaxSpoolMemory = std::size_t{4} << 20;

}  // namespace

bool Spool::push(std::string_view bytes) {
  if (file_start_ == file_end_) {
    file_start_ = file_end_ = 0;
    if (taken_ == memory_.size()) {
      memory_.clear();
      taken_ = 0;
    }
    if (memory_.size() < kMaxSpoolMemory) {
      memory_ += bytes;
      return true;
    }
  }
  if (!file_) file_.reset(std::tmpfile());
  if (!file_ || ::pwrite(::fileno(file_.get()), bytes.data(), bytes.size(), file_end_) != std::ssize(bytes))
    return false;
  file_end_ += std::ssize(bytes);
  return true;
}

std::string_view Spool::front() {
  if (taken_ == memory_.size() && file_start_ < file_end_) {
    memory_.resize(std::min(kMaxSpoolMemory, static_cast<std::size_t>(file_end_ - file_start_)));
    taken_ = 0;
    if (::pread(::fileno(file_.get()), memory_.data(), memory_.size(), file_start_) != std::ssize(memory_))
      throw Error(ErrorCode::io, fmt::format("cannot read back the output: {}", std::strerror(errno)));
    file_start_ += std::ssize(memory_);
  }
  return std::string_view(memory_).substr(taken_);
}

}  // namespace stepstore::shell
