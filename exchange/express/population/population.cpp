#include "exchange/express/population/population.hpp"

#include <algorithm>

#include "exchange/express/population/parameters.hpp"
#include "exchange/part21/scanner.hpp"
#include "exchange/part21/strings.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

using Sentence = part21::Statement;

constexpr std::size_t kMaxEntitiesOfInstance = 200;
constexpr std::size_t kMaxNameBytesShown = 120;

// Each string of the statement, in upper case and without an object identifier after it.
std::vector<std::string> schemas_in(const Sentence& sentence) {
  std::vector<std::string> names;
  for (const part21::Token& token : sentence.tokens) {
    if (token.kind != part21::Token::Kind::string) continue;
    const std::string name(trim(part21::without_line_breaks(token.text())));
    names.push_back(ascii_upper(printable(name.substr(0, name.find_first_of(" {")))));
  }
  return names;
}

class PopulationReader {
 public:
  PopulationReader(const part21::Opener& open, const std::string& file, Population& population,
                   Report& report)
      : open_(open), file_(file), population_(population), report_(report), numbers_(&population.heap) {}

  void run() {
    part21::NarrowText first(open_);
    part21::Findings oddities;
    part21::FileText text(first.wide_encoding() ? std::optional<std::string>(kUtf8) : std::nullopt, oddities);
    find_instances(first.source(), text);
    text.settle();

    ParameterReader parameters(population_, numbers_, text, report_);
    auto next = population_.instances.begin();
    part21::each_sound_statement(part21::NarrowText(open_).source(), [&](const Sentence& sentence) {
      if (next == population_.instances.end() || !defines_instance(sentence)) return;
      if (*sentence.place.instance == next->number && sentence.place.line == next->line)
        parameters.read(*next++, sentence);
    });
    if (next != population_.instances.end())
      fail(ErrorCode::io, "{} changed while it was read", quote(file_));
  }

 private:
  static bool defines_instance(const Sentence& sentence) {
    return sentence.kind == Sentence::Kind::instance || sentence.kind == Sentence::Kind::external;
  }

  void find_instances(ByteSource& source, part21::FileText& text) {
    part21::Scanner scanner(source);
    try {
      scanner.start();
    } catch (const part21::SyntaxError& error) {
      fail(ErrorCode::format, "{}: {}", quote(file_), error.reason);
    }
    for (bool more = true; more;) {
      try {
        const Sentence& sentence = scanner.next();
        for (const part21::Token& token : sentence.tokens) {
          if (token.kind == part21::Token::Kind::string) text.see(token.text(), sentence.place);
        }
        if (defines_instance(sentence)) add_instance(sentence);
        more = sentence.kind != Sentence::Kind::keyword || take_keyword(sentence);
      } catch (const part21::SyntaxError& error) {
        if (error.past_limit) past_limit(error.place, error.reason);
        report_.add("syntax", error.place, error.reason);
        more = !error.at_end;
      }
    }
  }

  // False for the last word of the file.
  bool take_keyword(const Sentence& sentence) {
    const auto is = [&](std::string_view word) { return part21::is_word(sentence, word); };
    if (is("DATA") || is("ENDSEC")) {
      in_data_ = is("DATA");
      is_foreign_ = in_data_ && is_of_other_schema(sentence);
    } else if (in_data_) {
      report_.add("syntax", sentence.place,
                  fmt::format("expected an instance number or ENDSEC before {}",
                              sentence.tokens[0].text().substr(0, kMaxNameBytesShown)));
    } else if (is("FILE_SCHEMA")) {
      population_.schema_names = schemas_in(sentence);
    }
    return !is(part21::kLastWord);
  }

  // DATA('name', ('SCHEMA')) may name one of several schemas. If ours is none of them, all are taken for
  // ours.
  [[nodiscard]] bool is_of_other_schema(const Sentence& data) const {
    const std::vector<std::string>& all = population_.schema_names;
    const std::string ours = ascii_upper(population_.schema.name);
    const std::vector<std::string> named = schemas_in(data);
    return named.size() == 2 && named[1] != ours && std::find(all.begin(), all.end(), ours) != all.end();
  }

  void add_instance(const Sentence& sentence) {
    if (sentence.abridged)
      past_limit(sentence.place,
                 fmt::format("the instance is past the limit of {} values", part21::kMaxTokens));
    Instance*& entry = numbers_[*sentence.place.instance];
    if (entry != nullptr)
      return report_.add("syntax", sentence.place,
                         fmt::format("it is defined twice, first on line {}", entry->line));
    entry = is_foreign_ ? &population_.foreign.emplace_back(nullptr, population_.heap)
                        : &population_.instances.emplace_back(layout_of(sentence), population_.heap);
    entry->number = *sentence.place.instance;
    entry->line = sentence.place.line;
  }

  const Layout* layout_of(const Sentence& sentence) {
    if (sentence.kind == Sentence::Kind::external) {
      report_.add("entity", sentence.place, "it is outside the file, and cannot be checked");
      return nullptr;
    }
    if (!in_data_) report_.add("syntax", sentence.place, "it stands outside a data section");
    std::vector<const Entity*> parts;
    bool is_known = true;
    for (const part21::Token& record : part21::Siblings(sentence.tokens)) {
      parts.push_back(population_.schema.find_entity(record.text()));
      if (parts.size() > kMaxEntitiesOfInstance)
        past_limit(sentence.place,
                   fmt::format("the instance is past the limit of {} entities", kMaxEntitiesOfInstance));
      if (parts.back() != nullptr) continue;
      is_known = false;
      report_.add("entity", sentence.place,
                  fmt::format("the schema has no entity {}",
                              ascii_lower(record.text().substr(0, kMaxNameBytesShown))));
    }
    if (!is_known) return nullptr;
    if (!sentence.complex) return &population_.layouts.of(*parts.front());
    const Layout& layout = population_.layouts.of(parts);
    for (const Entity* entity : layout.entities) {
      const auto count = std::count(parts.begin(), parts.end(), entity);
      if (count == 1) continue;
      report_.add("entity", sentence.place,
                  count == 0 ? fmt::format("a complex instance lists every supertype, and this lacks {}",
                                           entity->name)
                             : fmt::format("it lists {} {} times", entity->name, count));
    }
    return &layout;
  }

  [[noreturn]] void past_limit(part21::Place place, const std::string& reason) const {
    fail(ErrorCode::limit, "{}, {}", quote(file_), part21::describe({place, reason}));
  }

  const part21::Opener& open_;
  const std::string& file_;
  Population& population_;
  Report& report_;
  InstancesByNumber numbers_;
  bool in_data_ = false;
  bool is_foreign_ = false;
};

}  // namespace

void read_population(const part21::Opener& open, const std::string& file, Population& population,
                     Report& report) {
  PopulationReader(open, file, population, report).run();
}

std::vector<std::string> schemas_in_header(const part21::Opener& open) {
  part21::NarrowText text(open);
  part21::Scanner scanner(text.source());
  try {
    scanner.start();
    for (;;) {
      const Sentence& sentence = scanner.next();
      if (sentence.kind != Sentence::Kind::keyword || part21::is_word(sentence, "ENDSEC")) return {};
      if (part21::is_word(sentence, "FILE_SCHEMA")) return schemas_in(sentence);
    }
  } catch (const part21::SyntaxError&) {
    return {};
  }
}

}  // namespace stepstore::express
