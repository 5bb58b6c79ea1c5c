-- Thence plan for duckdb, family 14: merge.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-key: :Keyed(?x) ^ :key(?x, ?y) ^ :Keyed(?z) ^ :key(?z, ?y) -> sameAs(?x, ?z)

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 852382667689281910 /* :Keyed */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 7264058444699091686 /* :key */
), joined_3 AS (
  SELECT match_1.x, match_2.y
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
), members_4 AS (
  SELECT x, 6370217499161089034 /* prp-key */ AS rule, 0 AS instance, y
  FROM joined_3
), match_5 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 852382667689281910 /* :Keyed */
), match_6 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 7264058444699091686 /* :key */
), joined_7 AS (
  SELECT match_5.x, match_6.y
  FROM match_5
  JOIN match_6 ON match_5.x = match_6.x
), match_8 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 7264058444699091686 /* :key */
), match_9 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 852382667689281910 /* :Keyed */
), joined_10 AS (
  SELECT match_9.x, match_8.y
  FROM match_8
  JOIN match_9 ON match_8.x = match_9.x
), united_11 AS (
  (
    SELECT x, 6370217499161089034 /* prp-key */ AS rule, 0 AS instance, y
    FROM joined_7
  )
  UNION ALL
  (
    SELECT x, 6370217499161089034 /* prp-key */ AS rule, 0 AS instance, y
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
