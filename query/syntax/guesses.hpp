#pragma once

#include <string>
#include <string_view>

// What people write who have not read the manual, or who know SQL, and the statement to tell them of. Each
// function takes a word in lower case, and gives a hint or nothing.
namespace stepstore::syntax {

// A word that begins a statement, or that stands for a kind.
std::string guess_at_word(std::string_view word);
// A word within a statement.
std::string guess_at_keyword(std::string_view word);
// A field of a task.
std::string guess_at_interval(std::string_view word);
// A word that does not fit, by the statement's first word and the word before it.
std::string guess_at_phrase(std::string_view first, std::string_view before, std::string_view word);

}  // namespace stepstore::syntax
