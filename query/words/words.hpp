#pragma once

#include <string_view>

#include "query/syntax/node.hpp"
#include "query/vocabulary/vocabulary.hpp"

// The words of each module: its kinds with their attributes and steps, its prepositions, and what `update`
// and `delete` do to its things. Together they fill the tables that query/vocabulary/ lays out.
namespace stepstore {

const Vocabulary& vocabulary();
// The same words as a syntax::Lexicon.
syntax::WordClass class_of_word(std::string_view word);

void add_product_words(Vocabulary& words);
void add_slot_words(Vocabulary& words);
void add_removal_words(Vocabulary& words);
void add_meter_words(Vocabulary& words);
void add_maintenance_words(Vocabulary& words);
void add_location_words(Vocabulary& words);
void add_source_words(Vocabulary& words);
void add_people_words(Vocabulary& words);
void add_board_words(Vocabulary& words);
void add_requirement_words(Vocabulary& words);
// Comes after the kinds that have properties and documents.
void add_property_words(Vocabulary& words);
// Comes last, since it gives every kind its changes.
void add_change_words(Vocabulary& words);

}  // namespace stepstore
