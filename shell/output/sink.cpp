#include "output/sink.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "stepstore/error.hpp"
#include "terminal/keyboard.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kBufferBytes = 1 << 16;
// What a terminal that is ready takes without waiting, as a pipe takes PIPE_BUF.
constexpr std::size_t kTerminalBytes = 128;

const char* pager_command() {
  for (const char* variable : {"STEPSTORE_PAGER", "PAGER"}) {
    if (const char* command = std::getenv(variable)) return command;
  }
  return "exec \"$(command -v less || command -v more || echo cat)\"";
}

}  // namespace

Sink::Sink(int descriptor, bool may_page)
    : descriptor_(descriptor), screen_(Screen::of(descriptor)), deciding_(may_page && screen_.height > 0) {}

Sink::~Sink() {
  if (pager_ != nullptr) ::pclose(pager_);
}

void Sink::write(std::string_view text) {
  held_ += text;
  if (deciding_) {
    lines_ += std::ranges::count(text, '\n');
    if (lines_ >= screen_.height) start_pager();
  } else if (held_.size() >= kBufferBytes) {
    flush();
  }
}

void Sink::line(std::string_view text) {
  write(text);
  write("\n");
}

void Sink::finish() {
  flush();
  drain(Wait::yes);
  if (pager_ == nullptr) return;
  ::pclose(std::exchange(pager_, nullptr));
  forget_interrupt();  // it was meant for the pager
}

void Sink::start_pager() {
  deciding_ = false;
  const char* command = pager_command();
  // A pager would take the rest of pasted text for its own keys.
  if (*command == '\0' || input_waiting()) return;
  ::setenv("LESS", "FRX", 0);
  ::setenv("LESSCHARSET", "utf-8", 0);
  pager_ = ::popen(command, "we");
  if (pager_ != nullptr) descriptor_ = ::fileno(pager_);
  flush();
}

void Sink::flush() {
  const std::string bytes = std::exchange(held_, {});
  // With no room left for it, the output has to wait for its reader after all. An empty spool takes anything.
  while (!spool_.push(bytes)) drain(Wait::yes);
  drain(Wait::no);
}

void Sink::drain(Wait wait) {
  struct stat status {};
  const bool may_block = wait == Wait::no && (::fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode));
  for (std::string_view rest = spool_.front(); !rest.empty(); rest = spool_.front()) {
    if (may_block) {
      pollfd readiness{descriptor_, POLLOUT, 0};
      if (::poll(&readiness, 1, 0) <= 0) return;
      rest = rest.substr(0, screen_.terminal && pager_ == nullptr ? kTerminalBytes : PIPE_BUF);
    }
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written >= 0) {
      spool_.pop(static_cast<std::size_t>(written));
      if (written < std::ssize(rest)) throw_if_signalled();
    } else if (errno == EINTR) {
      throw_if_signalled();
    } else if (errno != EPIPE) {
      throw Error(ErrorCode::io, fmt::format("cannot write the output: {}", std::strerror(errno)));
    } else if (pager_ != nullptr) {
      throw PagerClosed();
    } else {
      throw PipeClosed();
    }
  }
}

}  // namespace stepstore::shell
