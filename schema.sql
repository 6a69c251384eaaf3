-- A stepstore: ISO 10303 product data as the entities of the module interpreted model (MIM).
--
-- How to read the tables
--
--   * A table is named for its MIM entity and a column for its attribute. `type` names the subtype
--     where one table holds several; it is NULL for the entity itself.
--   * `key` is a row's identity in every copy of the store: a 63-bit hash of what identified the row
--     when it was added. Two copies that add the same unit add the same row.
--   * A version and its first view share one key. A part's first version and a unit's realized version
--     have the key of the product, so a reference to either view is also a reference to the product.
--   * ON DELETE CASCADE marks a row that is part of the row it refers to.
--   * An instant is milliseconds since 1970-01-01T00:00:00Z. A period holds its start and not its end,
--     and a NULL bound is open. A measure is a number beside the unit in which it was given.
--   * Text that the standard requires but nobody gave is NULL here, and empty in an export.
--   * A CHECK in a large table lists its values with OR. For an IN, SQLite would build a table at each insert.
--   * `added_in` is the change that added the row. `..._folded` is the case-folded form of text that is
--     not plain ASCII, and NULL otherwise. Both belong to this copy and are not journalled.
--
-- The arm_ views show the same data as the application reference model (ARM) of each module has it.


------------------------------------------------------------------------------------------------------
-- The journal
--
-- Every committed transaction is one immutable change. All other tables can be rebuilt from the changes.

CREATE TABLE change (
  number   INTEGER PRIMARY KEY,    -- the order of arrival in this copy
  id       TEXT UNIQUE,            -- a digest of all that follows, the parents and the operations
  depth    INTEGER NOT NULL,       -- one more than the deepest parent; (depth, id) orders all changes
  store    TEXT,                   -- the file name of the copy in which it was made
  recorded INTEGER,                -- by that copy's clock, which nothing depends on
  author   TEXT,
  reason   TEXT,
  summary  TEXT,
  -- An index of ancestry, which belongs to this copy. Each change of a lane descends from the one before it.
  -- `reach` is pairs of varints: a lane, and the greatest depth there of the change and its ancestors.
  lane     INTEGER,
  reach    BLOB,
  made_here INTEGER                -- whether this copy made it, or a merge brought it; NULL if format 1 did not say
) STRICT;
CREATE INDEX change_by_lane ON change (lane, depth);

-- The changes that a change was made on top of.
CREATE TABLE change_parent (
  change INTEGER NOT NULL REFERENCES change,
  parent INTEGER NOT NULL REFERENCES change,
  PRIMARY KEY (change, parent)
) STRICT, WITHOUT ROWID;

-- The changes that are nobody's parent yet.
CREATE TABLE change_head (
  change INTEGER PRIMARY KEY REFERENCES change
) STRICT;

-- The changes that merges made by themselves, and whose work a later merge has done anew. They have no effect
-- on any table, and are no heads, until a change arrives that was made on top of one.
CREATE TABLE superseded_change (
  change INTEGER PRIMARY KEY REFERENCES change
) STRICT;

-- The rows that a change inserted, updated and deleted, in Zstandard frames.
CREATE TABLE change_block (
  change     INTEGER NOT NULL REFERENCES change,
  position   INTEGER NOT NULL,
  operations BLOB NOT NULL,
  UNIQUE (change, position)
) STRICT;

-- An index into the journal: every operation on each row that has had more than one.
CREATE TABLE row_history (
  table_name   TEXT NOT NULL,
  row_key      INTEGER NOT NULL,
  step         INTEGER NOT NULL,   -- the order of arrival in this copy
  change       INTEGER NOT NULL REFERENCES change,
  action       TEXT NOT NULL
    CHECK (action = 'insert' OR action = 'update' OR action = 'delete' OR action = 'keep' OR action = 'credit'),
  written      INTEGER,            -- the columns of an update or a credit, one bit each
  cells        BLOB,               -- the row afterwards, unless it was deleted
  deleted_with INTEGER,            -- a delete's group: the key of the row that took the others with it
  earlier      INTEGER,            -- the change that a credit names, or whose writes this update withdraws
  PRIMARY KEY (table_name, row_key, step)
) STRICT, WITHOUT ROWID;
CREATE INDEX row_history_by_group ON row_history (deleted_with) WHERE deleted_with != row_key;

-- An index into row_history: the changes that wrote a row which referred to this key.
CREATE TABLE row_mention (
  row_key INTEGER NOT NULL,
  change  INTEGER NOT NULL REFERENCES change,
  PRIMARY KEY (row_key, change)
) STRICT, WITHOUT ROWID;

-- Rows that one copy deleted while another edited or used them, and that therefore stay. Derived.
CREATE TABLE withheld_row (
  table_name TEXT NOT NULL,
  row_key    INTEGER NOT NULL,
  PRIMARY KEY (row_key, table_name)
) STRICT, WITHOUT ROWID;

-- What breaks a rule and was kept all the same, by a merge or by `keep conflicts`. Derived.
CREATE TABLE conflict (
  key     INTEGER PRIMARY KEY,
  rule    TEXT NOT NULL,
  checker TEXT NOT NULL,           -- which check finds it, and on which row
  subject INTEGER NOT NULL,
  message TEXT NOT NULL
) STRICT;
CREATE INDEX conflict_by_subject ON conflict (checker, subject);

CREATE TABLE conflict_party (
  conflict   INTEGER NOT NULL REFERENCES conflict ON DELETE CASCADE,
  table_name TEXT NOT NULL,
  row_key    INTEGER NOT NULL,
  PRIMARY KEY (conflict, table_name, row_key)
) STRICT, WITHOUT ROWID;
CREATE INDEX conflict_party_by_row ON conflict_party (row_key);

-- The sides of a conflict.
CREATE TABLE conflict_change (
  conflict INTEGER NOT NULL REFERENCES conflict ON DELETE CASCADE,
  change   INTEGER NOT NULL REFERENCES change,
  PRIMARY KEY (conflict, change)
) STRICT, WITHOUT ROWID;


------------------------------------------------------------------------------------------------------
-- Imported files

CREATE TABLE source (
  key         INTEGER PRIMARY KEY,
  name        TEXT NOT NULL,
  sha256      TEXT NOT NULL,
  bytes       INTEGER NOT NULL,
  schema      TEXT,
  instances   INTEGER,
  encoding    TEXT,   -- how its bytes beyond ASCII were read, if it has any
  written     INTEGER,   -- these three are from the header of a Part 21 file
  system      TEXT,
  preprocessor TEXT,
  name_folded TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;

-- The authors and the organizations that a header names.
CREATE TABLE source_originator (
  key      INTEGER PRIMARY KEY,
  source   INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
  role     TEXT NOT NULL CHECK (role IN ('author', 'organization')),
  name     TEXT NOT NULL,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX originator_by_source ON source_originator (source);

-- How many instances of an entity no table took. The entities of a complex instance are joined by '+'.
CREATE TABLE source_leftover (
  key      INTEGER PRIMARY KEY,
  source   INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
  entity   TEXT NOT NULL,
  count    INTEGER NOT NULL,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX leftover_by_source ON source_leftover (source);

-- A file's bytes, in Zstandard frames. Blocks are never changed or deleted, so the journal names them by
-- their digest and holds no second copy.
CREATE TABLE source_block (
  sha256   TEXT NOT NULL,
  position INTEGER NOT NULL,
  content  BLOB NOT NULL,
  UNIQUE (sha256, position)
) STRICT;

-- What an import found wrong with a file. The message names the line and the instance.
CREATE TABLE source_finding (
  key      INTEGER PRIMARY KEY,
  source   INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
  position INTEGER NOT NULL,
  rule     TEXT NOT NULL,
  message  TEXT NOT NULL,
  conflict INTEGER,   -- if given, the finding stands only while the conflict of this key does
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX finding_by_source ON source_finding (source, position);

-- A part with a child that its file does not hold: one in another file, missing, or skipped.
CREATE TABLE incomplete_assembly (
  key      INTEGER PRIMARY KEY REFERENCES product ON DELETE CASCADE,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;


------------------------------------------------------------------------------------------------------
-- Products (modules 1017 to 1019, 1026 and 1164)
--
-- A product has versions, and a version has views. Parts, units and slots are all products.

CREATE TABLE product (
  key         INTEGER PRIMARY KEY,
  -- The category that the standard fixes: 'unit' is 'physically realized product', and 'slot' is
  -- 'attachment slot'. The last two come only from files.
  kind        TEXT NOT NULL
    CHECK (kind = 'part' OR kind = 'unit' OR kind = 'slot' OR kind = 'document' OR kind = 'requirement'),
  id          TEXT NOT NULL,
  name        TEXT,
  description TEXT,
  source      INTEGER REFERENCES source,
  runs_with_host INTEGER CHECK (runs_with_host = 0 OR runs_with_host = 1),   -- of a part; NULL if nobody said
  id_folded   TEXT,
  name_folded TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX product_by_id ON product (kind, id COLLATE NOCASE);
CREATE INDEX product_by_name ON product (kind, name COLLATE NOCASE) WHERE name IS NOT NULL;
CREATE INDEX product_by_folded_id ON product (kind, id_folded) WHERE id_folded IS NOT NULL;
CREATE INDEX product_by_folded_name ON product (kind, name_folded) WHERE name_folded IS NOT NULL;
CREATE INDEX product_by_source ON product (source) WHERE source IS NOT NULL;

-- A version. A unit has a product_as_planned, a product_as_realised, or both. A slot has any number of
-- attachment_slot_design, attachment_slot_as_planned and attachment_slot_as_realized.
CREATE TABLE product_definition_formation (
  key         INTEGER PRIMARY KEY,
  type        TEXT,
  id          TEXT,
  description TEXT,
  of_product  INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  capacity    INTEGER CHECK (capacity > 0),   -- of a slot; NULL is that of its design, or else 1
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX formation_by_product ON product_definition_formation (of_product);

-- A view of a version. The last three columns are its name_attribute and its context.
CREATE TABLE product_definition (
  key              INTEGER PRIMARY KEY,
  type             TEXT,
  id               TEXT,
  description      TEXT,
  formation        INTEGER NOT NULL REFERENCES product_definition_formation ON DELETE CASCADE,
  name             TEXT,
  application      TEXT,
  life_cycle_stage TEXT,
  added_in         INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX definition_by_formation ON product_definition (formation);

-- From an earlier stage or revision to a later one: product_planned_to_realized, the three
-- attachment_slot_..._to_... relationships, or with no type a slot design and the one that replaced it.
CREATE TABLE product_definition_formation_relationship (
  key         INTEGER PRIMARY KEY,
  type        TEXT,
  id          TEXT,
  name        TEXT,
  description TEXT,
  relating_product_definition_formation INTEGER NOT NULL
    REFERENCES product_definition_formation ON DELETE CASCADE,
  related_product_definition_formation INTEGER NOT NULL
    REFERENCES product_definition_formation ON DELETE CASCADE,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX succession_by_earlier
  ON product_definition_formation_relationship (relating_product_definition_formation, type);
CREATE INDEX succession_by_later
  ON product_definition_formation_relationship (related_product_definition_formation);

-- The part that a unit was made to. A unit has at most one, so the row has the unit's key.
CREATE TABLE product_design_to_individual (
  key              INTEGER PRIMARY KEY REFERENCES product ON DELETE CASCADE,
  relating_product INTEGER NOT NULL REFERENCES product,
  related_product  INTEGER AS (key),
  added_in         INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX individual_by_design ON product_design_to_individual (relating_product);

CREATE TABLE product_related_product_category (
  key         INTEGER PRIMARY KEY,
  name        TEXT NOT NULL,
  description TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;

-- The `products` of a category. A unit is also in the categories of its part.
CREATE TABLE product_category_member (
  key      INTEGER PRIMARY KEY,
  category INTEGER NOT NULL REFERENCES product_related_product_category,
  product  INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX member_by_category ON product_category_member (category, product);
CREATE INDEX member_by_product ON product_category_member (product, category);

-- A child in an assembly: relating is the parent's view, related the child's.
CREATE TABLE next_assembly_usage_occurrence (
  key                         INTEGER PRIMARY KEY,
  type                        TEXT,
  id                          TEXT,
  name                        TEXT,
  description                 TEXT,
  relating_product_definition INTEGER NOT NULL REFERENCES product_definition ON DELETE CASCADE,
  related_product_definition  INTEGER NOT NULL REFERENCES product_definition,
  reference_designator        TEXT,
  quantity                    REAL,   -- NULL is one
  quantity_unit               TEXT,   -- an SI symbol, or a file's name for a unit; NULL for a count
  added_in                    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX usage_by_parent ON next_assembly_usage_occurrence (relating_product_definition);
CREATE INDEX usage_by_child ON next_assembly_usage_occurrence (related_product_definition);

-- One usage may stand in for another of the same assembly.
CREATE TABLE assembly_component_usage_substitute (
  key        INTEGER PRIMARY KEY,
  name       TEXT,
  definition TEXT,
  base       INTEGER NOT NULL REFERENCES next_assembly_usage_occurrence ON DELETE CASCADE,
  substitute INTEGER NOT NULL REFERENCES next_assembly_usage_occurrence ON DELETE CASCADE,
  added_in   INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX substitute_by_base ON assembly_component_usage_substitute (base);
CREATE INDEX substitute_by_substitute ON assembly_component_usage_substitute (substitute);

-- A dated property of a unit's view: how far one of its meters had run. A meter never falls.
CREATE TABLE meter_reading (
  key          INTEGER PRIMARY KEY,
  definition   INTEGER NOT NULL REFERENCES product_definition ON DELETE CASCADE,
  meter        TEXT NOT NULL,         -- case-folded
  reading_date INTEGER NOT NULL,
  value        REAL NOT NULL,
  added_in     INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX reading_by_unit ON meter_reading (definition, meter, reading_date);
CREATE INDEX reading_by_meter ON meter_reading (meter);

-- Likewise a dated property: a meter was replaced, and the new one showed `value`.
CREATE TABLE meter_reset (
  key        INTEGER PRIMARY KEY,
  definition INTEGER NOT NULL REFERENCES product_definition ON DELETE CASCADE,
  meter      TEXT NOT NULL,           -- case-folded
  reset_date INTEGER NOT NULL,
  value      REAL NOT NULL,
  added_in   INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX reset_by_unit ON meter_reset (definition, meter, reset_date);

-- Both together. At one instant the reading comes first, as the old meter's last.
CREATE VIEW meter_mark AS
  SELECT key, definition, meter, reading_date AS date, false AS is_reset, value FROM meter_reading UNION ALL
  SELECT key, definition, meter, reset_date, true, value FROM meter_reset;


------------------------------------------------------------------------------------------------------
-- Attachment slots (module 1250)
--
-- "ENG-1 of the A320" is one slot product. Its design versions are on the part, and each aircraft has a
-- planned version, a realized version or both. Nothing records what a slot holds now: that follows from
-- the periods of product_in_attachment_slot.

-- Relating is the host's view. A slot's view is on one host, so the row has that view's key.
CREATE TABLE attachment_slot_on_product (
  key                         INTEGER PRIMARY KEY REFERENCES product_definition ON DELETE CASCADE,
  id                          TEXT,
  name                        TEXT,
  description                 TEXT,
  relating_product_definition INTEGER NOT NULL REFERENCES product_definition,
  related_product_definition  INTEGER AS (key),
  added_in                    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX slot_by_host ON attachment_slot_on_product (relating_product_definition);

-- Relating is the slot's view and related the occupant's. On a design it means "is made to fit", on a
-- planned version it is a plan, and on a realized one an installation. The two dates are its
-- dated_effectivity. The leading bits of `key` are those of the slot, which keeps a slot's history together.
CREATE TABLE product_in_attachment_slot (
  key                         INTEGER PRIMARY KEY,
  relating_product_definition INTEGER NOT NULL REFERENCES product_definition,
  related_product_definition  INTEGER NOT NULL REFERENCES product_definition,
  realized                    INTEGER NOT NULL CHECK (realized IN (0, 1)),   -- as the slot's version is
  effectivity_start_date      INTEGER,
  effectivity_end_date        INTEGER,
  removal_reason              TEXT,
  id                          TEXT,
  name                        TEXT,
  description                 TEXT,
  added_in                    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX stay_by_slot ON product_in_attachment_slot
  (relating_product_definition, effectivity_start_date);
CREATE INDEX stay_by_occupant ON product_in_attachment_slot
  (related_product_definition, effectivity_start_date, effectivity_end_date, realized);

-- One row for each position: the newest design on a part, and on a unit the realized version if there is
-- one, or else the planned.
CREATE VIEW current_slot AS
  SELECT * FROM attachment_slot_on_product AS slot
  WHERE NOT EXISTS (SELECT 1 FROM product_definition_formation_relationship
                    WHERE relating_product_definition_formation = slot.key AND type IS NULL)
    AND NOT EXISTS (SELECT 1 FROM product_definition_formation_relationship
                    WHERE relating_product_definition_formation = slot.key
                      AND type = 'attachment_slot_planned_to_realized');

-- Each slot version with the design that governs it, which for a design is itself. A file may give a version
-- several designs, and then it is the newest.
CREATE VIEW slot_design AS
  SELECT key, CASE type WHEN 'attachment_slot_design' THEN key ELSE
           (SELECT relating_product_definition_formation FROM product_definition_formation_relationship AS link
            WHERE related_product_definition_formation = version.key AND type GLOB '*_design_to_*'
            ORDER BY EXISTS (SELECT 1 FROM product_definition_formation_relationship WHERE type IS NULL
                             AND relating_product_definition_formation = link.relating_product_definition_formation),
                     (SELECT id FROM product_definition_formation
                      WHERE key = link.relating_product_definition_formation) DESC)
         END AS design, capacity
  FROM product_definition_formation AS version;

CREATE VIEW slot_capacity AS
  SELECT key, coalesce(capacity, (SELECT capacity FROM product_definition_formation WHERE key = design), 1)
           AS capacity
  FROM slot_design;

CREATE VIEW arm_attachment_slot AS
  SELECT key, id, name, description FROM product WHERE kind = 'slot';
CREATE VIEW arm_attachment_slot_version AS
  SELECT key, type, id, description, of_product FROM product_definition_formation
  WHERE type GLOB 'attachment_slot_*';
CREATE VIEW arm_attachment_slot_design AS
  SELECT * FROM arm_attachment_slot_version WHERE type = 'attachment_slot_design';
CREATE VIEW arm_attachment_slot_as_planned AS
  SELECT * FROM arm_attachment_slot_version WHERE type = 'attachment_slot_as_planned';
CREATE VIEW arm_attachment_slot_as_realized AS
  SELECT * FROM arm_attachment_slot_version WHERE type = 'attachment_slot_as_realized';
CREATE VIEW arm_attachment_slot_definition AS
  SELECT key, id, name, description AS additional_characterization, application AS application_domain,
         life_cycle_stage, formation AS defined_version
  FROM product_definition WHERE formation IN (SELECT key FROM arm_attachment_slot_version);
CREATE VIEW arm_attachment_slot_design_to_planned AS
  SELECT key, id, name, description, relating_product_definition_formation AS design,
         related_product_definition_formation AS planned
  FROM product_definition_formation_relationship WHERE type = 'attachment_slot_design_to_planned';
CREATE VIEW arm_attachment_slot_design_to_realized AS
  SELECT key, id, name, description, relating_product_definition_formation AS design,
         related_product_definition_formation AS realized
  FROM product_definition_formation_relationship WHERE type = 'attachment_slot_design_to_realized';
CREATE VIEW arm_attachment_slot_planned_to_realized AS
  SELECT key, id, name, description, relating_product_definition_formation AS planned,
         related_product_definition_formation AS realized
  FROM product_definition_formation_relationship WHERE type = 'attachment_slot_planned_to_realized';
CREATE VIEW arm_attachment_slot_on_product AS
  SELECT key, id, name, description, relating_product_definition AS product, key AS attachment_slot
  FROM attachment_slot_on_product;
-- The ARM turns the direction round: its relating view is the product.
CREATE VIEW arm_product_in_attachment_slot AS
  SELECT key, id, name, description, related_product_definition AS product,
         relating_product_definition AS attachment_slot,
         strftime('%Y-%m-%dT%H:%M:%fZ', effectivity_start_date / 1000.0, 'unixepoch') AS start_bound,
         strftime('%Y-%m-%dT%H:%M:%fZ', effectivity_end_date / 1000.0, 'unixepoch') AS end_bound
  FROM product_in_attachment_slot;


------------------------------------------------------------------------------------------------------
-- Locations (modules 1276 and 1277)

-- Its id and its identifying category tell a location from all others: NA is a continent and a country.
CREATE TABLE location (
  key         INTEGER PRIMARY KEY,
  id          TEXT NOT NULL,
  name        TEXT,
  description TEXT,
  id_folded   TEXT,
  name_folded TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX location_by_id ON location (id COLLATE NOCASE);
CREATE INDEX location_by_name ON location (name COLLATE NOCASE) WHERE name IS NOT NULL;
CREATE INDEX location_by_folded_id ON location (id_folded) WHERE id_folded IS NOT NULL;
CREATE INDEX location_by_folded_name ON location (name_folded) WHERE name_folded IS NOT NULL;

-- 'contains' makes the hierarchy, from parent to child, and 'same as' makes two locations one place.
-- Any other name is a plain link.
CREATE TABLE location_relationship (
  key               INTEGER PRIMARY KEY,
  id                TEXT,
  name              TEXT NOT NULL,
  description       TEXT,
  relating_location INTEGER NOT NULL REFERENCES location,
  related_location  INTEGER NOT NULL REFERENCES location ON DELETE CASCADE,
  added_in          INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX link_by_relating ON location_relationship (relating_location, name, related_location);
CREATE INDEX link_by_related ON location_relationship (related_location, name, relating_location);

CREATE TABLE class (
  key         INTEGER PRIMARY KEY,
  name        TEXT NOT NULL,
  description TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;

-- One row for each item, which is a location or a link. `identifying` stands for the role: a location has
-- at most one identifying category, and that row has the location's key.
CREATE TABLE applied_classification_assignment (
  key                   INTEGER PRIMARY KEY,
  assigned_class        INTEGER NOT NULL REFERENCES class,
  identifying           INTEGER NOT NULL CHECK (identifying IN (0, 1)),
  location              INTEGER REFERENCES location ON DELETE CASCADE,
  location_relationship INTEGER REFERENCES location_relationship ON DELETE CASCADE,
  added_in              INTEGER NOT NULL REFERENCES change,
  CHECK ((location IS NULL) != (location_relationship IS NULL))
) STRICT;
CREATE INDEX classification_by_class ON applied_classification_assignment (assigned_class, location);
CREATE INDEX classification_by_location ON applied_classification_assignment (location, assigned_class);
CREATE INDEX classification_by_link ON applied_classification_assignment (location_relationship)
  WHERE location_relationship IS NOT NULL;

-- A unit was put at a location.
CREATE TABLE applied_location_assignment (
  key                    INTEGER PRIMARY KEY,
  item                   INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  assigned_location      INTEGER NOT NULL REFERENCES location,
  effectivity_start_date INTEGER,
  effectivity_end_date   INTEGER,   -- NULL unless an imported file stated one
  description            TEXT,
  latitude               REAL,      -- in degrees, where a log gave another position than the location has
  longitude              REAL,
  added_in               INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX move_by_unit ON applied_location_assignment (item, effectivity_start_date);
CREATE INDEX move_by_location ON applied_location_assignment (assigned_location);

-- When each move holds: from its date, or from the end of the installation that the unit was in then, until
-- the unit's next move or installation. The two long numbers stand for open bounds.
CREATE VIEW unit_place AS
  SELECT key, item AS unit, assigned_location AS location,
    coalesce((SELECT max(coalesce(effectivity_end_date, 999999999999999)) FROM product_in_attachment_slot
              WHERE related_product_definition = item AND realized
                AND coalesce(effectivity_start_date, -99999999999999) < since
                AND coalesce(effectivity_end_date, 999999999999999) > since), since) AS start,
    min(coalesce(effectivity_end_date, 999999999999999),
        coalesce((SELECT min(effectivity_start_date) FROM applied_location_assignment
                  WHERE item = move.item AND effectivity_start_date > since), 999999999999999),
        coalesce((SELECT min(coalesce(effectivity_start_date, -99999999999999)) FROM product_in_attachment_slot
                  WHERE related_product_definition = item AND realized
                    AND coalesce(effectivity_start_date, -99999999999999) >= since), 999999999999999)) AS finish
  FROM (SELECT *, coalesce(effectivity_start_date, -99999999999999) AS since
        FROM applied_location_assignment) AS move;

CREATE TABLE organization (
  key         INTEGER PRIMARY KEY,
  id          TEXT,
  name        TEXT NOT NULL,
  description TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;

-- One way of saying where a location is. By role:
--   global, address   the item is the row with this key in the table below of that name
--   organization      one row for each code, with its type in `id` and its value in `name`; each row
--                     after the first `continues` the first
--   product           `id` is the place's code in the product or version, and `name` its name
--   grid              `name` and `description` are the grid's; an export writes it as a property of a
--                     characterized_location_object
CREATE TABLE applied_location_representation_assignment (
  key                  INTEGER PRIMARY KEY,
  represented_location INTEGER NOT NULL REFERENCES location ON DELETE CASCADE,
  role                 TEXT NOT NULL
    CHECK (role = 'global' OR role = 'address' OR role = 'organization' OR role = 'product' OR role = 'grid'),
  id                   TEXT,
  name                 TEXT,
  description          TEXT,
  organization         INTEGER REFERENCES organization,
  continues            INTEGER REFERENCES applied_location_representation_assignment ON DELETE CASCADE,
  position             INTEGER,
  product              INTEGER REFERENCES product,
  formation            INTEGER REFERENCES product_definition_formation,
  added_in             INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX representation_by_location ON applied_location_representation_assignment (represented_location);
CREATE INDEX representation_by_first ON applied_location_representation_assignment (continues)
  WHERE continues IS NOT NULL;
CREATE INDEX representation_by_product ON applied_location_representation_assignment (product)
  WHERE product IS NOT NULL;
CREATE INDEX representation_by_formation ON applied_location_representation_assignment (formation)
  WHERE formation IS NOT NULL;

-- The representation of this name, with its three measure items as columns. WGS 84.
CREATE TABLE global_location_representation (
  key               INTEGER PRIMARY KEY REFERENCES applied_location_representation_assignment ON DELETE CASCADE,
  latitude          REAL NOT NULL,
  latitude_unit     TEXT NOT NULL CHECK (latitude_unit IN ('deg', 'rad')),
  longitude         REAL NOT NULL,
  longitude_unit    TEXT NOT NULL CHECK (longitude_unit IN ('deg', 'rad')),
  altitude          REAL,
  altitude_unit     TEXT,
  geographical_area TEXT,
  latitude_degrees  REAL AS (iif(latitude_unit = 'deg', latitude, latitude * 57.29577951308232)),
  longitude_degrees REAL AS (iif(longitude_unit = 'deg', longitude, longitude * 57.29577951308232)),
  added_in          INTEGER NOT NULL REFERENCES change
) STRICT;

-- Each global position as a point in space, in metres from the centre of the Earth. No path on the surface
-- is shorter than the straight line, so a box finds all neighbours, at the poles and across the 180th
-- meridian too. Derived.
CREATE VIRTUAL TABLE position_index USING rtree (key, x0, x1, y0, y1, z0, z1);

CREATE TABLE address (
  key                     INTEGER PRIMARY KEY REFERENCES applied_location_representation_assignment ON DELETE CASCADE,
  internal_location       TEXT,
  street_number           TEXT,
  street                  TEXT,
  postal_box              TEXT,
  town                    TEXT,
  region                  TEXT,
  postal_code             TEXT,
  country                 TEXT,
  facsimile_number        TEXT,
  telephone_number        TEXT,
  electronic_mail_address TEXT,
  telex_number            TEXT,
  addressee               TEXT,   -- the ARM's name
  url                     TEXT,
  type                    TEXT,   -- a subtype, whose people and organizations are in address_holder
  description             TEXT,
  added_in                INTEGER NOT NULL REFERENCES change
) STRICT;

-- A named measure item of a grid's representation.
CREATE TABLE regional_coordinate (
  key         INTEGER PRIMARY KEY,
  grid_system INTEGER NOT NULL REFERENCES applied_location_representation_assignment ON DELETE CASCADE,
  position    INTEGER NOT NULL,
  name        TEXT NOT NULL,
  value       REAL NOT NULL,
  unit        TEXT NOT NULL,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX coordinate_by_grid ON regional_coordinate (grid_system, position);

CREATE VIEW arm_location AS
  SELECT key, id, coalesce(name, id) AS name, description FROM location;
CREATE VIEW arm_location_relationship AS
  SELECT key, name, description, relating_location AS relating, related_location AS related
  FROM location_relationship;
CREATE VIEW arm_location_assignment AS
  SELECT key, description, item AS entity_for_location, assigned_location AS location_for_assignment,
         strftime('%Y-%m-%dT%H:%M:%fZ', effectivity_start_date / 1000.0, 'unixepoch') AS start_bound
  FROM applied_location_assignment;
CREATE VIEW arm_location_representation AS
  SELECT key, role AS type, represented_location AS location
  FROM applied_location_representation_assignment WHERE continues IS NULL;
CREATE VIEW arm_global_location_representation AS
  SELECT key, location, latitude, latitude_unit, longitude, longitude_unit, altitude, altitude_unit,
         geographical_area
  FROM global_location_representation JOIN arm_location_representation USING (key);
CREATE VIEW arm_address_based_location_representation AS
  SELECT location, key, internal_location, street_number, street, postal_box, town, region, postal_code, country,
         facsimile_number, telephone_number, electronic_mail_address, telex_number, addressee, url, added_in
  FROM address JOIN arm_location_representation USING (key);
CREATE VIEW arm_organization_based_location_representation AS
  SELECT key, represented_location AS location, organization AS organization_for_location
  FROM applied_location_representation_assignment WHERE role = 'organization' AND continues IS NULL;
CREATE VIEW arm_organizational_location_identification AS
  SELECT key, coalesce(continues, key) AS representation, position, id AS identification_type,
         name AS location_value
  FROM applied_location_representation_assignment WHERE role = 'organization' AND id IS NOT NULL;
CREATE VIEW arm_product_based_location_identification AS
  SELECT key, represented_location AS location, id AS location_identification, name AS location_name,
         product AS referenced_product, formation AS referenced_version
  FROM applied_location_representation_assignment WHERE role = 'product';
CREATE VIEW arm_regional_grid_location_representation AS
  SELECT key, represented_location AS location, name, description
  FROM applied_location_representation_assignment WHERE role = 'grid';
CREATE VIEW arm_regional_coordinate AS
  SELECT key, name, value AS coordinate_value, unit, grid_system FROM regional_coordinate;


------------------------------------------------------------------------------------------------------
-- Maintenance (activities and states, as AP239 has them)
--
-- Nothing records what is due: that is worked out from these tables and the meters whenever it is asked for.

-- A task, with its applied_action_method_assignment to a part or to one unit. A limit cannot be performed.
CREATE TABLE action_method (
  key         INTEGER PRIMARY KEY,
  id          TEXT NOT NULL,          -- the MIM's name
  description TEXT,
  product     INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  is_limit    INTEGER NOT NULL CHECK (is_limit IN (0, 1)),
  id_folded   TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX task_by_product ON action_method (product);

-- An interval of a task, with its measure: the task is due after `value` of the meter `name`, or of 'days'.
CREATE TABLE action_property (
  key        INTEGER PRIMARY KEY,
  definition INTEGER NOT NULL REFERENCES action_method ON DELETE CASCADE,
  name       TEXT NOT NULL,           -- case-folded
  value      REAL NOT NULL CHECK (value > 0),
  added_in   INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX interval_by_task ON action_property (definition, name);

-- The tasks of each unit: its own, and those of its part for which it has none of the same id.
CREATE VIEW unit_task AS
  SELECT t.product AS unit, t.key AS task FROM action_method AS t JOIN product AS p ON p.key = t.product
  WHERE +p.kind = 'unit'
  UNION ALL
  SELECT d.key, t.key FROM product_design_to_individual AS d JOIN action_method AS t ON t.product = d.relating_product
  WHERE NOT EXISTS (SELECT 1 FROM action_method WHERE product = d.key AND
                    coalesce(id_folded, lower(id)) = coalesce(t.id_folded, lower(t.id)));

-- A job, with its applied_action_assignment to a unit and its date.
CREATE TABLE executed_action (
  key           INTEGER PRIMARY KEY,
  chosen_method INTEGER NOT NULL REFERENCES action_method,
  item          INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  action_date   INTEGER NOT NULL,
  description   TEXT,
  added_in      INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX job_by_unit ON executed_action (item, action_date);
CREATE INDEX job_by_task ON executed_action (chosen_method);

-- A status, with its applied_state_observed_assignment to a unit and the date from which it holds.
CREATE TABLE state_observed (
  key                    INTEGER PRIMARY KEY,
  item                   INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  name                   TEXT NOT NULL,
  effectivity_start_date INTEGER NOT NULL,
  description            TEXT,
  added_in               INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX status_by_unit ON state_observed (item, effectivity_start_date);

-- When each status holds: until the unit's next. The long number stands for an open end.
CREATE VIEW unit_status AS
  SELECT key, item AS unit, name, effectivity_start_date AS start,
    coalesce((SELECT min(effectivity_start_date) FROM state_observed
              WHERE item = status.item AND effectivity_start_date > status.effectivity_start_date),
             999999999999999) AS finish
  FROM state_observed AS status;


------------------------------------------------------------------------------------------------------
-- Properties and documents
--
-- Each is of one item: a part or a unit (`product`), a version of a slot, a stay, a move or a location. A
-- document may also be of a job.

-- A field that a user declared.
CREATE TABLE general_property (
  key         INTEGER PRIMARY KEY,
  name        TEXT NOT NULL,          -- case-folded
  value_type  TEXT NOT NULL CHECK (value_type IN ('text', 'number', 'date', 'boolean')),
  unit        TEXT,
  description TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX property_by_name ON general_property (name);

-- With its general_property_association, and the one item of its representation in the column for its type.
CREATE TABLE property_definition (
  key               INTEGER PRIMARY KEY,
  property          INTEGER NOT NULL REFERENCES general_property,
  product           INTEGER REFERENCES product ON DELETE CASCADE,
  slot              INTEGER REFERENCES product_definition_formation ON DELETE CASCADE,
  stay              INTEGER REFERENCES product_in_attachment_slot ON DELETE CASCADE,
  move              INTEGER REFERENCES applied_location_assignment ON DELETE CASCADE,
  location          INTEGER REFERENCES location ON DELETE CASCADE,
  text_value        TEXT,
  number_value      REAL,
  value_date        INTEGER,
  boolean_value     INTEGER CHECK (boolean_value = 0 OR boolean_value = 1),
  added_in          INTEGER NOT NULL REFERENCES change,
  CHECK ((product IS NOT NULL) + (slot IS NOT NULL) + (stay IS NOT NULL) + (move IS NOT NULL) +
         (location IS NOT NULL) = 1)
) STRICT;
CREATE INDEX value_by_property
  ON property_definition (property, coalesce(text_value, number_value, value_date, boolean_value));
CREATE INDEX value_by_product ON property_definition (product, property) WHERE product IS NOT NULL;
CREATE INDEX value_by_slot ON property_definition (slot, property) WHERE slot IS NOT NULL;
CREATE INDEX value_by_stay ON property_definition (stay, property) WHERE stay IS NOT NULL;
CREATE INDEX value_by_move ON property_definition (move, property) WHERE move IS NOT NULL;
CREATE INDEX value_by_location ON property_definition (location, property) WHERE location IS NOT NULL;

-- `kind` is the text of its document_type. The last two say which file it stands for, if that is known.
CREATE TABLE document (
  key         INTEGER PRIMARY KEY,
  id          TEXT,
  name        TEXT NOT NULL,
  description TEXT,
  kind        TEXT,
  sha256      TEXT,
  bytes       INTEGER,
  name_folded TEXT,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX document_by_name ON document (name COLLATE NOCASE);

-- A document whose bytes are kept, in source_block. Any other is only a reference.
CREATE TABLE document_file (
  key      INTEGER PRIMARY KEY REFERENCES document ON DELETE CASCADE,
  sha256   TEXT NOT NULL,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;

-- One row for each item.
CREATE TABLE applied_document_reference (
  key               INTEGER PRIMARY KEY,
  assigned_document INTEGER NOT NULL REFERENCES document ON DELETE CASCADE,
  product           INTEGER REFERENCES product ON DELETE CASCADE,
  slot              INTEGER REFERENCES product_definition_formation ON DELETE CASCADE,
  stay              INTEGER REFERENCES product_in_attachment_slot ON DELETE CASCADE,
  move              INTEGER REFERENCES applied_location_assignment ON DELETE CASCADE,
  location          INTEGER REFERENCES location ON DELETE CASCADE,
  job               INTEGER REFERENCES executed_action ON DELETE CASCADE,
  added_in          INTEGER NOT NULL REFERENCES change,
  CHECK ((product IS NOT NULL) + (slot IS NOT NULL) + (stay IS NOT NULL) + (move IS NOT NULL) +
         (location IS NOT NULL) + (job IS NOT NULL) = 1)
) STRICT;
CREATE INDEX attachment_by_document ON applied_document_reference (assigned_document);
CREATE INDEX attachment_by_product ON applied_document_reference (product) WHERE product IS NOT NULL;
CREATE INDEX attachment_by_slot ON applied_document_reference (slot) WHERE slot IS NOT NULL;
CREATE INDEX attachment_by_stay ON applied_document_reference (stay) WHERE stay IS NOT NULL;
CREATE INDEX attachment_by_move ON applied_document_reference (move) WHERE move IS NOT NULL;
CREATE INDEX attachment_by_location ON applied_document_reference (location) WHERE location IS NOT NULL;
CREATE INDEX attachment_by_job ON applied_document_reference (job) WHERE job IS NOT NULL;


------------------------------------------------------------------------------------------------------
-- People and approvals
--
-- An assignment has one row for each item, which is a product or with `formation` one version of it.

CREATE TABLE person (
  key           INTEGER PRIMARY KEY,
  id            TEXT,
  last_name     TEXT,
  first_name    TEXT,
  middle_names  TEXT,   -- each of these three lists is joined by spaces
  prefix_titles TEXT,
  suffix_titles TEXT,
  added_in      INTEGER NOT NULL REFERENCES change
) STRICT;

-- A contact, with its person_and_organization. Without a person it is an applied_organization_assignment.
CREATE TABLE applied_person_and_organization_assignment (
  key          INTEGER PRIMARY KEY,
  role         TEXT,
  person       INTEGER REFERENCES person,
  organization INTEGER REFERENCES organization,
  product      INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  formation    INTEGER REFERENCES product_definition_formation ON DELETE CASCADE,
  added_in     INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX contact_by_product ON applied_person_and_organization_assignment (product);
CREATE INDEX contact_by_formation ON applied_person_and_organization_assignment (formation);

-- With the name of its approval_status, and its approval_date_time.
CREATE TABLE approval (
  key           INTEGER PRIMARY KEY,
  status        TEXT,
  level         TEXT,
  approval_date INTEGER,
  added_in      INTEGER NOT NULL REFERENCES change
) STRICT;

CREATE TABLE approval_person_organization (
  key                 INTEGER PRIMARY KEY,
  authorized_approval INTEGER NOT NULL REFERENCES approval ON DELETE CASCADE,
  role                TEXT,
  person              INTEGER REFERENCES person,
  organization        INTEGER REFERENCES organization,
  added_in            INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX approver_by_approval ON approval_person_organization (authorized_approval);

CREATE TABLE applied_approval_assignment (
  key               INTEGER PRIMARY KEY,
  assigned_approval INTEGER NOT NULL REFERENCES approval,
  product           INTEGER NOT NULL REFERENCES product ON DELETE CASCADE,
  formation         INTEGER REFERENCES product_definition_formation ON DELETE CASCADE,
  added_in          INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX approval_by_product ON applied_approval_assignment (product);
CREATE INDEX approval_by_formation ON applied_approval_assignment (formation);
CREATE INDEX approved_by_approval ON applied_approval_assignment (assigned_approval);

-- One of the `people` or the `organizations` of a subtype of address.
CREATE TABLE address_holder (
  key          INTEGER PRIMARY KEY,
  address      INTEGER NOT NULL REFERENCES address ON DELETE CASCADE,
  person       INTEGER REFERENCES person,
  organization INTEGER REFERENCES organization,
  added_in     INTEGER NOT NULL REFERENCES change,
  CHECK ((person IS NULL) != (organization IS NULL))
) STRICT;
CREATE INDEX holder_by_address ON address_holder (address);


------------------------------------------------------------------------------------------------------
-- Boards and their placement requirements (module 1634)
--
-- Lengths are in millimetres and angles in degrees, counter-clockwise. Nothing records which requirements
-- are broken: that is worked out from these tables whenever it is asked for.

-- An outline in a plane. Its key is a hash of its corners, so it never changes and equal outlines are one row.
CREATE TABLE shape_representation (
  key      INTEGER PRIMARY KEY,
  loops    INTEGER NOT NULL,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;

-- An edge that ends at (x, y), and starts where the one before it in its loop ends; the first starts where the
-- last ends. `sweep` is 0 for a line, or the angle of an arc. Loop 0 is the outer one, and the others cut-outs.
CREATE TABLE composite_curve_segment (
  key      INTEGER PRIMARY KEY,
  shape    INTEGER NOT NULL REFERENCES shape_representation ON DELETE CASCADE,
  loop     INTEGER NOT NULL,
  position INTEGER NOT NULL,
  x        REAL NOT NULL,
  y        REAL NOT NULL,
  sweep    REAL NOT NULL,
  added_in INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX segment_by_shape ON composite_curve_segment (shape, loop, position);

-- A board is a view of a part, and has that view's key. The two measures are those of its bare substrate, the
-- interconnect_module_component.
CREATE TABLE assembly_module_design_view (
  key       INTEGER PRIMARY KEY REFERENCES product_definition ON DELETE CASCADE,
  thickness REAL,
  outline   INTEGER REFERENCES shape_representation,
  added_in  INTEGER NOT NULL REFERENCES change
) STRICT;

-- With its component_2d_location as columns. The outline is turned by `rotation`, then on the bottom side
-- flipped about the y axis, then moved to (x, y). A component that is not placed has no x and y.
CREATE TABLE assembly_component (
  key             INTEGER PRIMARY KEY,
  board           INTEGER NOT NULL REFERENCES assembly_module_design_view ON DELETE CASCADE,
  id              TEXT NOT NULL,      -- the reference designator, which files may repeat
  derived_from    INTEGER REFERENCES product_definition,   -- the view of its part
  usage           INTEGER REFERENCES next_assembly_usage_occurrence ON DELETE CASCADE,   -- if a file gave one
  package         TEXT,
  category        TEXT,
  outline         INTEGER REFERENCES shape_representation,
  x               REAL,
  y               REAL,
  rotation        REAL NOT NULL,
  side            TEXT NOT NULL CHECK (side IN ('top', 'bottom')),
  height          REAL,               -- of the body
  mounting_offset REAL NOT NULL,      -- from the surface up to the body
  depth           REAL,               -- how far it reaches through the board
  gone            INTEGER,            -- 1 if a new layout lacks it, and it is kept since a requirement names it
  id_folded       TEXT,
  added_in        INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX component_by_board ON assembly_component (board, id COLLATE NOCASE);
CREATE INDEX component_by_id ON assembly_component (id COLLATE NOCASE);
CREATE INDEX component_by_folded_id ON assembly_component (id_folded) WHERE id_folded IS NOT NULL;
CREATE INDEX component_by_part ON assembly_component (derived_from) WHERE derived_from IS NOT NULL;
CREATE INDEX component_by_usage ON assembly_component (usage) WHERE usage IS NOT NULL;

-- `id` is the MIM's name, and one of the three references is its of_shape. By type:
--   mounting_restriction_area     on a board, and on one or both of its mounting surfaces
--   mounting_restriction_volume   the same, from `bottom` to `top` above that surface
--   component_feature             of a component, with an outline in the component's frame
--   NULL                          a feature of a part
CREATE TABLE shape_aspect (
  key              INTEGER PRIMARY KEY,
  type             TEXT CHECK (type IN ('mounting_restriction_area', 'mounting_restriction_volume',
                                        'component_feature')),
  id               TEXT NOT NULL,
  board            INTEGER REFERENCES assembly_module_design_view ON DELETE CASCADE,
  component        INTEGER REFERENCES assembly_component ON DELETE CASCADE,
  part_view        INTEGER REFERENCES product_definition ON DELETE CASCADE,
  category         TEXT,
  outline          INTEGER REFERENCES shape_representation,
  mounting_surface TEXT CHECK (mounting_surface IN ('top', 'bottom', 'both')),
  bottom           REAL,
  top              REAL,
  description      TEXT,
  whole_side       INTEGER,   -- 1 if an area with no outline is all of its side, and not of unknown shape
  id_folded        TEXT,
  added_in         INTEGER NOT NULL REFERENCES change,
  CHECK ((board IS NOT NULL) + (component IS NOT NULL) + (part_view IS NOT NULL) = 1)
) STRICT;
CREATE INDEX aspect_by_id ON shape_aspect (id COLLATE NOCASE);
CREATE INDEX aspect_by_board ON shape_aspect (board) WHERE board IS NOT NULL;
CREATE INDEX aspect_by_component ON shape_aspect (component) WHERE component IS NOT NULL;
CREATE INDEX aspect_by_part ON shape_aspect (part_view) WHERE part_view IS NOT NULL;

-- A 'placement group'. Its id is the ARM's design_specific_usage.
CREATE TABLE group_product_definition (
  key        INTEGER PRIMARY KEY,
  board      INTEGER NOT NULL REFERENCES assembly_module_design_view ON DELETE CASCADE,
  id         TEXT NOT NULL,
  definition INTEGER REFERENCES product_definition,   -- its view, if a file gave it a product of its own
  id_folded  TEXT,
  added_in   INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX group_by_board ON group_product_definition (board);

-- The relationship of this name, to a component or to a component's feature.
CREATE TABLE group_member (
  key             INTEGER PRIMARY KEY,
  placement_group INTEGER NOT NULL REFERENCES group_product_definition ON DELETE CASCADE,
  component       INTEGER REFERENCES assembly_component,
  feature         INTEGER REFERENCES shape_aspect,
  added_in        INTEGER NOT NULL REFERENCES change,
  CHECK ((component IS NULL) != (feature IS NULL))
) STRICT;
CREATE INDEX group_member_by_group ON group_member (placement_group);
CREATE INDEX group_member_by_component ON group_member (component) WHERE component IS NOT NULL;
CREATE INDEX group_member_by_feature ON group_member (feature) WHERE feature IS NOT NULL;

-- 'area impacted group' or 'volume impacted group': the group is confined there.
CREATE TABLE shape_aspect_relationship (
  key             INTEGER PRIMARY KEY,
  placement_group INTEGER NOT NULL REFERENCES group_product_definition ON DELETE CASCADE,
  area            INTEGER NOT NULL REFERENCES shape_aspect,
  added_in        INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX confinement_by_group ON shape_aspect_relationship (placement_group);
CREATE INDEX confinement_by_area ON shape_aspect_relationship (area);

-- `id` and `description` are those of the requirement's product, which an export makes unless a file gave
-- one. By type:
--   item_restricted_requirement          has a basis: another requirement, or a feature of a part
--   assembly_group_spacing_requirement   has a spacing type, limits and two placement groups
--   assembly_spacing_requirement         the same, but each side is a category, or else a plain group whose
--                                        members are in applied_group_assignment
--   NULL                                 is stated in words alone
CREATE TABLE predefined_requirement_view_definition (
  key                INTEGER PRIMARY KEY,
  type               TEXT CHECK (type IN ('item_restricted_requirement', 'assembly_spacing_requirement',
                                          'assembly_group_spacing_requirement')),
  board              INTEGER NOT NULL REFERENCES assembly_module_design_view ON DELETE CASCADE,
  id                 TEXT NOT NULL,
  description        TEXT,
  definition         INTEGER REFERENCES product_definition,   -- its view, if a file gave it a product
  basis_requirement  INTEGER REFERENCES predefined_requirement_view_definition,
  basis_feature      INTEGER REFERENCES shape_aspect,
  of_spacing_type    TEXT CHECK (of_spacing_type IN ('nearest boundary', 'centroid', 'furthest boundary')),
  lower_limit        REAL,
  upper_limit        REAL,
  reference_group    INTEGER REFERENCES group_product_definition,
  dependent_group    INTEGER REFERENCES group_product_definition,
  reference_category TEXT,   -- one of the 46, without the last word: 'via'
  dependent_category TEXT,
  reference_name        TEXT,   -- these four are of the plain groups
  reference_description TEXT,
  dependent_name        TEXT,
  dependent_description TEXT,
  id_folded          TEXT,
  added_in           INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX requirement_by_board ON predefined_requirement_view_definition (board, id COLLATE NOCASE);
CREATE INDEX requirement_by_basis ON predefined_requirement_view_definition (basis_requirement)
  WHERE basis_requirement IS NOT NULL;

-- One row for each member of a plain group that is one side of a spacing requirement.
CREATE TABLE applied_group_assignment (
  key         INTEGER PRIMARY KEY,
  requirement INTEGER NOT NULL REFERENCES predefined_requirement_view_definition ON DELETE CASCADE,
  role        TEXT NOT NULL CHECK (role IN ('reference', 'dependent')),
  component   INTEGER REFERENCES assembly_component,
  feature     INTEGER REFERENCES shape_aspect,
  added_in    INTEGER NOT NULL REFERENCES change,
  CHECK ((component IS NULL) != (feature IS NULL))
) STRICT;
CREATE INDEX spaced_by_requirement ON applied_group_assignment (requirement, role);
CREATE INDEX spaced_by_component ON applied_group_assignment (component) WHERE component IS NOT NULL;
CREATE INDEX spaced_by_feature ON applied_group_assignment (feature) WHERE feature IS NOT NULL;

-- The placement group is 'derived from' the requirement.
CREATE TABLE requirement_view_definition_relationship (
  key             INTEGER PRIMARY KEY,
  placement_group INTEGER NOT NULL REFERENCES group_product_definition ON DELETE CASCADE,
  requirement     INTEGER NOT NULL REFERENCES predefined_requirement_view_definition,
  added_in        INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX derivation_by_group ON requirement_view_definition_relationship (placement_group);
CREATE INDEX derivation_by_requirement ON requirement_view_definition_relationship (requirement);

-- The representation of this name, with its items as columns. `area` is an area or a volume.
CREATE TABLE component_placement_restriction_assignment (
  key                               INTEGER PRIMARY KEY,
  area                              INTEGER NOT NULL REFERENCES shape_aspect ON DELETE CASCADE,
  requirement                       INTEGER NOT NULL REFERENCES predefined_requirement_view_definition,
  components_permitted              INTEGER NOT NULL CHECK (components_permitted IN (0, 1)),
  maximum_positive_component_height REAL,
  maximum_negative_component_height REAL,
  mounting_clearance                REAL,
  added_in                          INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX restriction_by_area ON component_placement_restriction_assignment (area);
CREATE INDEX restriction_by_requirement ON component_placement_restriction_assignment (requirement);

-- With its assigned_requirement and its one requirement_assigned_object. The restrictions of a requirement
-- that is assigned to components or groups bind only those.
CREATE TABLE requirement_assignment (
  key               INTEGER PRIMARY KEY,
  requirement       INTEGER NOT NULL REFERENCES predefined_requirement_view_definition ON DELETE CASCADE,
  component         INTEGER REFERENCES assembly_component,
  placement_group   INTEGER REFERENCES group_product_definition,
  feature           INTEGER REFERENCES shape_aspect,
  other_requirement INTEGER REFERENCES predefined_requirement_view_definition,
  added_in          INTEGER NOT NULL REFERENCES change,
  CHECK ((component IS NOT NULL) + (placement_group IS NOT NULL) + (feature IS NOT NULL) +
         (other_requirement IS NOT NULL) = 1)
) STRICT;
CREATE INDEX assignment_by_requirement ON requirement_assignment (requirement);
CREATE INDEX assignment_by_component ON requirement_assignment (component) WHERE component IS NOT NULL;

-- An accepted violation, under a key that is a hash of the rule and the things that break it. It holds for as
-- long as their shapes, positions and limits still hash to `fingerprint`.
CREATE TABLE violation_waiver (
  key             INTEGER PRIMARY KEY,
  requirement     INTEGER NOT NULL REFERENCES predefined_requirement_view_definition ON DELETE CASCADE,
  rule            TEXT NOT NULL,
  component       INTEGER REFERENCES assembly_component ON DELETE CASCADE,
  other_component INTEGER REFERENCES assembly_component ON DELETE CASCADE,
  area            INTEGER REFERENCES shape_aspect ON DELETE CASCADE,
  fingerprint     TEXT NOT NULL,
  reason          TEXT NOT NULL,
  added_in        INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX waiver_by_requirement ON violation_waiver (requirement);
CREATE INDEX waiver_by_component ON violation_waiver (component);
CREATE INDEX waiver_by_other_component ON violation_waiver (other_component);
CREATE INDEX waiver_by_area ON violation_waiver (area);

-- The next three tables are ours: the standard has no entity for them.

-- What takes up room and is not the outline of a component: a body such as a heat sink, a drilled hole, or a
-- further piece of a component's courtyard. Its outline is moved to (x, y). For that of a component, those and
-- the side are as if the component lay on top at the origin.
CREATE TABLE board_obstacle (
  key       INTEGER PRIMARY KEY,
  board     INTEGER NOT NULL REFERENCES assembly_module_design_view ON DELETE CASCADE,
  type      TEXT NOT NULL CHECK (type IN ('body', 'hole', 'courtyard')),
  id        TEXT NOT NULL,
  component INTEGER REFERENCES assembly_component ON DELETE CASCADE,
  side      TEXT NOT NULL CHECK (side IN ('top', 'bottom', 'both')),
  outline   INTEGER REFERENCES shape_representation,
  x         REAL NOT NULL,
  y         REAL NOT NULL,
  height    REAL,
  of_layout INTEGER NOT NULL CHECK (of_layout IN (0, 1)),   -- if so, the next layout replaces it
  id_folded TEXT,
  added_in  INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX obstacle_by_board ON board_obstacle (board);
CREATE INDEX obstacle_by_component ON board_obstacle (component) WHERE component IS NOT NULL;

-- What the last layout said of an area that came with it. The next layout is compared with this, and so
-- undoes no edit that was made by hand in between.
CREATE TABLE layout_area (
  key                  INTEGER PRIMARY KEY REFERENCES shape_aspect ON DELETE CASCADE,
  name                 TEXT NOT NULL,   -- its first id, and that of its restriction's requirement
  components_permitted INTEGER CHECK (components_permitted IN (0, 1)),   -- NULL if it had no restriction
  maximum_height       REAL,
  component            INTEGER REFERENCES assembly_component,   -- whose own keep-out it is; that one it spares
  added_in             INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX layout_area_by_component ON layout_area (component) WHERE component IS NOT NULL;

-- The board forbids overlap or overhang, and traces their violations to the requirement.
CREATE TABLE clash_ban (
  key         INTEGER PRIMARY KEY,
  board       INTEGER NOT NULL REFERENCES assembly_module_design_view ON DELETE CASCADE,
  rule        TEXT NOT NULL CHECK (rule IN ('overlap', 'overhang')),
  requirement INTEGER NOT NULL REFERENCES predefined_requirement_view_definition,
  added_in    INTEGER NOT NULL REFERENCES change
) STRICT;
CREATE INDEX ban_by_board ON clash_ban (board);
CREATE INDEX ban_by_requirement ON clash_ban (requirement);

CREATE VIEW arm_mounting_restriction_area AS
  SELECT key, id AS element_name, board AS scope, mounting_surface, outline AS element_shape
  FROM shape_aspect WHERE type = 'mounting_restriction_area';
CREATE VIEW arm_mounting_restriction_volume AS
  SELECT key, id AS element_name, board AS scope, mounting_surface, outline AS volume, bottom, top
  FROM shape_aspect WHERE type = 'mounting_restriction_volume';
CREATE VIEW arm_component_placement_restriction_assignment AS
  SELECT r.key, maximum_negative_component_height, maximum_positive_component_height,
         iif(a.type = 'mounting_restriction_area', a.key, NULL) AS area,
         iif(a.type = 'mounting_restriction_volume', a.key, NULL) AS volume,
         requirement, components_permitted, mounting_clearance
  FROM component_placement_restriction_assignment AS r JOIN shape_aspect AS a ON a.key = r.area;
CREATE VIEW arm_item_restricted_requirement AS
  SELECT key, id, description, coalesce(basis_requirement, basis_feature) AS basis,
         iif(basis_requirement IS NULL, 'part_feature', 'predefined_requirement_view_definition') AS basis_type
  FROM predefined_requirement_view_definition WHERE type = 'item_restricted_requirement';
CREATE VIEW arm_assembly_group_spacing_requirement AS
  SELECT key, id, description, reference_group, dependent_group,
         replace(of_spacing_type, ' ', '_') AS of_spacing_type, lower_limit, upper_limit
  FROM predefined_requirement_view_definition WHERE type = 'assembly_group_spacing_requirement';
CREATE VIEW arm_assembly_spacing_requirement AS
  SELECT key, id, description,
         coalesce(replace(reference_category, ' ', '_') || '_category', 'group') AS reference_design_object_category,
         coalesce(replace(dependent_category, ' ', '_') || '_category', 'group') AS dependent_design_object_category,
         replace(of_spacing_type, ' ', '_') AS of_spacing_type, lower_limit, upper_limit
  FROM predefined_requirement_view_definition WHERE type = 'assembly_spacing_requirement';
-- One row for each requirement that a group is derived from.
CREATE VIEW arm_placement_group_requirement_definition AS
  SELECT g.key, g.id AS design_specific_usage, d.requirement
  FROM group_product_definition AS g
  LEFT JOIN requirement_view_definition_relationship AS d ON d.placement_group = g.key;
CREATE VIEW arm_component_group_assignment AS
  SELECT key, placement_group AS associated_group, coalesce(component, feature) AS assigned_component,
         iif(component IS NULL, 'component_feature', 'assembly_component') AS assigned_component_type
  FROM group_member;
CREATE VIEW arm_placement_group_area_assignment AS
  SELECT key, placement_group AS placed_group, area FROM shape_aspect_relationship
  WHERE area IN (SELECT key FROM arm_mounting_restriction_area);
CREATE VIEW arm_placement_group_volume_assignment AS
  SELECT key, placement_group AS placed_group, area AS volume FROM shape_aspect_relationship
  WHERE area IN (SELECT key FROM arm_mounting_restriction_volume);
CREATE VIEW arm_requirement_assignment AS
  SELECT key, requirement AS assigned_requirement,
         coalesce(component, placement_group, feature, other_requirement) AS assigned_to,
         CASE WHEN component IS NOT NULL THEN 'assembly_component'
              WHEN placement_group IS NOT NULL THEN 'placement_group_requirement_definition'
              WHEN feature IS NOT NULL THEN 'shape_element'
              ELSE 'predefined_requirement_view_definition' END AS assigned_to_type
  FROM requirement_assignment;


------------------------------------------------------------------------------------------------------
-- Plain views, for people with only SQL
--
-- They give ids for keys, and instants as ISO 8601 text in UTC. A period holds `from_time` and not
-- `to_time`, and NULL is open. Ids may repeat, so join the views by their `..._key` columns.
--
--   SELECT DISTINCT unit FROM installations NATURAL JOIN unit_categories
--   WHERE category = 'engine' AND host = 'JET-1' AND slot = 'LEFT';

CREATE VIEW units AS
  SELECT u.key AS unit_key, u.id AS unit, p.id AS part, u.name, u.description,
         CASE WHEN u.key IN (SELECT key FROM product_definition) THEN 'realized' ELSE 'planned' END AS stage
  FROM product AS u
  LEFT JOIN product_design_to_individual AS d ON d.key = u.key
  LEFT JOIN product AS p ON p.key = d.relating_product
  WHERE u.kind = 'unit';

-- A unit's own categories, and those of its part.
CREATE VIEW unit_categories AS
  SELECT DISTINCT u.key AS unit_key, c.name AS category
  FROM product AS u
  LEFT JOIN product_design_to_individual AS d ON d.key = u.key
  JOIN product_category_member AS m ON m.product IN (u.key, d.relating_product)
  JOIN product_related_product_category AS c ON c.key = m.category
  WHERE u.kind = 'unit';

-- What was really fitted. Plans are left out.
CREATE VIEW installations AS
  SELECT u.unit_key, u.unit, u.part, host.key AS host_key, host.id AS host, slot.id AS slot,
         strftime('%Y-%m-%dT%H:%M:%fZ', s.effectivity_start_date / 1000.0, 'unixepoch') AS from_time,
         strftime('%Y-%m-%dT%H:%M:%fZ', s.effectivity_end_date / 1000.0, 'unixepoch') AS to_time,
         s.removal_reason
  FROM product_in_attachment_slot AS s
  JOIN units AS u ON u.unit_key = s.related_product_definition
  JOIN attachment_slot_on_product AS position ON position.key = s.relating_product_definition
  JOIN product AS host ON host.key = position.relating_product_definition
  JOIN product_definition_formation AS version ON version.key = position.key
  JOIN product AS slot ON slot.key = version.of_product
  WHERE s.realized = 1;

-- Where each unit was. A fitted unit is where its outermost host is, which `carried_by` then names.
CREATE VIEW unit_locations AS
  WITH RECURSIVE placed (unit, location, carrier, start, finish) AS (
    SELECT unit, location, unit, start, finish FROM unit_place WHERE start < finish
    UNION
    SELECT s.related_product_definition, location, carrier,
           max(start, coalesce(effectivity_start_date, start)), min(finish, coalesce(effectivity_end_date, finish))
    FROM placed
    CROSS JOIN attachment_slot_on_product AS position ON position.relating_product_definition = placed.unit
    CROSS JOIN product_in_attachment_slot AS s ON s.relating_product_definition = position.key
    WHERE s.realized = 1 AND max(start, coalesce(effectivity_start_date, start))
                             < min(finish, coalesce(effectivity_end_date, finish)))
  SELECT u.unit_key, u.unit, u.part, l.key AS location_key, l.id AS location,
         (SELECT id FROM product WHERE key = carrier AND key != placed.unit) AS carried_by,
         strftime('%Y-%m-%dT%H:%M:%fZ', nullif(start, -99999999999999) / 1000.0, 'unixepoch') AS from_time,
         strftime('%Y-%m-%dT%H:%M:%fZ', nullif(finish, 999999999999999) / 1000.0, 'unixepoch') AS to_time
  FROM placed
  JOIN units AS u ON u.unit_key = placed.unit
  JOIN location AS l ON l.key = placed.location;

-- Each location with every one that it is within, at any depth. 'same as' is followed both ways.
CREATE VIEW location_hierarchy AS
  WITH RECURSIVE reached (location, other, above) AS (
    SELECT key, key, 0 FROM location
    UNION
    SELECT location, relating_location, max(above, name = 'contains') FROM reached
    CROSS JOIN location_relationship ON related_location = other AND name IN ('contains', 'same as')
    UNION
    SELECT location, related_location, above FROM reached
    CROSS JOIN location_relationship ON relating_location = other AND name = 'same as')
  SELECT l.key AS location_key, l.id AS location, l.name AS location_name,
         a.key AS within_key, a.id AS within_location, a.name AS within_name
  FROM reached
  JOIN location AS l ON l.key = reached.location
  JOIN location AS a ON a.key = reached.other
  WHERE above = 1;
