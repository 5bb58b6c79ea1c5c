-- Thence plan for duckdb, family 12: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-svf1: :some(?x, ?y) ^ :Filler(?y) -> :Some(?x)

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 279238276687949254 /* :some */
), match_2 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), joined_3 AS (
  SELECT match_1.x, match_1.y
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 4141874206739789472 /* :Some */ AS o,
  0 AS spelling, 6925496268202326339 /* cls-svf1 */ AS rule, 0 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE p = 279238276687949254 /* :some */
), joined_3 AS (
  SELECT match_2.x, match_2.y
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 4141874206739789472 /* :Some */ AS o,
  0 AS spelling, 6925496268202326339 /* cls-svf1 */ AS rule, 0 AS mark
FROM joined_3;
