#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepstore/stepstore.hpp"

// What a front end needs in order to guide its user through the language.
namespace stepstore {

struct Candidate {
  std::string text;  // as it must be written, with quotes if it needs them
  std::string note;  // what it is, or empty

  bool operator==(const Candidate&) const = default;
};

struct Completions {
  std::size_t begin = 0;              // a candidate replaces the text from this byte on
  std::vector<Candidate> candidates;  // sorted
  bool more = false;                  // the store has further names that fit
  bool file = false;                  // a quoted file name fits; the front end lists those
};

// What may follow or finish the last word of `text`, which is a statement up to the cursor. Ids and
// categories come from the store, by index; a store that is missing or busy offers none.
Completions complete(Store& store, std::string_view text);

// Whether the statement that `text` begins, finished or not, is one that changes a store.
bool is_change(std::string_view text);

struct HelpEntry {
  std::string term;  // empty for a paragraph
  std::string text;
};

struct HelpSection {
  std::string title;
  std::vector<HelpEntry> entries;
};

struct Help {
  std::vector<HelpSection> sections;
  std::vector<std::string> examples;  // statements
};

// A topic is a subject such as "time", a kind, or the first word of a statement. The empty topic lists the
// others. Throws for an unknown one, and names the nearest.
Help help(std::string_view topic);
std::vector<std::string> help_topics();

}  // namespace stepstore
