#include "exchange/part21/reader.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <unordered_set>

#include "exchange/part21/conformance.hpp"
#include "exchange/part21/editions.hpp"
#include "exchange/part21/file_text.hpp"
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

constexpr std::array<std::string_view, 10> kGeometry{"geometric_representation_item",
                                                     "founded_item",
                                                     "representation_relationship",
                                                     "item_defined_transformation",
                                                     "shape_aspect_relationship",
                                                     "shape_representation",
                                                     "shape_definition_representation",
                                                     "context_dependent_shape_representation",
                                                     "mapped_item",
                                                     "representation_map"};

struct Geometry {
  std::unordered_set<const Entity*> entities;
  std::unordered_set<const Entity*> with_supertypes;
};

const Geometry& geometry() {
  static const Geometry kFound = [] {
    Geometry found;
    for (const Entity& entity : mim_dictionary().entities()) {
      if (std::none_of(kGeometry.begin(), kGeometry.end(), [&](auto root) { return entity.is(root); }))
        continue;
      found.entities.insert(&entity);
      found.with_supertypes.insert(entity.lineage.begin(), entity.lineage.end());
    }
    return found;
  }();
  return kFound;
}

bool is_geometry(const Entity* entity) { return geometry().entities.contains(entity); }

class Reader {
 public:
  Reader(const Opener& open, const ReadOptions& options, Exchange& exchange)
      : open_(open),
        options_(options),
        exchange_(exchange),
        file_(open),
        text_(file_.wide_encoding() ? std::string(kUtf8) : options.encoding, exchange.findings) {}

  void run() {
    scan();
    // An instance with a syntax error is bound to be missed, which says nothing new.
    if (!duplicates_.empty() || (errors_.empty() && !defined_.includes(referenced_))) locate_numbers();
    if (!errors_.empty()) refuse(ErrorCode::format);
    exchange_.encoding = text_.settle();
    exchange_.graph.seal([&](std::string_view written, Place place) { return text_.decode(written, place); });
    const auto cannot_be = [&](std::uint64_t number, const Entity& entity) {
      return passed_over_.contains(number) && !geometry().with_supertypes.contains(&entity);
    };
    check_references(exchange_.graph, cannot_be, exchange_.findings);
  }

  [[nodiscard]] bool took_arm_for_mim() const { return has_arm_entity_ && !is_surely_mim_; }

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
      return;
    }
    if (section_ != Section::header) {
      const std::string_view word = statement.tokens[0].text().substr(0, 80);
      reject({statement.place, fmt::format("expected an instance number before {}", word)});
    } else if (is_word(statement, "FILE_SCHEMA")) {
      take_schemas(statement);
    } else if (is_word(statement, "FILE_NAME")) {
      exchange_.is_export = std::ranges::count(statement.tokens[0].inside(), kProgram, &Token::text) > 0;
    }
  }

  void take_schemas(const Statement& statement) {
    for (const Token& token : statement.tokens) {
      if (token.kind != Token::Kind::string) continue;
      exchange_.schemas.push_back(printable(trim(without_line_breaks(token.text()))));
      const std::string& schema = exchange_.schemas.back();
      const std::string name = ascii_upper(schema.substr(0, schema.find_first_of(" {")));
      exchange_.is_arm |= name.ends_with("_ARM") || name.ends_with("_ARM_LF");
      is_surely_mim_ |= name.ends_with("_MIM") || name.ends_with("_MIM_LF");
    }
  }

  [[nodiscard]] const Dictionary& dictionary() const {
    return exchange_.is_arm ? arm_dictionary() : mim_dictionary();
  }

  // Every product of a MIM file leads to an application context, which the ARM lacks.
  void weigh_model(const Entity* entity, std::string_view keyword) {
    if (exchange_.is_arm || is_surely_mim_) return;
    is_surely_mim_ = entity != nullptr && entity->name == "application_context";
    has_arm_entity_ |= entity == nullptr && arm_dictionary().find(keyword) != nullptr;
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
    exchange_.findings.add(kExternalInstance, statement.place,
                           fmt::format("it is external, in {}; what depends on it is incomplete", uri));
  }

  void take_instance(const Statement& statement) {
    ++exchange_.instances;
    for (const std::uint64_t number : statement.references) referenced_.insert(number);
    const Entity* entity =
        statement.complex ? join_parts(statement) : dictionary().find(statement.tokens[0].text());
    weigh_model(entity, statement.tokens[0].text());
    if (entity == nullptr) return;
    std::span<const Token> parameters = statement.complex ? joined_ : statement.tokens[0].inside();
    if (const Entity* meant = from_other_edition(dictionary(), *entity, parameters, joined_)) {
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
      exchange_.graph.add(statement.place, *entity, parameters);
    }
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
    for (const Token& record : Siblings(statement.tokens)) {
      const Entity* part = dictionary().find(record.text());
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
    return parts_.empty() ? nullptr : &exchange_.graph.complex_entity(parts_);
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

  bool is_surely_mim_ = false;
  bool has_arm_entity_ = false;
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
  if (!reader.took_arm_for_mim()) return exchange;
  auto as_arm = std::make_unique<Exchange>();
  as_arm->is_arm = true;
  as_arm->findings.add(kAssumed, {},
                       "its header names no ARM, but it is read as one, since it has such entities");
  Reader(open, options, *as_arm).run();
  return as_arm;
}

}  // namespace stepstore::part21
