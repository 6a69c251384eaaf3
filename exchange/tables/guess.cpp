#include "exchange/tables/guess.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/table.hpp"
#include "exchange/sheet/zone.hpp"
#include "exchange/tables/column_guess.hpp"
#include "exchange/tables/statement_text.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/locations/module.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore::imports {
namespace {

constexpr int kRowsToTry = 20'000;
constexpr std::string_view kUnknown = "...";
constexpr std::string_view kDoubtOfZone = R"(name the zone, such as "Europe/Berlin")";

// In the order in which fields choose. An empty subject is any. A field may have a second choice.
struct Casting {
  std::string_view subject;
  std::string_view field;
  Role role;
};
// clang-format off
constexpr auto kCastings = std::to_array<Casting>({
    {"removals", "at", Role::end},       {"", "to", Role::end},               {"", "until", Role::end},
    {"", "from", Role::start},           {"", "at", Role::start},
    {"", "latitude", Role::latitude},    {"", "longitude", Role::longitude},  {"", "altitude", Role::altitude},
    {"parts", "id", Role::part},         {"", "part", Role::part},
    {"", "unit", Role::serial},          {"units", "id", Role::tag},
    {"", "slot", Role::slot},            {"", "host", Role::host},            {"", "host", Role::site},
    {"", "host", Role::place},           {"", "slot", Role::place},
    {"moves", "location", Role::site},   {"", "location", Role::place},       {"", "location", Role::site},
    {"locations", "id", Role::place},    {"locations", "id", Role::site},
    {"", "id", Role::id},                {"", "parent", Role::parent},        {"readings", "unit", Role::host},
    {"jobs", "unit", Role::host},        {"statuses", "unit", Role::host},    {"moves", "unit", Role::host},
    {"", "reason", Role::reason},        {"", "task", Role::task},            {"", "status", Role::status},
    {"", "meter", Role::meter},          {"", "value", Role::value},
});
// clang-format on

// An option that a file may leave open. The reader's hint tells which.
struct OpenOption {
  std::string_view hint;
  std::string sheet::Request::*option;
  std::string_view value;
  std::string_view doubt;
};
constexpr auto kOpenOptions = std::to_array<OpenOption>({
    {R"(add dates "dmy" ()", &sheet::Request::dates, "dmy", R"(write "mdy" for "dmy" if months come first)"},
    {"add decimal", &sheet::Request::decimal, ".", R"(write decimal "," if that is the decimal mark)"},
    {"name it, as in: zone", &sheet::Request::zone, kUnknown, kDoubtOfZone},
});

// Chooses the mark, if none is given and some rows begin with #. If most do, it is part of their numbers.
sheet::MissingColumns::Sample without_comments(sheet::MissingColumns::Sample sample, std::string& mark) {
  const auto marked =
      std::ranges::count_if(sample.rows, [](const sheet::Row& row) { return sheet::is_comment(row, "#"); });
  if (mark.empty() && marked > 0 && marked * 2 <= std::ssize(sample.rows)) mark = "#";
  std::erase_if(sample.rows, [&](const sheet::Row& row) { return sheet::is_comment(row, mark); });
  return sample;
}

class Guess {
 public:
  using Index = ColumnGuess::Index;

  Guess(Writer& writer, std::string_view subject, std::span<const sheet::Field> fields,
        sheet::Request request, Options options, const sheet::MissingColumns::Sample& sample)
      : writer_(writer),
        subject_(subject),
        fields_(fields.begin(), fields.end()),
        request_(std::move(request)),
        options_(std::move(options)),
        sample_(without_comments(sample, request_.comment)),
        guess_(sample_, writer.db()) {
    for (std::size_t field = 0; field < fields.size(); ++field) {
      const sheet::Source& source = sample.layout.sources[field];
      if (source.column || source.constant != nullptr)
        sources_[std::string(fields[field].name)] = source.column;
    }
    for (const sheet::Binding& binding : request_.columns) sources_.try_emplace(fold(binding.field));
  }

  std::string hint() {
    choose_columns();
    if (subject_ == "readings") complete_readings();
    if (subject_ == "installations") complete_installations();
    const bool lacks_column = leave_blanks();
    if (lacks_column && !has_guessed_) return {};
    if (request_.sheet.empty()) request_.sheet = sample_.sheet;
    subject_ == "locations" ? choose_place_options("id", "parent")
                            : choose_place_options("location", "location_parent");
    if (!lacks_column) try_reading();
    std::ranges::stable_sort(request_.columns, {}, [&](const sheet::Binding& binding) {
      return std::ranges::find(fields_, fold(binding.field), &sheet::Field::name);
    });
    return fmt::format("check this guess from the headers and cells{}, and run: {}", doubts_,
                       statement_text(subject_, request_, options_));
  }

 private:
  [[nodiscard]] const sheet::Field* field_called(std::string_view name) const {
    const auto found = std::ranges::find(fields_, name, &sheet::Field::name);
    return found == fields_.end() ? nullptr : &*found;
  }
  [[nodiscard]] bool is_needed(std::string_view name) const {
    const sheet::Field* field = field_called(name);
    return field != nullptr && field->need != sheet::Field::Need::nothing && !sources_.contains(name);
  }
  [[nodiscard]] Index column_of(std::string_view field) const {
    const auto source = sources_.find(field);
    return source == sources_.end() ? Index() : source->second;
  }
  [[nodiscard]] const std::string& header(std::size_t column) const { return sample_.layout.headers[column]; }
  void doubt(std::string_view what_to_do) { doubts_.append(", ").append(what_to_do); }

  // False if the import has no such field, or has settled it.
  bool assign(std::string_view name, Index column) {
    const sheet::Field* field = field_called(name);
    if (!column || field == nullptr || !sources_.emplace(name, column).second) return false;
    guess_.take(*column);
    sheet::Binding& binding =
        request_.columns.emplace_back(sheet::Binding{std::string(name), header(*column)});
    if (field->is_date() && guess_.holds_times_of_day(*column + 1)) {
      binding.joined.push_back(header(*column + 1));
      guess_.take(*column + 1);
    }
    return has_guessed_ = true;
  }

  void cast(const Casting& casting, Index column) {
    const sheet::Field* field = field_called(casting.field);
    if (field == nullptr || field->match != sheet::Field::Match::by_header) return;
    if ((!casting.subject.empty() && casting.subject != subject_) || !assign(casting.field, column)) return;
    if (casting.field == "host") host_is_place_ = casting.role != Role::host;
  }

  void choose_columns() {
    for (const Casting& casting : kCastings) {
      // Without a column of meters, each column of values is a meter.
      if (casting.role != Role::value || !is_needed("meter")) cast(casting, guess_.by_header(casting.role));
    }
    if (const Index part = column_of("part")) assign("unit", guess_.id_beside(*part));
    const bool headers_give_no_dates = is_needed("from") || is_needed("at");
    for (const Casting& casting : kCastings) {
      if (is_needed(casting.field)) cast(casting, guess_.by_cells(casting.role));
    }
    if (headers_give_no_dates && !is_needed("from") && !is_needed("at"))
      assign(subject_ == "moves" ? "until" : "to", guess_.by_cells(Role::end));
    if (subject_ != "units" && request_.zone.empty()) choose_zone();
  }

  // A column that says "Eastern" or "local" shows only that the times are not in UTC.
  void choose_zone() {
    const Index column = guess_.by_header(Role::zone);
    if (!column || field_called("zone") == nullptr) return;
    try {
      for (const sheet::Row& row : sample_.rows) {
        const std::string& name = row.cells[*column].text;
        if (!name.empty() && !sheet::is_missing_value(name)) (void)sheet::Zone(name);
      }
      assign("zone", column);
    } catch (const Error&) {
      request_.zone = kUnknown;
      doubt(kDoubtOfZone);
    }
  }

  void give_all_rows(const std::string& field, std::string_view value) {
    if (!is_needed(field)) return;
    request_.constants.push_back({field, std::string(value)});
    sources_[field];
    doubt("name the " + field);
  }

  void complete_readings() {
    if (is_needed("value") && is_needed("meter")) {
      for (const std::size_t column : guess_.free_meters(column_of("unit")))
        options_.meters.push_back({property_name_for(header(column)), header(column)});
    }
    if (!options_.meters.empty()) {
      has_guessed_ = true;
      std::erase_if(fields_,
                    [](const sheet::Field& field) { return field.name == "meter" || field.name == "value"; });
    }
    give_all_rows("meter", kUnknown);
    give_all_rows("unit", kUnknown);
  }

  void complete_installations() {
    // A log of what stood where, with no slots, is one of moves.
    if (host_is_place_ && is_needed("slot") && request_.constants.empty() && column_of("unit"))
      return turn_to_moves();
    if (host_is_place_ && sources_.emplace("host_location", Index()).second)
      request_.columns.push_back({"host_location", header(column_of("host").value())});
    assign("slot", guess_.by_header(Role::depth));
    if (!sources_.contains("to")) {
      if (guess_.by_cells(Role::end)) doubt("name a column of removals as to");
      if (is_needed("unit")) doubt("name a column of serials as unit");
      options_.replacing = true;
      sources_["unit"];
    }
    // Under `replacing` no rule would object to all fittings in one slot.
    if (!options_.replacing || !guess_.has_free_labels()) give_all_rows("slot", "main");
  }

  void turn_to_moves() {
    constexpr auto kFieldsOfMoves =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"unit", "unit"},
                                                                      {"part", "part"},
                                                                      {"host", "location"},
                                                                      {"from", "at"},
                                                                      {"to", "until"},
                                                                      {"zone", "zone"}});
    const std::vector<sheet::Binding> columns = std::exchange(request_.columns, {});
    const auto sources = std::exchange(sources_, {});
    for (const auto& [name, in_moves] : kFieldsOfMoves) {
      const auto source = sources.find(name);
      if (source == sources.end() || !source->second) continue;
      const auto named = std::ranges::find(columns, name, &sheet::Binding::field);
      request_.columns.push_back(named != columns.end() ? *named
                                                        : sheet::Binding{"", header(*source->second)});
      request_.columns.back().field = in_moves;
      sources_.emplace(in_moves, source->second);
    }
    subject_ = moves().name;
    fields_ = fields_of(moves(), options_);
    assign("latitude", guess_.by_header(Role::latitude));
    assign("longitude", guess_.by_header(Role::longitude));
    options_.replacing = false;
  }

  // True if any field that is needed has no likely column.
  bool leave_blanks() {
    std::vector<std::string> names;
    for (const sheet::Field& field : fields_) {
      if (!is_needed(field.name)) continue;
      names.emplace_back(field.name);
      request_.columns.push_back({names.back(), std::string(kUnknown)});
    }
    if (!names.empty()) doubt("fill in the header of " + join(names, " and "));
    return !names.empty();
  }

  [[nodiscard]] bool has_place_under_two_parents(std::size_t place, Index parent) const {
    std::map<std::string_view, std::string_view> parents;
    return parent && std::ranges::any_of(sample_.rows, [&](const sheet::Row& row) {
             const std::string& name = row.cells[place].text;
             const std::string& above = row.cells[*parent].text;
             return !name.empty() && parents.try_emplace(name, above).first->second != above;
           });
  }

  void choose_place_options(std::string_view field, std::string_view parent_field) {
    const Index place = column_of(field);
    if (!place) return;
    const auto any_place = [&](auto test) {
      return std::ranges::any_of(sample_.rows,
                                 [&](const sheet::Row& row) { return test(row.cells[*place].text); });
    };
    if (options_.path.empty() &&
        any_place([](const std::string& cell) { return cell.find(" > ") != std::string::npos; }))
      options_.path = ">";
    if (subject_ == "locations") {
      options_.local_ids = options_.local_ids || has_place_under_two_parents(*place, column_of(parent_field));
      return;
    }
    if (const Index parent = guess_.by_header(Role::parent); has_place_under_two_parents(*place, parent))
      assign(parent_field, parent);
    const bool makes_places =
        subject_ == "moves" || !options_.path.empty() || sources_.contains("location_category");
    const auto is_missing = [&](const std::string& cell) {
      return !cell.empty() && match_name(writer_.db(), location_naming(), cell).keys.empty();
    };
    const bool store_has_places = writer_.db().exists("SELECT 1 FROM location");
    if (!makes_places && (!store_has_places || any_place(is_missing))) {
      request_.constants.push_back({"location_category", "place"});
      if (store_has_places)
        doubt("see that the places which it would make are not the store's under other names");
    }
  }

  void try_reading() {
    QuietMonitor quiet(writer_.monitor());
    try {
      sheet::Problems problems;
      sheet::Table table(request_, fields_, problems, quiet);
      for (int row = 0; row < kRowsToTry && table.next(); ++row) continue;
    } catch (const Error& error) {
      if (error.code() == ErrorCode::cancelled) throw;
      for (const OpenOption& open : kOpenOptions) {
        if (!(request_.*open.option).empty() || !error.hint().starts_with(open.hint)) continue;
        request_.*open.option = open.value;
        doubt(open.doubt);
        return try_reading();
      }
    }
  }

  Writer& writer_;
  std::string_view subject_;
  std::vector<sheet::Field> fields_;
  sheet::Request request_;
  Options options_;
  sheet::MissingColumns::Sample sample_;
  ColumnGuess guess_;
  std::map<std::string, Index, std::less<>> sources_;  // the fields that are settled, with any column
  bool has_guessed_ = false;
  bool host_is_place_ = false;
  std::string doubts_;
};

}  // namespace

std::string guess_statement(Writer& writer, const Subject& subject, std::span<const sheet::Field> fields,
                            const sheet::Request& request, const Options& options,
                            const sheet::MissingColumns::Sample& sample) {
  return Guess(writer, subject.name, fields, request, options, sample).hint();
}

}  // namespace stepstore::imports
