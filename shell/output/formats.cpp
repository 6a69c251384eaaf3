#include "output/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stepstore/display.hpp"

namespace stepstore::shell {
namespace {

bool is_number(const Value& value) {
  if (const auto* list = std::get_if<List>(&value)) return list->size() == 1 && is_number(list->front());
  return std::holds_alternative<std::int64_t>(value) || std::holds_alternative<double>(value);
}

// Text that starts with apostrophes is guarded too, so that import can always take exactly one away.
bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && std::ranges::count(std::string_view("=+-@\t\r"), text[first]) > 0;
}

// Some spreadsheets split at semicolons and tabs as well.
bool needs_quotes(std::string_view text) {
  const auto is_special = [](char c) {
    return c == ',' || c == ';' || c == '\t' || c == '"' || c == '\r' || c == '\n';
  };
  return text.front() == ' ' || text.back() == ' ' || std::ranges::any_of(text, is_special);
}

void append_csv(std::string& line, const Value& value, const Screen& screen) {
  std::string text = to_string(value);
  if (!is_number(value) && looks_like_formula(text)) text.insert(0, 1, '\'');
  if (screen.terminal) text = printable(text);
  if (text.empty() ? !std::holds_alternative<std::string>(value) : !needs_quotes(text)) {
    line += text;
    return;
  }
  line += '"';
  for (const char c : text) line.append(c == '"' ? 2 : 1, c);
  line += '"';
}

// `line` is only to work in.
void write_csv_row(const Row& row, std::string& line, Sink& sink) {
  line.clear();
  for (const Value& value : row) {
    if (&value != row.data()) line += ',';
    append_csv(line, value, sink.screen());
  }
  if (line.empty()) line = "\"\"";  // readers skip a blank line
  sink.write(line += '\n');
}

// Appends the character at the start of `text`, which is not ASCII, and returns its length in bytes.
std::size_t append_json_character(std::string& json, std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::string_view bytes = text.substr(0, lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2);
  const std::string shown = printable(bytes);  // itself, \uXXXX for a control, or \xXX where it is invalid
  const bool valid = !shown.starts_with("\\x");
  json += valid ? shown : "\\uFFFD";
  return valid ? bytes.size() : 1;
}

void append_json_text(std::string& json, std::string_view text) {
  constexpr std::string_view kNamed = "\"\\\n\r\t";
  json += '"';
  while (!text.empty()) {
    const auto c = static_cast<unsigned char>(text.front());
    std::size_t length = 1;
    if (c >= 0x80) {
      length = append_json_character(json, text);
    } else if (c >= ' ' && c != '"' && c != '\\' && c != 0x7F) {
      json += text.front();
    } else if (const std::size_t named = kNamed.find(text.front()); named != std::string_view::npos) {
      json += {'\\', "\"\\nrt"[named]};
    } else {
      json += fmt::format("\\u{:04X}", c);
    }
    text.remove_prefix(length);
  }
  json += '"';
}

void append_json(std::string& json, const Value& value) {
  const auto* real = std::get_if<double>(&value);
  if (const auto* list = std::get_if<List>(&value)) {
    json += '[';
    for (const Value& item : *list) {
      if (&item != list->data()) json += ',';
      append_json(json, item);
    }
    json += ']';
  } else if (std::holds_alternative<Null>(value) || (real != nullptr && !std::isfinite(*real))) {
    json += "null";
  } else if (std::holds_alternative<bool>(value) || is_number(value)) {
    json += to_string(value);
  } else {
    append_json_text(json, to_string(value));
  }
}

// Each with its colon. A repeated name gets a number, since JSON readers keep one value for a key.
std::vector<std::string> json_keys(const std::vector<Column>& columns) {
  std::vector<std::string> keys;
  for (const Column& column : columns) {
    std::string key;
    for (int n = 1; key.empty() || std::ranges::count(keys, key) > 0; ++n) {
      key.clear();
      append_json_text(key, n == 1 ? column.name : fmt::format("{}_{}", column.name, n));
      key += ':';
    }
    keys.push_back(key);
  }
  return keys;
}

}  // namespace

void write_csv(Rows& rows, Sink& sink) {
  Row header;
  for (const Column& column : rows.columns()) header.emplace_back(column.name);
  std::string line;
  write_csv_row(header, line, sink);
  while (const Row* row = rows.next()) write_csv_row(*row, line, sink);
}

// After an error the array stays open, so that no reader takes a part for the whole.
void write_json(Rows& rows, Sink& sink) {
  const std::vector<std::string> keys = json_keys(rows.columns());
  std::string json;
  for (const Row* row = rows.next(); row != nullptr;) {
    json = rows.count() == 1 ? "[{" : " {";
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (i > 0) json += ',';
      append_json(json += keys[i], (*row)[i]);
    }
    row = rows.next();
    sink.line(json += row != nullptr ? "}," : "}]");
  }
  if (!rows.any()) sink.line("[]");
}

const Format& find_format(std::string_view name) {
  const auto* format = std::ranges::find(kFormats, name, &Format::name);
  if (format != kFormats.end()) return *format;
  throw Error(ErrorCode::invalid, fmt::format("there is no format \"{}\"", name), "use table, csv or json");
}

}  // namespace stepstore::shell
