-- Thence plan for duckdb, family 11: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-avf: :All(?x) ^ :all(?x, ?y) -> :Filler(?y)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 7198368876927233212 /* :All */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 356883151526334 /* :all */
), joined_3 AS (
  SELECT match_1.x, match_2.y
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, 2910575737169398877 /* :Filler */ AS o,
  0 AS spelling, 4836229613122387239 /* cls-avf */ AS rule, 0 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 356883151526334 /* :all */
), match_2 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 7198368876927233212 /* :All */
), joined_3 AS (
  SELECT match_2.x, match_1.y
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, 2910575737169398877 /* :Filler */ AS o,
  0 AS spelling, 4836229613122387239 /* cls-avf */ AS rule, 0 AS mark
FROM joined_3;
