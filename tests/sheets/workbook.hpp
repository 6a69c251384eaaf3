#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/sheets/zip_writer.hpp"

namespace stepstore::test {

// The XML inside the root element of each part.
struct Workbook {
  std::vector<std::pair<std::string, std::string>> sheets;  // by name
  std::string strings;
  std::string styles;
  std::string properties;

  // Returns `path`.
  [[nodiscard]] std::string write(const std::string& path) const {
    const auto link = [](std::string_view id, std::string_view type, std::string_view target) {
      return fmt::format(R"(<Relationship Id="{}" Type="urn:test/{}" Target="{}"/>)", id, type, target);
    };
    std::vector<std::pair<std::string, std::string>> parts;
    std::string list;
    std::string links = link("a", "styles", "styles.xml") + link("b", "sharedStrings", "/xl/strings.xml");
    for (const auto& [name, xml] : sheets) {
      const std::string id = std::to_string(parts.size());
      list += fmt::format(R"(<sheet name="{}" r:id="{}"/>)", name, id);
      links += link(id, "worksheet", "sheets/" + id + ".xml");
      parts.emplace_back("xl/sheets/" + id + ".xml", "<worksheet>" + xml + "</worksheet>");
    }
    parts.emplace_back("_rels/.rels",
                       "<Relationships>" + link("a", "officeDocument", "xl/book.xml") + "</Relationships>");
    parts.emplace_back("xl/_rels/book.xml.rels", "<Relationships>" + links + "</Relationships>");
    parts.emplace_back("xl/book.xml", "<workbook>" + properties + "<sheets>" + list + "</sheets></workbook>");
    parts.emplace_back("xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>");
    parts.emplace_back("xl/strings.xml", "<sst>" + strings + "</sst>");
    return write_zip(path, parts);
  }
};

}  // namespace stepstore::test
