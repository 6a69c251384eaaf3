#include "exchange/idf/syntax/records.hpp"

#include <algorithm>
#include <tao/pegtl.hpp>

#include "store/base/fail.hpp"
#include "store/base/suggest.hpp"
#include "store/base/text.hpp"

namespace stepstore::idf {
namespace {

namespace peg = tao::pegtl;

namespace grammar {

struct Blank : peg::one<' ', '\t', '\f', '\x1A'> {};  // DOS programs end a file with 0x1A
struct Break : peg::one<'\r', '\n'> {};
struct LineEnd : peg::sor<peg::string<'\r', '\n'>, Break, peg::eof> {};
struct FieldEnd : peg::at<peg::sor<Blank, LineEnd>> {};

// There is no escape, so a quote closes a string only where the field can end: "0.1" header" is one field.
struct Closing : peg::seq<peg::one<'"'>, FieldEnd> {};
struct Quoted : peg::star<peg::not_at<Closing>, peg::not_at<Break>, peg::any> {};
struct Bare : peg::seq<peg::not_at<peg::one<'"'>>, peg::plus<peg::not_at<FieldEnd>, peg::any>> {};
struct Field : peg::sor<peg::seq<peg::one<'"'>, Quoted, Closing>, Bare> {};

struct Comment : peg::seq<peg::one<'#'>, peg::until<LineEnd>> {};
struct Line : peg::sor<Comment, peg::seq<peg::star<peg::sor<Blank, Field>>, LineEnd>> {};

template <typename Rule>
struct Action : peg::nothing<Rule> {};

struct KeepField {
  template <typename Input>
  static void apply(const Input& input, Record& record) {
    record.fields.push_back(input.string_view());
  }
};
template <>
struct Action<Quoted> : KeepField {};
template <>
struct Action<Bare> : KeepField {};

}  // namespace grammar

constexpr std::size_t kLongestLine = 4096;

// The name in a record such as ".PLACE_KEEPOUT MCAD". A package may begin with a dot, but has more fields.
std::optional<std::string> marker_of(const Record& record) {
  const std::string_view word = record.fields.front();
  if (record.fields.size() > 2 || word.size() < 2 || word.front() != '.' || parse_number(word))
    return std::nullopt;
  return ascii_upper(word.substr(1));
}

}  // namespace

std::string Record::located(std::string_view text) const {
  return fmt::format("{}, line {}: {}", file, line, text);
}

void Record::refuse(const std::string& cause, std::string hint) const {
  throw Error(ErrorCode::format, located(cause), std::move(hint));
}

void Record::expect_fields(std::size_t least, std::size_t most, std::string_view layout) const {
  if (fields.size() >= least && fields.size() <= most) return;
  refuse(fmt::format("expected {}, but the line has {}", layout, counted(fields.size(), "field")),
         fields.size() > most ? "a name with a blank in it needs double quotes" : "");
}

double Record::number(std::size_t field, std::string_view what) const {
  const std::optional<double> value = parse_number(fields[field]);
  if (value) return *value;
  refuse(fmt::format("{} is {}, which is no number", what, quote(fields[field])),
         fields[field].find(',') == std::string_view::npos ? "" : "IDF writes decimals with a point");
}

std::size_t Record::choice(std::size_t field, std::string_view what,
                           const std::vector<std::string>& words) const {
  const auto found = std::ranges::find(words, ascii_upper(fields[field]));
  if (found == words.end()) {
    refuse(fmt::format("unknown {} {}", what, quote(fields[field])), "expected " + alternatives(words));
  }
  return static_cast<std::size_t>(found - words.begin());
}

const Record& Section::at(std::size_t position, std::string_view what) const {
  if (position >= records.size()) opening.refuse(fmt::format("the section .{} ends before {}", name, what));
  return records[position];
}

void Section::report_as_unknown(Monitor& monitor) const {
  monitor.notice(opening.located("passed over the unknown section ." + name));
}

std::optional<Record> SectionReader::next_record() {
  while (!rest_.empty()) {
    Record record{file_, ++line_};
    if (std::min(rest_.find_first_of("\r\n"), rest_.size()) > kLongestLine) {
      record.refuse(fmt::format("the line is longer than {} bytes", kLongestLine));
    }
    peg::memory_input<peg::tracking_mode::lazy, peg::eol::lf, std::string_view> input(rest_.data(),
                                                                                      rest_.size(), file_);
    if (!peg::parse<grammar::Line, grammar::Action>(input, record))
      record.refuse("a double quote is never closed");
    rest_ = {input.current(), input.size()};
    if (!record.fields.empty()) return record;
  }
  return std::nullopt;
}

std::optional<Section> SectionReader::next() {
  const std::optional<Record> opening = next_record();
  if (!opening) return std::nullopt;
  const std::optional<std::string> name = marker_of(*opening);
  if (!name || name->starts_with("END_")) {
    opening->refuse(
        fmt::format("expected the start of a section, but found {}", quote(opening->fields.front())));
  }
  Section section{*name, *opening};
  while (std::optional<Record> record = next_record()) {
    const std::optional<std::string> marker = marker_of(*record);
    if (marker == "END_" + section.name) return section;
    // The header's second record is a name and a unit, and that name may begin with a dot.
    if (marker && (section.name != "HEADER" || section.records.size() != 1)) {
      record->refuse(fmt::format("found .{}, but the section .{} of line {} has not ended", *marker,
                                 section.name, opening->line));
    }
    section.records.push_back(std::move(*record));
  }
  opening->refuse(fmt::format("the section .{0} is cut off: the file ends without .END_{0}", section.name));
}

}  // namespace stepstore::idf
