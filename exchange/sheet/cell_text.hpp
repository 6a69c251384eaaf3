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

// What a failed formula leaves in a CSV file: #N/A, Err:502.
bool is_error_value(std::string_view text);
// How programs and people write that a date or a number is missing: NA, nan, None, 0000-00-00, a dash.
bool is_missing_value(std::string_view text);

// In quotes and cut short, for a message.
std::string excerpt(std::string_view text);

// With commas, and likewise cut short.
std::string first_few(std::vector<std::string> items);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace stepstore::sheet
