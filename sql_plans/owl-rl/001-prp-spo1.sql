-- Thence plan for duckdb, family 1: hierarchy.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-spo1: :sub(?x, ?y) -> :super(?x, ?y)

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM delta
  WHERE p = 6827543519719880460 /* :sub */ AND mark <> 1
)
SELECT x AS s, 927936771733960874 /* :super */ AS p, y AS o, y_spelling AS spelling,
  4369329123043554371 /* prp-spo1 */ AS rule, 1 AS mark
FROM match_1;
