#include "exchange/part21/reader.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>
#include <utility>

#include "exchange/part21/conformance.hpp"
#include "exchange/part21/editions.hpp"
#include "exchange/part21/file_text.hpp"
#include "exchange/part21/geometry.hpp"
#include "exchange/part21/number_set.hpp"
#include "exchange/part21/program.hpp"
#include "exchange/part21/scanner.hpp"
#include "exchange/part21/shape_items.hpp"
#include "exchange/part21/strings.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::size_t kMaxErrorsShown = 10;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

std::string_view inside_brackets(std::string_view uri) {
  return uri.starts_with('<') ? uri.substr(1, uri.size() - 2) : uri;
}

class Reader {
 public:
  // `kinds` are those of the data sections, if an earlier reading has shown them.
  Reader(const Opener& open, const ReadOptions& options, Exchange& exchange,
         std::vector<SchemaKind> kinds = {})
      : open_(open),
        options_(options),
        exchange_(exchange),
        file_(open),
        text_(file_.wide_encoding() ? std::string(kUtf8) : options.encoding, exchange.findings),
        kinds_(std::move(kinds)) {}

  void run() {
    scan();
    end_data();
    // An instance with a syntax error is bound to be missed, which says nothing new.
    if (!duplicates_.empty() || (errors_.empty() && !defined_.includes(referenced_))) locate_numbers();
    if (!errors_.empty()) refuse(ErrorCode::format);
    exchange_.encoding = text_.settle();
    decode(exchange_.origin, text_);
    const auto cannot_be = [&](std::uint64_t number, const Entity& entity) {
      return passed_over_.contains(number) && !may_be_geometry(&entity);
    };
    for (Graph* graph : {&exchange_.graph, &exchange_.arm_graph}) {
      graph->seal([&](std::string_view written, Place place) { return text_.decode(written, place); });
      check_references(*graph, cannot_be, exchange_.findings);
    }
    for (const auto& [name, count] : complex_census_) exchange_.census[name] += count;
    for (const auto& [entities, count] : renamed_) {
      exchange_.census[entities.first->name] -= count;
      exchange_.census[entities.second->name] += count;
    }
  }

  // Empty unless a section was read as what it is not.
  [[nodiscard]] std::vector<SchemaKind> corrected_kinds() const {
    return proven_ == kinds_ ? std::vector<SchemaKind>() : proven_;
  }

 private:
  enum class Section { none, header, anchor, reference, data };

  void scan() {
    Scanner scanner(file_.source());
    try {
      note_start(scanner.start());
    } catch (const SyntaxError& error) {
      fail(ErrorCode::format, "{}: {}", quote(options_.name), error.reason);
    }
    for (bool more = true; more;) {
      try {
        more = take(scanner.next());
      } catch (const SyntaxError& error) {
        if (error.past_limit) past_limit({error.place, error.reason});
        reject({error.place, error.reason});
        more = !error.at_end;
      }
    }
    const Place last{scanner.line()};
    const std::string after = scanner.finish();
    if (after.starts_with("SIGNATURE")) {
      exchange_.findings.add(kStrayText, last, "the signature is kept, and has not been verified");
    } else if (!after.empty()) {
      exchange_.findings.add(kStrayText, last, "the text after END-ISO-10303-21; is not read");
    }
  }

  void note_start(std::string_view before) {
    if (before.starts_with(kByteOrderMark) || file_.wide_encoding()) {
      exchange_.findings.add(kEncoding, {1},
                             fmt::format("a byte-order mark or zero bytes show that the file is {}",
                                         file_.wide_encoding().value_or(std::string(kUtf8))));
    }
    if (before.starts_with(kByteOrderMark)) before.remove_prefix(kByteOrderMark.size());
    if (!trim(before).empty())
      exchange_.findings.add(kStrayText, {1}, "the text before ISO-10303-21; is not read");
  }

  // False after the last statement.
  bool take(const Statement& statement) {
    for (const Token& token : statement.tokens) {
      if (token.kind == Token::Kind::string) text_.see(token.text(), statement.place);
    }
    switch (statement.kind) {
      case Statement::Kind::keyword:
        take_keyword(statement);
        return !is_word(statement, kLastWord);
      case Statement::Kind::instance:
        if (section_ != Section::data) {
          exchange_.findings.add(kStrayText, statement.place, "the instance stands outside a data section");
        }
        if (define(statement)) take_instance(statement);
        break;
      case Statement::Kind::external:
        if (section_ != Section::reference) {
          reject({statement.place, "expected an entity name"});
        } else if (define(statement)) {
          take_external(statement);
        }
        break;
      case Statement::Kind::other:
        if (section_ == Section::anchor && statement.references.size() == 1)
          exchange_.anchors.emplace(inside_brackets(statement.tokens[0].text()),
                                    statement.references.front());
        break;
    }
    return true;
  }

  void take_keyword(const Statement& statement) {
    static constexpr std::array<std::pair<std::string_view, Section>, 7> kSections{{
        {"ISO-10303-21", Section::none},
        {"HEADER", Section::header},
        {"ANCHOR", Section::anchor},
        {"REFERENCE", Section::reference},
        {"DATA", Section::data},
        {"ENDSEC", Section::none},
        {kLastWord, Section::none},
    }};
    for (const auto& [word, section] : kSections) {
      if (!is_word(statement, word)) continue;
      section_ = section;
      if (section == Section::data) begin_data(schemas_in(statement), statement.place);
      return;
    }
    if (section_ != Section::header) {
      const std::string_view word = statement.tokens[0].text().substr(0, 80);
      reject({statement.place, fmt::format("expected an instance number before {}", word)});
    } else if (is_word(statement, "FILE_SCHEMA")) {
      exchange_.schemas = schemas_in(statement);
    } else if (is_word(statement, "FILE_NAME")) {
      exchange_.is_export = std::ranges::count(statement.tokens[0].inside(), kProgram, &Token::text) > 0;
      exchange_.origin = origin_in(statement);
    }
  }

  void begin_data(const std::vector<std::string>& own_schemas, Place place) {
    end_data();
    data_.emplace(own_schemas.empty() ? exchange_.schemas : own_schemas);
    if (kinds_.size() == proven_.size()) kinds_.push_back(data_->presumed());
    kind_ = kinds_[proven_.size()];
    if (kind_ == SchemaKind::foreign) {
      exchange_.findings.add(kLeftInSource, place,
                             "the schema of this section is neither a MIM nor the ARM of AP239, so all its "
                             "instances stay in the source only");
    } else if (kind_ != data_->presumed()) {
      const std::string_view model = kind_ == SchemaKind::arm ? "an ARM" : "a MIM";
      exchange_.findings.add(
          kAssumed, place,
          fmt::format("whatever the header says, this section has the entities of {}, and is read as one",
                      model));
    }
  }

  void end_data() {
    if (!data_) return;
    proven_.push_back(data_->proven());
    data_->add_to(exchange_.census, kind_);
    data_.reset();
  }

  [[nodiscard]] const Dictionary& dictionary() const {
    return kind_ == SchemaKind::arm ? arm_dictionary() : mim_dictionary();
  }
  [[nodiscard]] Graph& graph() const {
    return kind_ == SchemaKind::arm ? exchange_.arm_graph : exchange_.graph;
  }

  // False if the number is taken.
  bool define(const Statement& statement) {
    if (defined_.insert(*statement.place.instance)) return true;
    if (duplicates_.size() == kMaxSkippedErrors) past_limit({statement.place, too_many_errors()});
    duplicates_.emplace(*statement.place.instance, 0);
    return false;
  }

  void take_external(const Statement& statement) {
    const std::string uri = printable(statement.tokens[0].text());
    exchange_.externals.emplace(*statement.place.instance, inside_brackets(statement.tokens[0].text()));
    exchange_.findings.add(kExternalInstance, statement.place,
                           fmt::format("it is external, in {}; what depends on it is incomplete", uri));
  }

  void take_instance(const Statement& statement) {
    ++exchange_.instances;
    for (const std::uint64_t number : statement.references) referenced_.insert(number);
    if (!data_) begin_data({}, statement.place);
    const Entity* entity = statement.complex ? join_parts(statement) : simple_entity(statement.tokens[0]);
    if (entity == nullptr) return;
    std::span<const Token> parameters = statement.complex ? joined_ : statement.tokens[0].inside();
    if (const Entity* meant = from_other_edition(dictionary(), *entity, parameters, joined_)) {
      ++renamed_[{entity, meant}];
      entity = meant;
      parameters = joined_;
    }
    if (!statement.abridged) check_parameters(*entity, parameters, statement.place, exchange_.findings);

    const bool geometric =
        statement.complex ? std::any_of(parts_.begin(), parts_.end(), is_geometry) : is_geometry(entity);
    if (geometric && !is_wanted_geometry(*entity, *statement.place.instance)) {
      passed_over_.insert(*statement.place.instance);
    } else if (statement.abridged) {
      past_limit({statement.place, fmt::format("the instance is past the limit of {} values", kMaxTokens)});
    } else {
      graph().add(statement.place, *entity, parameters);
    }
  }

  const Entity* simple_entity(const Token& record) {
    const DataSection::Keyword& keyword = data_->see(record);
    if (kind_ == SchemaKind::foreign) return nullptr;
    return kind_ == SchemaKind::arm ? keyword.arm : keyword.mim;
  }

  bool is_wanted_geometry(const Entity& entity, std::uint64_t number) {
    if (!options_.with_geometry) return false;
    if (!reachable_) reachable_ = reachable_shape_items(NarrowText(open_).source());
    return reachable_->contains(number) || !is_shape_item(entity);
  }

  // Lays the known parts of a complex instance end to end, each with as many parameters as it should have.
  const Entity* join_parts(const Statement& statement) {
    parts_.clear();
    joined_.clear();
    complex_name_.clear();
    for (const Token& record : Siblings(statement.tokens)) {
      const Entity* part = kind_ == SchemaKind::foreign ? nullptr : dictionary().find(record.text());
      if (!complex_name_.empty()) complex_name_ += '+';
      complex_name_.append(part != nullptr ? part->name : ascii_lower(record.text()));
      if (part == nullptr) continue;
      if (const Entity* meant = part_from_other_edition(dictionary(), *part, statement.tokens)) part = meant;
      if (std::find(parts_.begin(), parts_.end(), part) != parts_.end()) continue;
      parts_.push_back(part);
      std::size_t count = 0;
      for (const Token& token : Siblings(record.inside())) {
        if (++count <= part->attributes.size())
          joined_.insert(joined_.end(), &token, &token + token.descendants + 1);
      }
      if (count == part->attributes.size()) continue;
      exchange_.findings.add(
          kParameterCount, statement.place,
          fmt::format("{} takes {} parameters here, and has {}; it is read as far as they fit", part->name,
                      part->attributes.size(), count));
      for (; count < part->attributes.size(); ++count) joined_.emplace_back(Token::Kind::derived, "");
    }
    ++complex_census_[complex_name_];
    return parts_.empty() ? nullptr : &graph().complex_entity(complex_name_, parts_);
  }

  // The first scan keeps one bit for each number. Only a faulty file is scanned again, to find the lines.
  void locate_numbers() {
    each_sound_statement(NarrowText(open_).source(), [&](const Statement& statement) {
      if (statement.kind == Statement::Kind::instance || statement.kind == Statement::Kind::external)
        locate(statement);
    });
    if (errors_.empty()) return;
    for (const Findings::Group& group : exchange_.findings.groups()) {
      if (group.topic.name == kMissingInstance.name) errors_.push_back(describe(group.first.front()));
    }
  }

  void locate(const Statement& statement) {
    const auto duplicate = duplicates_.find(*statement.place.instance);
    if (duplicate != duplicates_.end() && duplicate->second != 0) {
      reject({statement.place, fmt::format("it is defined twice, first on line {}", duplicate->second)});
      return;
    }
    if (duplicate != duplicates_.end()) duplicate->second = statement.place.line;
    for (const std::uint64_t number : statement.references) {
      if (defined_.contains(number)) continue;
      exchange_.findings.add(kMissingInstance, statement.place,
                             fmt::format("it refers to #{}, which is missing", number));
    }
  }

  void reject(const Finding& error) {
    if (!options_.skip_errors) {
      errors_.push_back(describe(error));
      if (errors_.size() == kMaxErrorsShown) refuse(ErrorCode::format);
    } else if (++skipped_ > kMaxSkippedErrors) {
      past_limit({error.place, too_many_errors()});
    } else {
      exchange_.findings.add(kSkipped, error.place, "skipped: " + error.message);
    }
  }

  static std::string too_many_errors() {
    return fmt::format("the file is past the limit of {} errors", kMaxSkippedErrors);
  }

  [[noreturn]] void past_limit(const Finding& error) {
    errors_.push_back(describe(error));
    refuse(ErrorCode::limit);
  }

  [[noreturn]] void refuse(ErrorCode code) const {
    throw Error(code, fmt::format("{}, {}", quote(options_.name), join(errors_, "\n")),
                code == ErrorCode::format ? "end the statement with skip errors to load the rest" : "");
  }

  const Opener& open_;
  const ReadOptions& options_;
  Exchange& exchange_;
  NarrowText file_;
  FileText text_;
  Section section_ = Section::none;

  std::vector<SchemaKind> kinds_;   // as the data sections are read
  std::vector<SchemaKind> proven_;  // as they turn out to be
  std::optional<DataSection> data_;
  SchemaKind kind_ = SchemaKind::mim;
  std::unordered_map<std::string, std::uint64_t> complex_census_;
  std::map<std::pair<const Entity*, const Entity*>, std::uint64_t> renamed_;  // instances of other editions

  std::string complex_name_;
  std::vector<const Entity*> parts_;
  std::vector<Token> joined_;

  NumberSet defined_;
  NumberSet referenced_;
  NumberSet passed_over_;
  std::optional<NumberSet> reachable_;
  std::map<std::uint64_t, std::uint64_t>
      duplicates_;  // with the line of the first definition, once it is known
  std::vector<std::string> errors_;
  std::size_t skipped_ = 0;
};

}  // namespace

bool looks_like_part21(const Opener& open) {
  std::string head = head_of(*open());
  if (unicode_encoding(head)) std::erase(head, '\0');
  return find_start(head) != std::string::npos;
}

std::unique_ptr<Exchange> read_exchange(const Opener& open, const ReadOptions& options) {
  auto exchange = std::make_unique<Exchange>();
  Reader reader(open, options, *exchange);
  reader.run();
  std::vector<SchemaKind> kinds = reader.corrected_kinds();
  if (kinds.empty()) return exchange;
  exchange = std::make_unique<Exchange>();
  Reader(open, options, *exchange, std::move(kinds)).run();
  return exchange;
}

}  // namespace stepstore::part21
