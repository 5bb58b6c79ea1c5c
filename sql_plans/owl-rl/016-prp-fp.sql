-- Thence plan for duckdb, family 16: merge.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-fp: :functional(?y, ?x) ^ :functional(?y, ?z) -> sameAs(?x, ?z)

WITH match_1 AS (
  SELECT s AS y, o AS x
  FROM facts
  WHERE p = 7281605514986887233 /* :functional */
), members_2 AS (
  SELECT x, 2014163442117820431 /* prp-fp */ AS rule, 0 AS instance, y
  FROM match_1
), match_3 AS (
  SELECT s AS y, o AS x
  FROM delta
  WHERE p = 7281605514986887233 /* :functional */
), members_4 AS (
  SELECT x, 2014163442117820431 /* prp-fp */ AS rule, 0 AS instance, y
  FROM match_3
), kept_5 AS (
  SELECT l.x, l.rule, l.instance, l.y
  FROM members_2 AS l
  SEMI JOIN members_4 AS r ON l.instance = r.instance AND l.y = r.y
), grouped_6 AS (
  SELECT x, rule, instance, y, MIN(x) OVER (PARTITION BY instance, y) AS least_x
  FROM kept_5
)
SELECT x AS s, 275221496045853 /* owl:sameAs */ AS p, least_x AS o, 0 AS spelling, rule, 0 AS mark
FROM grouped_6
WHERE x <> least_x;
