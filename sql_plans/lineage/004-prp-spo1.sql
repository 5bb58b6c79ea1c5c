-- Thence plan for spark, family 4: hierarchy.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-spo1: :feeds(?x, ?y) -> :upstreamOf(?x, ?y)

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM delta
  WHERE p = 4121139238775305231 /* :feeds */ AND mark <> 1
)
SELECT x AS s, 480078500243711702 /* :upstreamOf */ AS p, y AS o, y_spelling AS spelling,
  4369329123043554371 /* prp-spo1 */ AS rule, 1 AS mark
FROM match_1;
