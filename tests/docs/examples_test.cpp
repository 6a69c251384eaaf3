// Runs the examples of README.md and the pages under docs/ against the real program.
//
// An example is a fenced block whose info string is `stepstore`. A line that starts with "> " is a statement
// or a dot command, and one that starts with ">  " (more spaces) continues it. The lines below are exactly
// its standard output and then its error, if any; the end of an error may be left out. Notices are not
// shown. A page runs in one shell on one fresh store, in a scratch directory that holds examples/ and its
// files, so `begin`, `.format json` and `.open other.db` carry over. The line
// <!-- uses examples/fleet.stepstore --> runs that script first.
//
// To check one page, or to write the program's answers into it and then review them:
//
//     STEPSTORE_PAGE=docs/reference/shell.md build/docs_tests
//     STEPSTORE_REWRITE=docs/reference/shell.md build/docs_tests

#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstdlib>
#include <filesystem>

#include "store/base/files.hpp"
#include "store/base/text.hpp"
#include "tests/docs/pages.hpp"
#include "tests/support/program.hpp"

namespace stepstore::test {
namespace {

namespace fs = std::filesystem;

struct Answer {
  std::string rows;
  std::string error;

  [[nodiscard]] bool agrees_with(const std::string& shown) const {
    return (rows + error).starts_with(shown) && (error.empty() ? shown == rows : shown.size() > rows.size());
  }
};

// The interactive shell goes on after an error. Its rows go to a file, and its prompts and messages through a
// pipe, so that it sees no screen.
class Shell {
 public:
  Shell() : terminal_(scratch_, "stty -echo; stepstore --author engineer manual.db 2>&1 >>.rows | cat") {
    for (const std::string& copy : {scratch_.directory(), scratch_.path("examples")})
      fs::copy(project_file("examples"), copy, fs::copy_options::recursive);
    terminal_.expect("stepstore> ");
  }

  // A command that does not exist marks the end of the messages, whatever the prompts are. An earlier error
  // drops that command, and then the notice of this marks the end.
  Answer ask(const std::string& statement) {
    fs::resize_file(scratch_.path(".rows"), 0);  // the shell keeps it open
    terminal_.type(statement + "\n\n;\n.end-of-example\n");
    std::string messages;
    for (std::string line = terminal_.expect("\n");
         !line.ends_with("there is no command .end-of-example") && !line.starts_with("the rest of the input");
         line = terminal_.expect("\n"))
      messages += line + '\n';
    terminal_.expect("> ");
    return {contents(scratch_.path(".rows")),
            messages.substr(std::min(messages.find("error: "), messages.size()))};
  }

 private:
  Scratch scratch_;
  Terminal terminal_;
};

class Page {
 public:
  explicit Page(std::string name) : name_(std::move(name)), text_(contents(project_file(name_))) {}

  // Calls `judge(place, shown, answer)` for each statement. Returns the page with the true answers.
  template <typename Judge>
  std::string run(Judge judge) {
    std::string page;
    for (bool in_example = false; next_ < lines_.size();) {
      if (in_example && lines_[next_].starts_with("> ")) {
        page += run_example(judge);
        continue;
      }
      const std::string_view line = lines_[next_++];
      if (in_example && line != "```") FAIL(fmt::format("{}:{}: expected \"> STATEMENT\"", name_, next_));
      in_example = line == "```stepstore";
      if (line.starts_with("<!-- uses "))
        REQUIRE(shell().ask(fmt::format(".read {}", split(line, ' ')[2])).error.empty());
      page.append(line).append(next_ < lines_.size() ? "\n" : "");
    }
    return page;
  }

 private:
  template <typename Judge>
  std::string run_example(Judge& judge) {
    const std::string place = fmt::format("{}:{}: {}", name_, next_ + 1, lines_[next_]);
    std::string typed = fmt::format("{}\n", lines_[next_++]);
    typed += take_while([](std::string_view line) { return line.starts_with(">  "); });
    const std::string shown =
        take_while([](std::string_view line) { return line != "```" && !line.starts_with("> "); });
    const Answer answer = shell().ask(replace_all(trim(typed).substr(2), "\n> ", "\n"));
    // Blank lines may set examples apart.
    const std::size_t end =
        shown.find_last_not_of('\n') == std::string::npos ? 0 : shown.find_last_not_of('\n') + 2;
    judge(place, shown.substr(0, end), answer);
    return typed + (answer.agrees_with(shown.substr(0, end))
                        ? shown
                        : answer.rows + answer.error + shown.substr(end));
  }

  std::string take_while(bool (*wanted)(std::string_view)) {
    std::string taken;
    while (next_ < lines_.size() && wanted(lines_[next_])) taken.append(lines_[next_++]).append("\n");
    return taken;
  }

  Shell& shell() { return shell_ ? *shell_ : shell_.emplace(); }

  std::string name_;
  std::string text_;
  std::vector<std::string_view> lines_ = split(text_, '\n');
  std::size_t next_ = 0;
  std::optional<Shell> shell_;
};

std::vector<std::string> pages() {
  if (const char* page = std::getenv("STEPSTORE_PAGE")) return {page};
  return manual_pages();
}

TEST_CASE("every example in the manual gives what the page shows") {
  if (const char* name = std::getenv("STEPSTORE_REWRITE")) {
    OutputFile page(project_file(name), Overwrite::yes);
    page.write(Page(name).run([](const std::string& place, const std::string& shown, const Answer& answer) {
      if (!answer.agrees_with(shown)) fmt::print("rewrote {}\n{}", place, answer.error);
    }));
    return page.commit();
  }
  for (const std::string& name : pages()) {
    Page(name).run([](const std::string& place, const std::string& shown, const Answer& answer) {
      INFO(place << "\nthe page shows:\n" << shown << "the program gives:\n" << answer.rows << answer.error);
      CHECK(answer.agrees_with(shown));
    });
  }
}

}  // namespace
}  // namespace stepstore::test
