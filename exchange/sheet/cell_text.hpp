#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stepstore::sheet {

// Makes a cell the text that its author saw: composed Unicode, plain spaces for no-break ones, and nothing
// blank at either end.
void tidy(std::string& text);

// Undoes the two ways in which a CSV file keeps a spreadsheet from calculating: '=1+1 and ="007".
void unguard(std::string& text);

// For dates, numbers and headers: in lower case, with ASCII in place of full-width forms and of the
// typographic minus and primes.
std::string simplified(std::string_view text);

// In quotes and cut short, for a message.
std::string excerpt(std::string_view text);

// With commas, and likewise cut short.
std::string first_few(std::vector<std::string> items);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace stepstore::sheet
