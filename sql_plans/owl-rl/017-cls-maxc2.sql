-- Thence plan for duckdb, family 17: merge.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-maxc2: :AtMostOne(?y) ^ :atMostOne(?y, ?x) ^ :atMostOne(?y, ?z) -> sameAs(?x, ?z)

WITH match_1 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2304848604895053277 /* :AtMostOne */
), match_2 AS (
  SELECT s AS y, o AS x
  FROM facts
  WHERE p = 7819772213876701503 /* :atMostOne */
), joined_3 AS (
  SELECT match_1.y, match_2.x
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
), members_4 AS (
  SELECT x, 4256868135691137587 /* cls-maxc2 */ AS rule, 0 AS instance, y
  FROM joined_3
), match_5 AS (
  SELECT s AS y
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2304848604895053277 /* :AtMostOne */
), match_6 AS (
  SELECT s AS y, o AS x
  FROM facts
  WHERE p = 7819772213876701503 /* :atMostOne */
), joined_7 AS (
  SELECT match_5.y, match_6.x
  FROM match_5
  JOIN match_6 ON match_5.y = match_6.y
), match_8 AS (
  SELECT s AS y, o AS x
  FROM delta
  WHERE p = 7819772213876701503 /* :atMostOne */
), match_9 AS (
  SELECT s AS y
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2304848604895053277 /* :AtMostOne */
), joined_10 AS (
  SELECT match_9.y, match_8.x
  FROM match_8
  JOIN match_9 ON match_8.y = match_9.y
), united_11 AS (
  (
    SELECT x, 4256868135691137587 /* cls-maxc2 */ AS rule, 0 AS instance, y
    FROM joined_7
  )
  UNION ALL
  (
    SELECT x, 4256868135691137587 /* cls-maxc2 */ AS rule, 0 AS instance, y
    FROM joined_10
  )
), kept_12 AS (
  SELECT l.x, l.rule, l.instance, l.y
  FROM members_4 AS l
  SEMI JOIN united_11 AS r ON l.instance = r.instance AND l.y = r.y
), grouped_13 AS (
  SELECT x, rule, instance, y, MIN(x) OVER (PARTITION BY instance, y) AS least_x
  FROM kept_12
)
SELECT x AS s, 275221496045853 /* owl:sameAs */ AS p, least_x AS o, 0 AS spelling, rule, 0 AS mark
FROM grouped_13
WHERE x <> least_x;
