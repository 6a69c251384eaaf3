#include "exchange/kicad/syntax/lists.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <tao/pegtl.hpp>
#include <utility>

#include "exchange/io/sniffing.hpp"
#include "store/base/fail.hpp"

namespace stepstore::kicad {
namespace {

namespace peg = tao::pegtl;

constexpr std::string_view kBoardList = "kicad_pcb";
constexpr std::array<std::string_view, 4> kBulkLists{"filled_polygon", "fill_segments", "render_cache",
                                                     "data"};

// Follows the tokens, and keeps the lists that are open.
class Builder {
 public:
  Builder(const File& file, const std::function<void(const List&)>& visit)
      : file_(file.name), visit_(visit) {}

  [[noreturn]] void refuse(std::string_view cause) const { List{file_, line_}.refuse(cause); }
  void next_line() { ++line_; }

  void open() {
    if (is_done_) refuse("there is more after the bracket that ends the board");
    if (open_.size() == kMaxNesting) refuse(fmt::format("lists are nested more than {} deep", kMaxNesting));
    open_.push_back({file_, line_});
  }

  void word(std::string_view text) {
    if (open_.empty())
      refuse(is_done_ ? "there is more after the bracket that ends the board" : "expected (kicad_pcb");
    List& list = open_.back();
    if (!list.name.empty()) {
      if (is_kept()) list.words.push_back(text);
      return;
    }
    list.name = text;
    if (open_.size() == 1 && text != kBoardList) refuse("expected (kicad_pcb");
    if (!bulk_depth_ && std::ranges::count(kBulkLists, text) > 0) bulk_depth_ = open_.size();
  }

  void close() {
    if (open_.empty()) refuse("this bracket closes no list");
    List list = std::move(open_.back());
    if (bulk_depth_ == open_.size()) bulk_depth_.reset();
    open_.pop_back();
    is_done_ = open_.empty();
    if (open_.size() == 1) {
      tokens_ = 0;
      visit_(list);
    } else if (!is_done_ && is_kept()) {
      open_.back().lists.push_back(std::move(list));
    }
  }

  void finish() const {
    if (is_done_) return;
    if (open_.empty()) refuse("expected (kicad_pcb");
    const List& unclosed = open_[std::min<std::size_t>(1, open_.size() - 1)];
    refuse(fmt::format("the file is cut off: it ends inside the ({} of line {}", printable(unclosed.name),
                       unclosed.line));
  }

 private:
  bool is_kept() {
    if (!bulk_depth_ && ++tokens_ > kMaxTokens)
      refuse(fmt::format("one item has more than {} words and lists", kMaxTokens));
    return !bulk_depth_;
  }

  std::string_view file_;
  const std::function<void(const List&)>& visit_;
  std::vector<List> open_;
  std::optional<std::size_t> bulk_depth_;
  std::size_t line_ = 1;
  std::size_t tokens_ = 0;
  bool is_done_ = false;
};

// Brackets are tokens, and the builder pairs them, so that no input can make the parser recurse.
namespace grammar {

struct Blank : peg::one<' ', '\t', '\f', '\x1A'> {};
struct InLine : peg::not_one<'\r', '\n'> {};
struct Comment : peg::seq<peg::star<Blank>, peg::one<'#'>, peg::star<InLine>> {};
struct Break : peg::sor<peg::string<'\r', '\n'>, peg::one<'\r', '\n'>> {};
struct Open : peg::one<'('> {};
struct Close : peg::one<')'> {};
struct Quoted : peg::seq<peg::one<'"'>, peg::until<peg::one<'"'>, peg::opt<peg::one<'\\'>>, InLine>> {};
struct Unclosed : peg::seq<peg::one<'"'>, peg::star<InLine>> {};
struct Bare : peg::plus<peg::not_one<' ', '\t', '\f', '\x1A', '\r', '\n', '(', ')'>> {};
struct Token
    : peg::sor<peg::plus<Blank>, Open, Close, peg::seq<Break, peg::opt<Comment>>, Quoted, Unclosed, Bare> {};
struct Tokens : peg::seq<peg::opt<Comment>, peg::star<Token>> {};

template <typename Rule>
struct Action : peg::nothing<Rule> {};

template <void (Builder::*kEvent)()>
struct Tell {
  static void apply0(Builder& builder) { (builder.*kEvent)(); }
};
template <>
struct Action<Break> : Tell<&Builder::next_line> {};
template <>
struct Action<Open> : Tell<&Builder::open> {};
template <>
struct Action<Close> : Tell<&Builder::close> {};

struct TellWord {
  template <typename Input>
  static void apply(const Input& input, Builder& builder) {
    builder.word(input.string_view());
  }
};
template <>
struct Action<Quoted> : TellWord {};
template <>
struct Action<Bare> : TellWord {};

template <>
struct Action<Unclosed> {
  template <typename Input>
  static void apply(const Input& input, Builder& builder) {
    if (input.input().empty()) builder.finish();
    builder.refuse("a double quote is never closed");
  }
};

}  // namespace grammar
}  // namespace

std::string List::located(std::string_view text) const {
  return fmt::format("{}, line {}: {}", file, line, text);
}

void List::refuse(std::string_view cause, std::string hint) const {
  throw Error(ErrorCode::format, located(cause), std::move(hint));
}

const List* List::find(std::string_view wanted) const {
  const auto found = std::ranges::find(lists, wanted, &List::name);
  return found == lists.end() ? nullptr : &*found;
}

const List& List::at(std::string_view wanted) const {
  const List* found = find(wanted);
  if (found == nullptr) refuse(fmt::format("({} has no ({}", printable(name), wanted));
  return *found;
}

std::string List::text(std::size_t word) const {
  if (word >= words.size()) return {};
  const std::string_view written = words[word];
  if (!written.starts_with('"')) return std::string(written);
  std::string plain;
  for (std::size_t i = 1; i + 1 < written.size(); ++i) {
    const bool is_escaped = written[i] == '\\';
    if (is_escaped) ++i;
    const std::size_t control =
        is_escaped ? std::string_view("nrt").find(written[i]) : std::string_view::npos;
    plain += control == std::string_view::npos ? written[i] : std::string_view("\n\r\t")[control];
  }
  return plain;
}

double List::number(std::size_t word) const {
  if (word >= words.size()) refuse(fmt::format("({} lacks a number", printable(name)));
  const std::string written = text(word);
  const std::optional<double> value = parse_number(written);
  if (value) return *value;
  refuse(fmt::format("({} has {}, which is no number", printable(name), quote(written)),
         written.find(',') == std::string::npos ? "" : "KiCad writes decimals with a point");
}

bool is_board_file(std::string_view head) {
  const std::string ascii = ascii_lines(head);
  std::string start;
  for (const std::string_view line : split(ascii, '\n')) {
    if (!trim(line).starts_with('#')) start += line;
  }
  const std::string_view text = trim(start);
  return text.starts_with('(') && trim(text.substr(1)).starts_with(kBoardList);
}

void read_lists(const File& file, const std::function<void(const List&)>& visit) {
  Builder builder(file, visit);
  peg::memory_input<peg::tracking_mode::lazy, peg::eol::lf, std::string_view> input(
      file.text.data(), file.text.size(), file.name);
  peg::parse<grammar::Tokens, grammar::Action>(input, builder);
  builder.finish();
}

}  // namespace stepstore::kicad
