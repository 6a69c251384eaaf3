#include "exchange/sheet/table.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/data_file.hpp"
#include "exchange/sheet/header_note.hpp"
#include "exchange/sheet/numbers.hpp"
#include "exchange/sheet/oddities.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::sheet {
namespace {

// What logs say of a stay that has not ended.
constexpr auto kOpenEnds =
    std::to_array<std::string_view>({"-", "—", "null", "\\n", "open", "present", "current", "ongoing"});

bool is_open_end(std::string_view text) {
  return !is_digit(text.front()) && std::ranges::count(kOpenEnds, simplified(text)) > 0;
}

std::string_view default_unit(const Field& field) {
  if (!field.unit.empty()) return field.unit;
  if (field.type == Field::Type::latitude || field.type == Field::Type::longitude) return "deg";
  return field.type == Field::Type::length ? "m" : "";
}

// Under a header that says south or west. A cell's own hemisphere comes first.
double toward_south_or_west(const Cell& cell, double angle) {
  if (!parse_angle(cell.text, "")) return angle;
  if (angle < 0) fail(ErrorCode::invalid, "is negative under a header that names a hemisphere");
  return 0 - angle;
}

// Of several files, each notice is given once, under the name of the first that earns it.
class FileMonitor final : public Monitor {
 public:
  FileMonitor(Monitor& outer, const std::vector<std::string>& paths, const std::size_t& file)
      : outer_(outer), paths_(paths), file_(file) {}

  void notice(std::string_view text) override {
    if (paths_.size() == 1) return outer_.notice(text);
    if (told_.emplace(text).second) outer_.notice(fmt::format("in {}: {}", quote(paths_[file_]), text));
  }
  void progress(std::string_view task, std::uint64_t done, std::uint64_t total) override {
    outer_.progress(task, done, total);
  }

 private:
  Monitor& outer_;
  const std::vector<std::string>& paths_;
  const std::size_t& file_;
  std::set<std::string> told_;
};

}  // namespace

// Each file has its own layout and conventions.
struct Table::File {
  File(Request given, std::span<const Field> all_fields, Monitor& monitor)
      : request(std::move(given)),
        fields(all_fields),
        data(request, fields, monitor),
        dates(request, data.sheet().dates_from_1904, [this] { survey(true); }),
        numbers(
            request, data.sheet().separator, [this] { survey(false); }, monitor),
        oddities(data.layout().headers, data.sheet().separator == 0, request.comment.empty(), monitor) {}

  [[nodiscard]] const Source& source(std::size_t field) const { return data.layout().sources[field]; }

  void survey(bool of_dates) {
    Cell joined;
    data.survey([&](const Row& row) {
      for (std::size_t field = 0; field < fields.size(); ++field) {
        if (!source(field).column || fields[field].is_text() || fields[field].is_date() != of_dates) continue;
        const Cell& cell = cell_of(fields[field], source(field), row, joined);
        of_dates ? dates.observe(cell, row.number) : numbers.observe(cell, fields[field].type);
      }
    });
  }

  Request request;
  std::span<const Field> fields;
  DataFile data;
  Dates dates;
  Numbers numbers;
  Oddities oddities;
  std::vector<HeaderNote> notes;      // by field
  std::vector<std::size_t> in_cells;  // the fields that have a column, a zone first
};

template <typename Work>
auto Table::in_file(Work work) {
  try {
    return work();
  } catch (const Error& error) {
    const bool speaks_of_it = error.code() == ErrorCode::format || error.code() == ErrorCode::limit;
    if (paths_.size() == 1 || !speaks_of_it ||
        (!file_ && dynamic_cast<const MissingColumns*>(&error) != nullptr))
      throw;
    throw Error(error.code(), fmt::format("in {}: {}", quote(paths_[file_number_]), error.what()),
                error.hint(), error.span());
  }
}

Table::Table(const Request& request, std::span<const Field> fields, Problems& problems, Monitor& monitor)
    : request_(request),
      fields_(fields),
      problems_(problems),
      paths_(files_named(request.path)),
      monitor_(std::make_unique<FileMonitor>(monitor, paths_, file_number_)),
      joined_(fields.size()),
      has_had_(fields.size()) {
  problems_.set_files(paths_);
  in_file([this] { open_file(); });
}

Table::~Table() = default;

void Table::open_file() {
  Request request = request_;
  request.path = paths_[file_number_];
  file_ = std::make_unique<File>(std::move(request), fields_, *monitor_);
  values_.assign(fields_.size(), {});
  row_zone_ = nullptr;

  std::vector<std::size_t> given;
  for (std::size_t field = 0; field < fields_.size(); ++field) {
    if (has(field))
      given.insert(fields_[field].type == Field::Type::zone ? given.begin() : given.end(), field);
  }
  const bool knows_zone =
      !request_.zone.empty() || (!given.empty() && fields_[given.front()].type == Field::Type::zone);
  file_->notes.resize(fields_.size());
  for (const std::size_t field : given) {
    has_had_[field] = true;
    const Source& source = file_->source(field);
    if (!source.column) {
      read_constant(field);
      continue;
    }
    std::string header = file_->data.full_header(*source.column);
    for (const std::size_t column : source.joined) header.append(" ").append(file_->data.full_header(column));
    file_->notes[field] = read_header(header, fields_[field].type, knows_zone);
    file_->in_cells.push_back(field);
  }
}

void Table::scan(const std::function<void(const Table&)>& observe) const {
  Problems ignored;
  QuietMonitor quiet(*monitor_);
  for (Table table(request_, fields_, ignored, quiet); table.next();) observe(table);
}

bool Table::has(std::size_t field) const { return file_->source(field).column || is_constant(field); }

bool Table::is_constant(std::size_t field) const { return file_->source(field).constant != nullptr; }

std::string_view Table::header(std::size_t field) const {
  const std::optional<std::size_t> column = file_->source(field).column;
  return column ? file_->data.layout().headers[*column] : fields_[field].name;
}

void Table::read_constant(std::size_t field) {
  const Binding& constant = *file_->source(field).constant;
  try {
    Numbers as_in_statements({.decimal = "."}, ',', nullptr, *monitor_);
    read_cell(field, joined_[field] = {constant.text}, as_in_statements);
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("{}: {}", fields_[field].name, error.what()), error.hint(),
                constant.span);
  }
}

bool Table::next() {
  return in_file([this] {
    while (!next_in_file()) {
      if (file_number_ + 1 == paths_.size()) return false;
      ++file_number_;
      open_file();
    }
    return true;
  });
}

bool Table::next_in_file() {
  while (file_->data.next(row_)) {
    file_->oddities.see_row(row_);
    if (read_row()) return true;
  }
  file_->oddities.finish();
  return false;
}

bool Table::read_row() {
  if (!row_.fault.empty()) {
    problems_.add(row(), {}, row_.fault);
    return false;
  }
  bool sound = true;
  for (const std::size_t field : file_->in_cells) {
    try {
      read_cell(field, cell_of(fields_[field], file_->source(field), row_, joined_[field]), file_->numbers);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid) throw;
      problems_.add(row(), header(field), error.what());
      sound = false;
    }
  }
  return sound;
}

void Table::read_cell(std::size_t field, const Cell& cell, Numbers& numbers) {
  const Field& wanted = fields_[field];
  Value& value = values_[field] = {cell.text};
  if (wanted.type == Field::Type::zone) row_zone_ = nullptr;
  if (cell.text.empty()) {
    if (wanted.need == Field::Need::value) fail(ErrorCode::invalid, "it is empty");
    return;
  }
  // A failed formula in a column on the side must not cost the row.
  if (wanted.match == Field::Match::spare && (cell.type == Cell::Type::error || is_error_value(cell.text))) {
    file_->oddities.see_error_value(row_.number, header(field));
    value.text = {};
    return;
  }
  if (cell.type == Cell::Type::error) fail(ErrorCode::invalid, "it holds {}", printable(cell.text));
  try {
    read_value(field, cell, numbers);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid) throw;
    fail(ErrorCode::invalid, "{} {}", excerpt(cell.text), error.what());
  }
  if (!value.quantity) return;
  if (value.quantity->unit.empty()) value.quantity->unit = file_->notes[field].unit;
  value.quantity = value.quantity->with_default_unit(default_unit(wanted), wanted.name);
}

// The reasons that it throws read on from the cell's text.
void Table::read_value(std::size_t field, const Cell& cell, Numbers& numbers) {
  const Field::Type type = fields_[field].type;
  const HeaderNote& note = file_->notes[field];
  Value& value = values_[field];
  if (is_error_value(cell.text)) fail(ErrorCode::invalid, "is a spreadsheet's error");
  if (type == Field::Type::text) {
    if (cell.text.find('\0') != std::string::npos) fail(ErrorCode::invalid, "holds a NUL character");
    file_->oddities.see_text(row_.number, header(field), cell.text);
  } else if (type == Field::Type::end && is_open_end(cell.text)) {
    value.date = {kForever};
  } else if (is_missing_value(cell.text)) {
    if (fields_[field].need == Field::Need::value)
      fail(ErrorCode::invalid, "is no value, and the row needs one");
    value.text = {};
  } else if (type == Field::Type::zone) {
    row_zone_ = &zone_named(cell.text);
  } else if (fields_[field].is_date()) {
    value.date =
        file_->dates.read(cell, row_.number, row_zone_ != nullptr || !note.zone ? row_zone_ : &*note.zone);
    if (value.date->instant == kForever && type != Field::Type::end)
      fail(ErrorCode::invalid, "is in the year 9999, which means never");
    if (value.date->is_partial) file_->oddities.see_partial_date(row_.number, header(field), cell.text);
  } else {
    value.quantity = numbers.read(cell, type, row_.number);
    if (note.negated) value.quantity->value = toward_south_or_west(cell, value.quantity->value);
  }
}

const Zone& Table::zone_named(const std::string& name) {
  if (const auto known = zones_.find(name); known != zones_.end()) return known->second;
  try {
    return zones_.emplace(name, Zone(name)).first->second;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::name) throw;
    fail(ErrorCode::invalid, "is no time zone; {}", error.hint());
  }
}

}  // namespace stepstore::sheet
