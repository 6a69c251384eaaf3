#include "interpreter/help.hpp"

#include <algorithm>

#include "interpreter/commands.hpp"
#include "output/grid.hpp"
#include "stepstore/assist.hpp"

namespace stepstore::shell {
namespace {

constexpr std::size_t kIndent = 2;
constexpr std::size_t kWidestText = 100;
constexpr std::size_t kNarrowestText = 40;
constexpr std::size_t kWidestTerm = 28;

HelpSection command_help(std::string_view only) {
  HelpSection section{"Shell commands"};
  for (const Command& command : commands()) {
    if (!only.empty() && command.name != only && command.name.substr(1) != only) continue;
    section.entries.push_back({std::string(stripped(fmt::format("{} {}", command.name, command.operand))),
                               std::string(command.help)});
  }
  return section;
}

HelpSection key_help() {
  return {"Keys",
          {{"Tab", "complete a word, a name or a file, or list what fits"},
           {"Up, Down, Ctrl-R", "go through the history, or search it"},
           {"Ctrl-C", "stop the running statement, or drop what is typed"}}};
}

bool is_paragraph(const HelpEntry& entry) { return entry.term.empty() && entry.text.ends_with('.'); }

// A long term has lines to itself.
void write_section(const HelpSection& section, Sink& sink) {
  const Screen& screen = sink.screen();
  const std::size_t width =
      screen.width == 0 ? kWidestText : std::clamp(screen.width, kNarrowestText, kWidestText);
  std::size_t margin = kIndent * 2;
  for (const HelpEntry& entry : section.entries) {
    if (entry.term.size() <= kWidestTerm) margin = std::max(margin, kIndent + entry.term.size() + kColumnGap);
  }
  for (const std::string_view line : wrapped(section.title, width)) sink.line(screen.paint(Ink::bold, line));
  const HelpEntry* previous = nullptr;
  for (const HelpEntry& entry : section.entries) {
    const auto& [term, text] = entry;
    if (previous != nullptr && (is_paragraph(*previous) || is_paragraph(entry))) sink.line("");
    previous = &entry;
    const std::size_t indent = term.empty() ? kIndent : margin;
    std::string lead(indent, ' ');
    if (term.size() <= kWidestTerm) {
      lead.replace(kIndent, term.size(), screen.paint(Ink::cyan, term));
    } else {
      for (const std::string_view line : wrapped(term, width - kIndent))
        sink.line(std::string(kIndent, ' ') + screen.paint(Ink::cyan, line));
    }
    for (const std::string_view line : wrapped(text, width - indent)) {
      sink.line(lead.append(line));
      lead.assign(indent, ' ');
    }
  }
}

}  // namespace

void show_help(Session& session, std::string_view topic) {
  const HelpSection own = command_help(topic);
  Help page = topic.empty() || own.entries.empty() ? help(topic) : Help{{own}};
  if (topic.empty()) page.sections.insert(page.sections.end(), {own, key_help()});
  session.print([&](Sink& sink) {
    for (const HelpSection& section : page.sections) {
      if (&section != page.sections.data()) sink.line("");
      write_section(section, sink);
    }
    if (!page.examples.empty()) sink.line('\n' + sink.screen().paint(Ink::bold, "Examples"));
    for (const std::string& example : page.examples) sink.line(std::string(kIndent, ' ') + example + ';');
  });
}

}  // namespace stepstore::shell
