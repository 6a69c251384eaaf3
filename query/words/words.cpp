#include "query/words/words.hpp"

namespace stepstore {

const Vocabulary& vocabulary() {
  static const Vocabulary all = [] {
    Vocabulary words;
    add_product_words(words);
    add_meter_words(words);
    add_slot_words(words);
    add_removal_words(words);
    add_location_words(words);
    add_source_words(words);
    add_people_words(words);
    add_board_words(words);
    add_requirement_words(words);
    add_maintenance_words(words);
    add_property_words(words);
    add_change_words(words);
    return words;
  }();
  return all;
}

syntax::WordClass class_of_word(std::string_view word) {
  const Kind* kind = vocabulary().singular(word);
  if (kind != nullptr && kind->naming != nullptr)
    return kind->is_new() ? syntax::WordClass::new_named_kind : syntax::WordClass::named_kind;
  if (kind == nullptr) kind = vocabulary().plural(word);
  return kind != nullptr && !kind->is_new() ? syntax::WordClass::kind : syntax::WordClass::other;
}

}  // namespace stepstore
