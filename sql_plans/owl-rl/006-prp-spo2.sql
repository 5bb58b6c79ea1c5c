-- Thence plan for duckdb, family 6: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-spo2: :first(?x, ?y) ^ :second(?y, ?z) -> :chain(?x, ?z)

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 5612402864191935095 /* :first */
), match_2 AS (
  SELECT s AS y, o AS z, spelling AS z_spelling
  FROM facts
  WHERE p = 5675425684867600186 /* :second */
), joined_3 AS (
  SELECT match_1.x, match_1.y, match_2.z, match_2.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 112987745817320013 /* :chain */ AS p, z AS o, z_spelling AS spelling,
  1604385841852813490 /* prp-spo2 */ AS rule, 0 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p = 5675425684867600186 /* :second */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE p = 5612402864191935095 /* :first */
), joined_3 AS (
  SELECT match_2.x, match_2.y, match_1.z, match_1.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 112987745817320013 /* :chain */ AS p, z AS o, z_spelling AS spelling,
  1604385841852813490 /* prp-spo2 */ AS rule, 0 AS mark
FROM joined_3;
