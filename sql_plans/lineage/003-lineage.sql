-- Thence plan for spark, family 3: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- lineage: :reads(?x, ?y) ^ :writes(?x, ?z) -> :feeds(?y, ?z)

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 8032501478930736685 /* :reads */
), match_2 AS (
  SELECT s AS x, o AS z, spelling AS z_spelling
  FROM facts
  WHERE p = 62511934376080921 /* :writes */
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, match_2) */
    match_1.x, match_1.y, match_2.z, match_2.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
)
SELECT y AS s, 4121139238775305231 /* :feeds */ AS p, z AS o, z_spelling AS spelling,
  772347932694386393 /* lineage */ AS rule, 0 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS x, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p = 62511934376080921 /* :writes */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE p = 8032501478930736685 /* :reads */
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, match_2) */
    match_2.x, match_2.y, match_1.z, match_1.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
)
SELECT y AS s, 4121139238775305231 /* :feeds */ AS p, z AS o, z_spelling AS spelling,
  772347932694386393 /* lineage */ AS rule, 0 AS mark
FROM joined_3;
