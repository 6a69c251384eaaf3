#include "exchange/sheet/xlsx.hpp"

#include <functional>
#include <map>
#include <utility>

#include "exchange/sheet/xlsx_sheet.hpp"
#include "exchange/sheet/xml.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::uint64_t kMaxStringXmlBytes = 256 << 20;

using OnElement = std::function<void(std::string_view name, XmlAttributes attributes)>;

class Elements final : public XmlHandler {
 public:
  explicit Elements(OnElement on_element) : on_element_(std::move(on_element)) {}
  void start(std::string_view name, XmlAttributes attributes) override { on_element_(name, attributes); }

 private:
  OnElement on_element_;
};

class SharedStrings final : public XmlHandler {
 public:
  explicit SharedStrings(WorkbookTables& tables) : tables_(tables) {}
  void start(std::string_view name, XmlAttributes /*attributes*/) override { text_.start(name); }
  void text(std::string_view piece) override { text_.text(piece); }
  void end(std::string_view name) override {
    text_.end(name);
    if (name == "si") tables_.add_string(text_.take());
  }

 private:
  WorkbookTables& tables_;
  RichText text_;
};

struct Relationship {
  std::string type;  // the last word of its URI
  std::string part;
};
using Relationships = std::map<std::string, Relationship, std::less<>>;

std::string resolve(std::string_view directory, std::string_view target) {
  const std::string path = (target.starts_with('/') ? "" : std::string(directory)).append(target);
  std::vector<std::string> steps;
  for (const std::string_view step : split(path, '/')) {
    if (step == ".." && !steps.empty()) steps.pop_back();
    if (step != ".." && step != "." && !step.empty()) steps.emplace_back(step);
  }
  return join(steps, "/");
}

std::string part_of_type(const Relationships& relationships, std::string_view type) {
  for (const auto& [id, relationship] : relationships) {
    if (relationship.type == type) return relationship.part;
  }
  return {};
}

class Workbook final : public Book {
 public:
  explicit Workbook(ZipFile zip) : zip_(std::move(zip)) {
    const std::string main =
        zip_.find("_rels/.rels") ? part_of_type(relationships_of(""), "officeDocument") : "";
    if (!main.ends_with(".xml")) {
      throw Error(ErrorCode::format, "it is a zip file, but not an .xlsx or .ods workbook",
                  "save it as .xlsx or CSV");
    }
    const Relationships relationships = relationships_of(main);
    read_sheet_list(main, relationships);
    if (const std::string part = part_of_type(relationships, "styles"); !part.empty()) read_styles(part);
    if (const std::string part = part_of_type(relationships, "sharedStrings"); !part.empty()) {
      SharedStrings strings(tables_);
      parse(part, strings, kMaxStringXmlBytes);
    }
  }

  [[nodiscard]] const std::vector<Sheet>& sheets() const override { return sheets_; }

  [[nodiscard]] std::unique_ptr<RowSource> open(std::size_t sheet) const override {
    const auto xml = [&] { return zip_.open(entry(sheet_parts_[sheet]), kMaxSheetXmlBytes); };
    if (!merged_.contains(sheet)) merged_[sheet] = find_merged_cells(*xml());
    return read_worksheet(xml(), sheets_[sheet].name, tables_, merged_[sheet]);
  }

 private:
  [[nodiscard]] const ZipEntry& entry(const std::string& part) const {
    const ZipEntry* found = zip_.find(part);
    if (found == nullptr) fail(ErrorCode::format, "the workbook lacks its part {}", quote(part));
    return *found;
  }

  void parse(const std::string& part, XmlHandler& handler, std::uint64_t max_bytes) const {
    XmlStream stream(zip_.open(entry(part), max_bytes), "the workbook's part " + quote(part), handler);
    while (stream.advance()) continue;
  }

  void for_each_element(const std::string& part, OnElement on_element) const {
    Elements elements(std::move(on_element));
    parse(part, elements, kMaxOtherXmlBytes);
  }

  [[nodiscard]] Relationships relationships_of(const std::string& part) const {
    const std::string directory = part.substr(0, part.rfind('/') + 1);
    Relationships found;
    for_each_element(
        directory + "_rels/" + file_name(part) + ".rels", [&](std::string_view name, XmlAttributes of) {
          if (name != "Relationship") return;
          found[std::string(of["Id"])] = {file_name(of["Type"]), resolve(directory, of["Target"])};
        });
    return found;
  }

  void read_sheet_list(const std::string& main, const Relationships& relationships) {
    for_each_element(main, [&](std::string_view name, XmlAttributes of) {
      if (name == "workbookPr" && (of["date1904"] == "1" || of["date1904"] == "true"))
        tables_.dates_from_1904 = true;
      if (name != "sheet") return;
      const auto found = relationships.find(of["id"]);
      if (found == relationships.end() || found->second.type != "worksheet") return;
      sheet_parts_.push_back(found->second.part);
      add_sheet(sheets_, {.name = std::string(of["name"]),
                          .hidden = !of["state"].empty() && of["state"] != "visible",
                          .dates_from_1904 = tables_.dates_from_1904,
                          .bytes = entry(found->second.part).size});
    });
    if (sheets_.empty()) fail(ErrorCode::format, "it has no worksheet");
  }

  // The lists come in a fixed order, and `xf` and `numFmt` also occur in others than the two that matter.
  void read_styles(const std::string& part) {
    std::map<unsigned, NumberFormat> custom;
    std::string list;
    for_each_element(part, [&](std::string_view name, XmlAttributes of) {
      if (name == "numFmts" || name == "cellStyleXfs" || name == "cellXfs" || name == "dxfs") list = name;
      const unsigned id = parse_index(of["numFmtId"]).value_or(0);
      if (name == "numFmt" && list == "numFmts") custom[id] = NumberFormat(of["formatCode"]);
      if (name != "xf" || list != "cellXfs") return;
      tables_.add_style(custom.contains(id) ? custom[id] : NumberFormat::built_in(id));
    });
  }

  ZipFile zip_;
  WorkbookTables tables_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> sheet_parts_;
  mutable std::map<std::size_t, std::vector<MergedCells>> merged_;
};

}  // namespace

std::unique_ptr<Book> open_xlsx(ZipFile zip) { return std::make_unique<Workbook>(std::move(zip)); }

}  // namespace stepstore::sheet
