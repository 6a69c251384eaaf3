#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cctype>
#include <filesystem>
#include <set>

#include "store/base/text.hpp"
#include "tests/docs/pages.hpp"
#include "tests/support/files.hpp"

namespace stepstore::test {
namespace {

// The lines outside fenced blocks.
std::vector<std::string> prose_of(const std::string& path) {
  const std::string text = contents(path);
  std::vector<std::string> lines;
  bool fenced = false;
  for (const std::string_view line : split(text, '\n')) {
    if (line.starts_with("```")) fenced = !fenced;
    if (!fenced) lines.emplace_back(line);
  }
  return lines;
}

// As GitHub makes them from the headings.
std::set<std::string> anchors_of(const std::string& path) {
  std::set<std::string> anchors;
  for (const std::string& line : prose_of(path)) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const unsigned char letter : trim(std::string_view(line).substr(line.find_first_not_of('#')))) {
      if (std::isalnum(letter) != 0 || letter == '-' || letter == '_')
        anchor += static_cast<char>(std::tolower(letter));
      if (letter == ' ') anchor += '-';
    }
    anchors.insert(anchor);
  }
  return anchors;
}

std::vector<std::string> links_of(const std::string& path) {
  std::vector<std::string> targets;
  for (const std::string& line : prose_of(path)) {
    for (std::size_t at = line.find("]("); at != std::string::npos; at = line.find("](", at + 1)) {
      const bool in_code = std::ranges::count(line.substr(0, at), '`') % 2 == 1;
      if (!in_code) targets.push_back(line.substr(at + 2, line.find(')', at) - at - 2));
    }
  }
  std::erase_if(targets, [](const std::string& target) { return target.starts_with("https://"); });
  return targets;
}

TEST_CASE("every link in the manual resolves, and the README links every page") {
  std::set<std::filesystem::path> linked_from_readme;
  for (const std::string& name : manual_pages()) {
    const std::filesystem::path page = project_file(name);
    for (const std::string& link : links_of(page)) {
      CAPTURE(name, link);
      const std::size_t hash = link.find('#');
      const std::filesystem::path target = hash == 0 ? page : page.parent_path() / link.substr(0, hash);
      CHECK(std::filesystem::exists(target));
      if (hash != std::string::npos && std::filesystem::exists(target))
        CHECK(anchors_of(target).contains(link.substr(hash + 1)));
      if (name == "README.md") linked_from_readme.insert(target.lexically_normal());
    }
  }
  for (const std::string& name : manual_pages()) {
    CAPTURE(name);
    CHECK((name == "README.md" || linked_from_readme.contains(project_file(name))));
  }
}

}  // namespace
}  // namespace stepstore::test
