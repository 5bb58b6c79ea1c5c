-- Thence plan for spark, family 6: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- alert: :Late(?x) ^ :upstreamOf(?x, ?y) ^ :ownedBy(?y, ?z) -> :alertedAbout(?z, ?x)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 5491898342307599664 /* :Late */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 480078500243711702 /* :upstreamOf */
), match_3 AS (
  SELECT s AS y, o AS z
  FROM facts
  WHERE p = 1289431967443506366 /* :ownedBy */
), joined_4 AS (
  SELECT /*+ BROADCAST(match_1, match_2, match_3) */
    match_1.x, match_2.y, match_3.z
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_2.y = match_3.y
)
SELECT z AS s, 1721505328727310539 /* :alertedAbout */ AS p, x AS o, 0 AS spelling,
  7518640635591339651 /* alert */ AS rule, 0 AS mark
FROM joined_4;

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 480078500243711702 /* :upstreamOf */
), match_2 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 5491898342307599664 /* :Late */
), match_3 AS (
  SELECT s AS y, o AS z
  FROM facts
  WHERE p = 1289431967443506366 /* :ownedBy */
), joined_4 AS (
  SELECT /*+ BROADCAST(match_1, match_2, match_3) */
    match_2.x, match_1.y, match_3.z
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_1.y = match_3.y
)
SELECT z AS s, 1721505328727310539 /* :alertedAbout */ AS p, x AS o, 0 AS spelling,
  7518640635591339651 /* alert */ AS rule, 0 AS mark
FROM joined_4;

WITH match_1 AS (
  SELECT s AS y, o AS z
  FROM delta
  WHERE p = 1289431967443506366 /* :ownedBy */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE p = 480078500243711702 /* :upstreamOf */
), match_3 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 5491898342307599664 /* :Late */
), joined_4 AS (
  SELECT /*+ BROADCAST(match_1, match_2, match_3) */
    match_3.x, match_2.y, match_1.z
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
  JOIN match_3 ON match_2.x = match_3.x
)
SELECT z AS s, 1721505328727310539 /* :alertedAbout */ AS p, x AS o, 0 AS spelling,
  7518640635591339651 /* alert */ AS rule, 0 AS mark
FROM joined_4;
