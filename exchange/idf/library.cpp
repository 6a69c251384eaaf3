#include "exchange/idf/library.hpp"

#include <algorithm>
#include <iterator>

#include "exchange/boards/layout_draft.hpp"
#include "exchange/idf/loops.hpp"
#include "exchange/idf/syntax/header.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::idf {
namespace {

Package read_package(const Record& heading, std::vector<Record> records) {
  const LengthUnit unit(heading, 2);
  std::erase_if(records,
                [](const Record& record) { return equal_ignoring_ascii_case(record.fields[0], "PROP"); });
  Package package{read_outline(records, unit), unit.size(heading, 3, "the height")};
  package.chords = boards::chords_of(package.outline);
  return package;
}

}  // namespace

Library::Library(const File& file, Monitor& monitor) {
  SectionReader sections(file);
  read_header(sections, file, FileKind::library);
  while (std::optional<Section> section = sections.next()) {
    monitor.progress("reading the library", entries_.size(), 0);
    if (section->name == "ELECTRICAL" || section->name == "MECHANICAL") {
      add(std::move(*section));
    } else {
      section->report_as_unknown(monitor);
    }
  }
}

void Library::add(Section section) {
  const Record heading = section.at(0, "the part's name");
  heading.expect_fields(4, 4, "a library entry (package, part number, unit, height)");
  section.records.erase(section.records.begin());
  const auto [known, is_new] = entries_.try_emplace({heading.fields[0], heading.fields[1]});
  Entry& entry = known->second;
  if (entry.fault) return;
  try {
    Package package = read_package(heading, std::move(section.records));
    if (!is_new && (entry.package.outline != package.outline || entry.package.height != package.height)) {
      heading.refuse(fmt::format("the library has already given {} {} another shape",
                                 quote(heading.fields[0]), quote(heading.fields[1])));
    }
    entry.package = std::move(package);
  } catch (const Error& error) {
    entry.fault = error;
  }
}

const Package* Library::use(std::string_view package, std::string_view part) {
  auto found = entries_.find({package, part});
  if (found == entries_.end()) {
    const auto is_of_package = [&](auto entry) {
      return entry != entries_.end() && entry->first.first == package;
    };
    found = entries_.lower_bound({package, {}});
    if (!is_of_package(found) || is_of_package(std::next(found))) return nullptr;
  }
  found->second.is_used = true;
  if (found->second.fault) throw Error(*found->second.fault);
  return &found->second.package;
}

void Library::report_unused_faults(Monitor& monitor) const {
  const auto is_faulty = [](const auto& entry) { return entry.second.fault && !entry.second.is_used; };
  const auto first = std::ranges::find_if(entries_, is_faulty);
  if (first == entries_.end()) return;
  const auto count = static_cast<std::size_t>(std::ranges::count_if(entries_, is_faulty));
  monitor.notice(fmt::format("passed over {} that no component uses (first: {})",
                             counted(count, "faulty library entry"), first->second.fault->what()));
}

}  // namespace stepstore::idf
