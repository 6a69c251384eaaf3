#include "interactive/history.hpp"

#include <algorithm>
#include <cstdlib>

#include "output/screen.hpp"
#include "terminal/descriptor.hpp"

namespace stepstore::shell {
namespace {

constexpr off_t kLoadedBytes = 256 << 10;
// Stands for a line break within an entry.
constexpr char kLineBreak = '\x1F';

std::string history_path() {
  if (const char* path = std::getenv("STEPSTORE_HISTORY")) return path;
  const char* home = std::getenv("HOME");
  return home != nullptr ? std::string(home) + "/.stepstore_history" : "";
}

}  // namespace

std::vector<std::string> load_history() try {
  const Descriptor file(history_path(), O_RDONLY);
  const off_t start = std::max<off_t>(::lseek(file.number(), 0, SEEK_END) - kLoadedBytes, 0);
  std::string text(kLoadedBytes, '\0');
  text.resize(std::max<ssize_t>(::pread(file.number(), text.data(), text.size(), start), 0));
  if (start > 0) text.erase(0, text.find('\n') + 1);
  std::vector<std::string> entries;
  for (const std::string_view line : lines_of(text))
    std::ranges::replace(entries.emplace_back(line), kLineBreak, '\n');
  return entries;
} catch (const Error&) {
  return {};
}

void append_history(std::string_view entry) try {
  std::string line(entry);
  std::ranges::replace(line, '\n', kLineBreak);
  line += '\n';
  const Descriptor file(history_path(), O_WRONLY | O_CREAT | O_APPEND, 0600);
  [[maybe_unused]] const ssize_t written = ::write(file.number(), line.data(), line.size());
} catch (const Error&) {
  // The entry stays in this shell's own history.
}

}  // namespace stepstore::shell
