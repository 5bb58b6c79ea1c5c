-- Thence plan for duckdb, family 20: typing.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-rng: :typed(?x, ?y) -> :Range(?y)

WITH match_1 AS (
  SELECT DISTINCT o AS y
  FROM delta
  WHERE p = 2885127847962488017 /* :typed */
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, 6688321661381880072 /* :Range */ AS o,
  0 AS spelling, 3877384051619667431 /* prp-rng */ AS rule, 1 AS mark
FROM match_1;
