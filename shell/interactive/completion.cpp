#include "interactive/completion.hpp"

#include <algorithm>
#include <filesystem>

#include "interpreter/commands.hpp"
#include "output/grid.hpp"
#include "stepstore/display.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kMaxWithNotes = 24;
constexpr std::size_t kMaxListed = 120;

// The name of a directory is left open, to be continued.
void add_files(Completions& completions, std::string_view typed, bool must_quote) {
  const bool quoted = typed.starts_with('"') || typed.starts_with('\'');
  const std::string quote = quoted ? std::string(1, typed.front()) : must_quote ? "\"" : "";
  if (quoted) typed.remove_prefix(1);
  const std::string directory(typed.substr(0, typed.rfind('/') + 1));
  const std::string_view start = typed.substr(directory.size());
  std::error_code fault;
  for (const auto& entry : std::filesystem::directory_iterator(directory.empty() ? "." : directory, fault)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(start) || (start.empty() && name.starts_with('.')) || printable(name) != name)
      continue;
    std::string text = quote + directory;
    for (const char c : name) text.append(quote.starts_with(c) ? 2 : 1, c);
    completions.candidates.push_back({text + (entry.is_directory(fault) ? "/" : quote)});
  }
}

std::vector<std::string> choices(const Command& command) {
  if (command.operand == "[TOPIC]") return help_topics();
  if (command.operand.find('|') == std::string_view::npos) return {};
  std::vector<std::string> words(1);
  for (const char c : command.operand) {
    if (c == '|') words.emplace_back();
    if (c != '|' && c != '[' && c != ']') words.back() += c;
  }
  return words;
}

Completions complete_command(std::string_view line) {
  const std::size_t dot = line.find('.');
  const std::size_t space = line.find(' ', dot);
  const std::string_view name = line.substr(dot, space - dot);
  Completions completions{.begin = space == std::string_view::npos
                                       ? dot
                                       : std::min(line.find_first_not_of(' ', space), line.size())};
  const std::string_view typed = line.substr(completions.begin);
  for (const Command& command : commands()) {
    if (space == std::string_view::npos && command.name.starts_with(name))
      completions.candidates.push_back({std::string(command.name), std::string(command.help)});
    if (space == std::string_view::npos || command.name != name) continue;
    if (command.operand.find("FILE") != std::string_view::npos) add_files(completions, typed, false);
    for (const std::string& choice : choices(command)) {
      if (choice.starts_with(typed)) completions.candidates.push_back({choice});
    }
  }
  return completions;
}

Completions complete_statement(Store& store, std::string_view earlier, std::string_view line) {
  Completions completions = complete(store, std::string(earlier).append(line));
  if (completions.begin < earlier.size()) return {};
  completions.begin -= earlier.size();
  if (completions.file) add_files(completions, line.substr(completions.begin), true);
  return completions;
}

std::string in_columns(const std::vector<std::string>& items, std::size_t widest, std::size_t room) {
  const std::size_t columns = std::max<std::size_t>(room / (widest + kColumnGap), 1);
  const std::size_t rows = (items.size() + columns - 1) / columns;
  std::string text;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = row; i < items.size(); i += rows)
      text += i + rows < items.size() ? padded(items[i], widest + kColumnGap) : items[i] + '\n';
  }
  return text;
}

}  // namespace

Completions complete_input(Store& store, std::string_view earlier, std::string_view line) {
  const bool is_command = earlier.empty() && stripped(line).starts_with('.');
  Completions completions = is_command ? complete_command(line) : complete_statement(store, earlier, line);
  std::ranges::stable_sort(completions.candidates, {}, &Candidate::text);
  return completions;
}

std::optional<std::string> extension(std::string_view word, const Completions& completions) {
  if (completions.more) return std::nullopt;
  const std::string& first = completions.candidates.front().text;
  if (completions.candidates.size() == 1)
    return first.ends_with('/') || first.ends_with('(') ? first : first + ' ';
  const std::string& last = completions.candidates.back().text;
  auto agreed = static_cast<std::size_t>(std::ranges::mismatch(first, last).in1 - first.begin());
  while (agreed > 0 && (first[agreed] & 0xC0) == 0x80) --agreed;
  if (agreed <= word.size()) return std::nullopt;
  return first.substr(0, agreed);
}

std::string listing(const Completions& completions, const Screen& screen) {
  const std::size_t room = screen.width > 0 ? screen.width : 80;
  std::vector<std::string> items;
  std::size_t widest = 0;
  bool noted = false;
  for (const Candidate& candidate : completions.candidates) {
    if (items.size() == kMaxListed) break;
    widest = std::max(widest, display_width(items.emplace_back(printable(candidate.text))));
    noted |= !candidate.note.empty();
  }
  std::string text;
  if (noted && items.size() <= kMaxWithNotes && widest < room / 2) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      const std::string note =
          clipped(printable(completions.candidates[i].note), room - widest - kColumnGap - 1);
      text += padded(items[i], widest + kColumnGap) + screen.paint(Ink::faint, note) + '\n';
    }
  } else {
    text = in_columns(items, widest, room);
  }
  if (completions.more || items.size() < completions.candidates.size())
    text += screen.paint(Ink::faint, "and more: type a further letter") + '\n';
  return text;
}

}  // namespace stepstore::shell
