#include "store/base/platform/code_pages.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>

namespace stepstore::platform {
namespace {

constexpr std::size_t kMaxUtf8BytesPerByte = 4;

// NOLINTNEXTLINE(performance-no-int-to-ptr)
iconv_t iconv_of(std::intptr_t handle) { return reinterpret_cast<iconv_t>(handle); }

}  // namespace

Converter::Converter(const std::string& encoding) {
  // To iconv an empty name means the locale's encoding, and a slash starts an option.
  if (encoding.empty() || encoding.find('/') != std::string::npos || encoding.find('\0') != std::string::npos)
    return;
  const auto opened = reinterpret_cast<std::intptr_t>(::iconv_open("UTF-8", encoding.c_str()));
  if (opened != -1) handle_ = opened;
}

Converter::~Converter() {
  if (is_open()) ::iconv_close(iconv_of(handle_));
}

Converter::Stop Converter::convert(std::string& input, std::string& output) const {
  output.resize((input.size() + 1) * kMaxUtf8BytesPerByte);
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  const bool failed = ::iconv(iconv_of(handle_), &from, &unread, &to, &room) == static_cast<std::size_t>(-1);
  const int cause = errno;
  input.erase(0, input.size() - unread);
  output.resize(output.size() - room);
  if (failed && cause != EINVAL) return Stop::invalid;
  return failed ? Stop::inside_character : Stop::done;
}

void Converter::finish(std::string& output) const {
  std::array<char, 16> held{};
  char* to = held.data();
  std::size_t room = held.size();
  ::iconv(iconv_of(handle_), nullptr, nullptr, &to, &room);
  output.append(held.data(), to);
}

}  // namespace stepstore::platform
