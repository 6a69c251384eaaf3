#include "exchange/tables/column_guess.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string_view>
#include <tuple>
#include <utility>

#include "exchange/sheet/cell_text.hpp"
#include "exchange/sheet/numbers.hpp"
#include "exchange/sheet/written_date.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/products/module.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore::imports {
namespace {

constexpr std::size_t kNamesToLookUp = 20;
constexpr std::size_t kMaxLabels = 30;

// What headers say, the surest first. A * stands for the rest of a word.
struct Clues {
  Role role;
  std::string_view words;
};
constexpr std::string_view kSerialClues =
    "serial*,sn,s n,seriennummer,серийный,asset tag,asset id,asset uid,asset no,asset "
    "number,tag,barcode,inventory*,"
    "unit,registration,receiver,instrument,sensor,device,equipment,asset,engine";
constexpr auto kClues = std::to_array<Clues>({
    {Role::start,
     "install*,fitted,deploy*,start*,from,begin*,since,on date,date on,date in,mount*,einbau*,"
     "установ*,moved,performed,completed,date*,timestamp,time,at,day,datum,дата"},
    {Role::end,
     "remov*,recover*,retriev*,end,ended,stop*,until,to,off,out,return*,uninstall*,decommission*,"
     "ausbau*,bis,снят*"},
    {Role::zone, "timezone,time zone,tz"},
    {Role::latitude, "latitude,lat"},
    {Role::longitude, "longitude,lon,long,lng"},
    {Role::altitude, "altitude,elevation,elev"},
    {Role::serial, kSerialClues},
    {Role::tag, kSerialClues},
    {Role::part, "part number,part no,pn,p n,model,modell,part,product,sku,модель"},
    {Role::slot, "slot,position,pos,bay,port,channel,socket,designator,component,comp,позиция"},
    {Role::depth, "depth,height"},
    {Role::host,
     "host,machine,maschine,aircraft,vehicle,vessel,ship,tail*,mooring,platform,rig,turbine,rack,parent"},
    {Role::site, "station,site,mark,warehouse,depot,building,standort"},
    {Role::place, "location,room,place,ort,raum,место"},
    {Role::parent, "parent*,within,building,school,site,array"},
    {Role::id, "id,code,number,no,key,name"},
    {Role::reason, "reason,cause,why,grund,причина"},
    {Role::task, "task,job,work,service,maintenance,action"},
    {Role::status, "status,state,condition"},
    {Role::meter, "meter,counter,measure*"},
    {Role::value, "value,reading,hours,odometer,total"},
});

constexpr std::string_view kIdWords = "id,uid,no,nr,number,serial*,sn,tag,code";
// Words that make a header about something else than the thing that it also names.
constexpr std::string_view kAsides =
    "description,notes,note,comment*,manager,owner,by,type,category,count,estimated,intend*,planned,battery,"
    "file,"
    "make,manufacturer,status,warranty";

// "deployDateTime" and "Deploy date/time" are " deploy date time ".
std::string words_of(std::string_view header) {
  std::string spaced;
  for (const char c : header) {
    if (c >= 'A' && c <= 'Z' && !spaced.empty() && spaced.back() >= 'a' && spaced.back() <= 'z')
      spaced += ' ';
    spaced += c;
  }
  return concat({" ", replace_all(property_name_for(spaced), "_", " "), " "});
}

// The place in `clues` of the first that the words have.
std::optional<std::size_t> rank_in(std::string_view words, std::string_view clues) {
  const std::vector<std::string_view> list = split(clues, ',');
  const auto found = std::ranges::find_if(list, [&](std::string_view clue) {
    const bool open = clue.ends_with('*');
    return words.find(concat({" ", clue.substr(0, clue.size() - (open ? 1 : 0)), open ? "" : " "})) !=
           std::string_view::npos;
  });
  return found == list.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - list.begin()));
}

bool is_day(std::string_view text) {
  const std::optional<sheet::WrittenDate> date = sheet::parse_written_date(text);
  return date && (date->day(date->order.value_or(sheet::DateOrder::dmy)) ||
                  date->day(date->order.value_or(sheet::DateOrder::mdy)));
}

bool is_number(std::string_view text) {
  return sheet::parse_angle(text, "ns") || sheet::parse_angle(text, "ew") ||
         sheet::parse_written_number(text, '.') || sheet::parse_written_number(text, ',');
}

bool is_most(std::size_t some, std::size_t all) { return some * 5 >= all * 4; }

}  // namespace

ColumnGuess::ColumnGuess(const sheet::MissingColumns::Sample& sample, Database& db)
    : rows_(sample.rows), columns_(sample.layout.headers.size()) {
  for (const std::size_t index : sheet::unread_columns(sample.layout)) {
    Column& column = columns_[index] = {words_of(sample.layout.headers[index]), true};
    std::set<std::string_view> seen;
    std::size_t units = 0;
    for (const sheet::Row& row : rows_) {
      const std::string& text = row.cells[index].text;
      if (text.empty() || sheet::is_missing_value(text)) continue;
      ++column.filled;
      if (seen.insert(text).second && seen.size() <= kNamesToLookUp)
        units += match_any_id(db, unit_naming(), text) == Likeness::none ? 0 : 1;
      column.dates += is_day(text) ? 1 : 0;
      column.times += text.find(':') <= 2 && sheet::parse_written_date("2000-01-01 " + text) ? 1 : 0;
      column.numbers += is_number(text) ? 1 : 0;
    }
    column.distinct = seen.size();
    column.names_units = units > 0 && units * 4 >= std::min(seen.size(), kNamesToLookUp);
  }
}

template <typename Test>
ColumnGuess::Index ColumnGuess::first(Test test) const {
  const auto found = std::ranges::find_if(columns_, test);
  return found == columns_.end() ? Index() : static_cast<std::size_t>(found - columns_.begin());
}

bool ColumnGuess::fits(const Column& column, Role role) const {
  if (!column.is_free) return false;
  const bool dates = column.filled > 0 && is_most(column.dates, column.filled);
  const bool numbers = is_most(column.numbers, column.filled);
  const bool dense = column.filled * 2 >= rows_.size();
  if (role == Role::end) return column.dates * 2 >= column.filled;
  if (column.filled == 0) return rows_.empty();
  switch (role) {
    case Role::start:
      return dates && dense;
    case Role::latitude:
    case Role::longitude:
    case Role::altitude:
    case Role::value:
      return numbers;
    case Role::reason:
    case Role::parent:
    case Role::slot:
      return !dates || numbers;
    default:
      return (!dates || numbers) && dense;
  }
}

ColumnGuess::Index ColumnGuess::best_header(Role role, bool admits_asides) const {
  const std::string_view clues = std::ranges::find(kClues, role, &Clues::role)->words;
  const bool is_serial = role == Role::serial || role == Role::tag;
  const bool is_unique = role == Role::tag || role == Role::id;
  Index best;
  std::tuple<bool, bool, bool, std::size_t, bool> best_flaws;
  for (std::size_t index = 0; index < columns_.size(); ++index) {
    const Column& column = columns_[index];
    const auto rank = rank_in(column.words, clues);
    const bool is_id = rank_in(column.words, kIdWords).has_value();
    const bool is_aside = role != Role::status && rank_in(column.words, kAsides) && !(is_serial && is_id);
    if (!rank || !fits(column, role) || (is_aside && !admits_asides)) continue;
    // An empty column says nothing by its cells, so its header must be sure.
    if (role == Role::end && column.filled == 0 &&
        !rank_in(column.words, "remov*,recover*,end,until,to,date"))
      continue;
    const std::size_t usable = is_unique ? column.distinct : is_serial ? column.filled : rows_.size();
    const std::tuple flaws(is_serial && !column.names_units, usable < rows_.size() - rows_.size() / 10,
                           column.filled == 0, *rank, is_serial && !is_id);
    if (best && flaws >= best_flaws) continue;
    best = index;
    best_flaws = flaws;
  }
  return best;
}

ColumnGuess::Index ColumnGuess::by_header(Role role) const { return best_header(role, false); }

ColumnGuess::Index ColumnGuess::by_cells(Role role) const {
  const Index found = first([&](const Column& column) {
    if (column.filled == 0 || !fits(column, role)) return false;
    if (role == Role::serial || role == Role::tag)
      return column.names_units && column.numbers < column.filled;
    return role == Role::start || role == Role::end || (role == Role::id && column.distinct == rows_.size());
  });
  return found || (role != Role::place && role != Role::site) ? found : best_header(role, true);
}

ColumnGuess::Index ColumnGuess::id_beside(std::size_t column) const {
  const std::string_view words = columns_[column].words;
  const std::string_view noun = words.substr(0, words.find(' ', 1) + 1);
  return first([&](const Column& other) {
    return noun.size() < words.size() && other.words.starts_with(noun) && rank_in(other.words, kIdWords) &&
           fits(other, Role::serial);
  });
}

bool ColumnGuess::holds_times_of_day(std::size_t column) const {
  if (column >= columns_.size()) return false;
  const Column& one = columns_[column];
  return one.is_free && one.filled > 0 && is_most(one.times, one.filled) &&
         rank_in(one.words, "time,zeit,uhrzeit,время");
}

bool ColumnGuess::has_free_labels() const {
  return std::ranges::any_of(columns_, [&](const Column& column) {
    return fits(column, Role::place) && column.distinct > 1 && column.distinct <= kMaxLabels &&
           column.distinct < column.filled;
  });
}

// A log may have its newest row first.
bool ColumnGuess::runs_one_way(std::size_t column, Index unit) const {
  std::map<std::string_view, double> last;
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (const sheet::Row& row : rows_) {
    std::optional<double> value = sheet::parse_written_number(row.cells[column].text, '.');
    if (!value) value = sheet::parse_written_number(row.cells[column].text, ',');
    if (!value) continue;
    const std::string_view owner = unit ? std::string_view(row.cells[*unit].text) : "";
    const double before = std::exchange(last.try_emplace(owner, *value).first->second, *value);
    if (*value != before) ++(*value > before ? rises : falls);
  }
  return is_most(std::max(rises, falls), rises + falls);
}

std::vector<std::size_t> ColumnGuess::free_meters(Index unit) const {
  std::vector<std::size_t> found;
  for (std::size_t index = 0; index < columns_.size(); ++index) {
    const Column& column = columns_[index];
    if (column.filled > 0 && fits(column, Role::value) && !rank_in(column.words, kIdWords) &&
        runs_one_way(index, unit))
      found.push_back(index);
  }
  return found;
}

}  // namespace stepstore::imports
