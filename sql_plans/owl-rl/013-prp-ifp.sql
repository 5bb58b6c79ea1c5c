-- Thence plan for duckdb, family 13: merge.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-ifp: :inverseFunctional(?x, ?y) ^ :inverseFunctional(?z, ?y) -> sameAs(?x, ?z)

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 5646390639163225510 /* :inverseFunctional */
), members_2 AS (
  SELECT x, 937578524320061549 /* prp-ifp */ AS rule, 0 AS instance, y
  FROM match_1
), match_3 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 5646390639163225510 /* :inverseFunctional */
), members_4 AS (
  SELECT x, 937578524320061549 /* prp-ifp */ AS rule, 0 AS instance, y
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
