#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "store/model/placement/new_layout.hpp"
#include "store/model/sources/sources.hpp"

// What the importers of IDF and KiCad boards share. Each reads its file into a placement::Board, which then
// becomes a new board or a new layout of a stored one.
namespace stepstore::boards {

struct ImportOptions {
  std::optional<Key> board = {};  // that the file is a new layout of
  Text encoding = {};             // by default, detected
  bool skip_errors = false;
};

// The whole text of a file, as UTF-8.
class InputText {
 public:
  // `format` is as "an IDF file".
  InputText(const std::string& path, std::string_view format, std::size_t max_bytes, const Text& encoding,
            Monitor& monitor);

  // For messages.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool is_kept(Database& db) const { return find_source(db, source_.sha256).has_value(); }
  // As a source, unless it is one already.
  Key keep(Writer& writer, std::string_view schema) const;

 private:
  std::string name_;
  SourceFile source_;
  std::string text_;
};

std::string without_extension(const std::string& path);

// Tells of components that lack something, or have something, that their checks would not show.
void report_oddities(const placement::Board& board, Monitor& monitor);

// The key of the board that a source made, or will make.
Key board_key(Key source);

// Adds the board, with the bans that `layout` has, or makes it the new layout of `options.board`. Returns a
// summary.
std::string store_layout(Writer& writer, const InputText& input, Key source, const placement::Board& layout,
                         const ImportOptions& options, placement::PartShapes shapes);
// The summary for a file whose board is there already.
std::string imported_before(const placement::Board& stored, std::string_view outcome);

}  // namespace stepstore::boards
