#include "interactive/editor.hpp"

#include <histedit.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdio>
#include <cwchar>

#include "interactive/completion.hpp"
#include "interactive/history.hpp"
#include "terminal/keyboard.hpp"
#include "terminal/signals.hpp"

namespace stepstore::shell {
namespace {

constexpr int kHistoryEntries = 5000;

// The user's ~/.editrc may change these.
constexpr std::array<std::array<const char*, 2>, 4> kKeys{{
    {"^W", "ed-delete-prev-word"},
    {"\\e[3~", "ed-delete-next-char"},
    {"\\e[1;5C", "em-next-word"},
    {"\\e[1;5D", "ed-prev-word"},
}};

std::string narrow(std::wstring_view wide) {
  std::string text;
  std::mbstate_t state{};
  for (const wchar_t character : wide) {
    std::array<char, MB_LEN_MAX> bytes{};
    const std::size_t length = std::wcrtomb(bytes.data(), character, &state);
    if (length <= bytes.size()) text.append(bytes.data(), length);
  }
  return text;
}

int count_characters(std::string_view text) {
  return static_cast<int>(std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

}  // namespace

struct Editor::State {
  Completer completer;
  Keyboard keyboard;
  std::string prompt;
  std::unique_ptr<History, decltype(&::history_end)> entries{::history_init(), ::history_end};
  std::unique_ptr<EditLine, decltype(&::el_end)> line{nullptr, ::el_end};

  // el_end does not free the text of a macro.
  ~State() {
    if (line) ::el_set(line.get(), EL_BIND, "-a", "-r", "^R", nullptr);
  }

  static State& of(EditLine* line) {
    void* state = nullptr;
    ::el_get(line, EL_CLIENTDATA, &state);
    return *static_cast<State*>(state);
  }

  void start_editing() {
    line.reset(::el_init("stepstore", stdin, stderr, stderr));
    if (!line) return;
    ::el_set(line.get(), EL_CLIENTDATA, this);
    ::el_set(line.get(), EL_EDITOR, "emacs");
    ::el_set(line.get(), EL_HIST, ::history, entries.get());
    ::el_set(
        line.get(), EL_PROMPT, +[](EditLine* self) { return of(self).prompt.data(); });
    ::el_wset(
        line.get(), EL_GETCFN, +[](EditLine* self, wchar_t* key) { return of(self).read_key(*key); });
    ::el_wset(
        line.get(), EL_ADDFN, L"stepstore-complete", L"Complete the word",
        +[](EditLine* self, wint_t /*key*/) { return of(self).complete(); });
    for (const auto& [key, action] : kKeys) ::el_set(line.get(), EL_BIND, key, action, nullptr);
    ::el_source(line.get(), nullptr);
    bind_completion_and_search();

    HistEvent event{};
    ::history(entries.get(), &event, H_SETSIZE, kHistoryEntries);
    ::history(entries.get(), &event, H_SETUNIQUE, 1);
    for (const std::string& entry : load_history()) ::history(entries.get(), &event, H_ENTER, entry.c_str());
  }

  // These come after ~/.editrc, where `bind -v` or `bind -e` resets every key.
  void bind_completion_and_search() const {
    ::el_set(line.get(), EL_BIND, "^I", "stepstore-complete", nullptr);
    ::el_set(line.get(), EL_BIND, "^R", "em-inc-search-prev", nullptr);
    // In the command mode of vi, letters would not reach the search.
    ::el_set(line.get(), EL_BIND, "-a", "-s", "^R", "a^R", nullptr);
  }

  int read_key(wchar_t& key) {
    Keyboard::Event event{};
    while ((event = keyboard.read(key)) == Keyboard::Event::screen_changed) {
      ::el_set(line.get(), EL_PREP_TERM, 0);
      ::el_set(line.get(), EL_PREP_TERM, 1);
      ::el_resize(line.get());
      std::fputs("\r", stderr);
      ::el_set(line.get(), EL_REFRESH);
    }
    return event == Keyboard::Event::character ? 1 : -1;
  }

  unsigned char complete() noexcept try {
    const LineInfoW* typed = ::el_wline(line.get());
    const std::string before = narrow({typed->buffer, typed->cursor});
    if (before.find_first_not_of(' ') == std::string::npos && input_waiting()) {
      ::el_insertstr(line.get(), " ");  // the indentation of pasted text
      return CC_REFRESH;
    }
    const Completions completions = completer(before);
    if (completions.candidates.empty()) return CC_ERROR;
    const std::string_view word = std::string_view(before).substr(completions.begin);
    if (const std::optional<std::string> longer = extension(word, completions)) {
      ::el_deletestr(line.get(), count_characters(word));
      ::el_insertstr(line.get(), longer->c_str());
      return CC_REFRESH;
    }
    std::fputs(('\n' + listing(completions, Screen::of(STDERR_FILENO))).c_str(), stderr);
    return CC_REDISPLAY;
  } catch (const std::exception&) {
    return CC_ERROR;  // nothing may unwind through libedit
  }

  std::optional<std::string> read_edited() const {
    // libedit would show the prompt first, and a control key typed just then would be lost.
    ::el_set(line.get(), EL_PREP_TERM, 1);
    int count = 0;
    const wchar_t* typed = ::el_wgets(line.get(), &count);
    if (typed == nullptr || count <= 0 || caught_signal() != 0) return std::nullopt;
    std::string text = narrow(typed);
    if (text.ends_with('\n')) text.pop_back();
    return text;
  }

  std::optional<std::string> read_plain() {
    std::fputs(prompt.c_str(), stderr);
    std::wstring typed;
    for (wchar_t key = 0;;) {
      const Keyboard::Event event = keyboard.read(key);
      if (event == Keyboard::Event::ended) return std::nullopt;
      if (event != Keyboard::Event::character) continue;
      if (key == L'\n') return narrow(typed);
      typed += key;
    }
  }
};

Editor::Editor(Completer completer) : state_(std::make_unique<State>()) {
  state_->completer = std::move(completer);
  if (::isatty(STDERR_FILENO) != 0) state_->start_editing();
}

Editor::~Editor() = default;

std::optional<std::string> Editor::read(const std::string& prompt) {
  state_->prompt = prompt;
  std::optional<std::string> text = state_->line ? state_->read_edited() : state_->read_plain();
  if (!text) std::fputs("\n", stderr);
  return text;
}

void Editor::remember(const std::string& entry) {
  HistEvent event{};
  if (state_->line && ::history(state_->entries.get(), &event, H_ENTER, entry.c_str()) > 0)
    append_history(entry);
}

}  // namespace stepstore::shell
