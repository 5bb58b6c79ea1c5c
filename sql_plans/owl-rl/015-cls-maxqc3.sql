-- Thence plan for duckdb, family 15: merge.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-maxqc3: :Filler(?x) ^ :AtMostOneFiller(?y) ^ :atMostOneFiller(?y, ?x) ^ :Filler(?z) ^ :atMostOneFiller(?y, ?z) -> sameAs(?x, ?z)

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), match_2 AS (
  SELECT s AS y, o AS x
  FROM facts
  WHERE p = 4641212511722841678 /* :atMostOneFiller */
), match_3 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 865583706974783411 /* :AtMostOneFiller */
), joined_4 AS (
  SELECT match_1.x, match_3.y
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_2.y = match_3.y
), members_5 AS (
  SELECT x, 9184481488599111729 /* cls-maxqc3 */ AS rule, 0 AS instance, y
  FROM joined_4
), match_6 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), match_7 AS (
  SELECT s AS y, o AS x
  FROM facts
  WHERE p = 4641212511722841678 /* :atMostOneFiller */
), match_8 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 865583706974783411 /* :AtMostOneFiller */
), joined_9 AS (
  SELECT match_6.x, match_8.y
  FROM match_6
  JOIN match_7 ON match_6.x = match_7.x
  JOIN match_8 ON match_7.y = match_8.y
), match_10 AS (
  SELECT s AS y
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 865583706974783411 /* :AtMostOneFiller */
), match_11 AS (
  SELECT s AS y, o AS x
  FROM facts
  WHERE p = 4641212511722841678 /* :atMostOneFiller */
), match_12 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), joined_13 AS (
  SELECT match_12.x, match_10.y
  FROM match_10
  JOIN match_11 ON match_10.y = match_11.y
  JOIN match_12 ON match_11.x = match_12.x
), match_14 AS (
  SELECT s AS y, o AS x
  FROM delta
  WHERE p = 4641212511722841678 /* :atMostOneFiller */
), match_15 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), match_16 AS (
  SELECT s AS y
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 865583706974783411 /* :AtMostOneFiller */
), joined_17 AS (
  SELECT match_15.x, match_16.y
  FROM match_14
  JOIN match_15 ON match_14.x = match_15.x
  JOIN match_16 ON match_14.y = match_16.y
), united_18 AS (
  (
    SELECT x, 9184481488599111729 /* cls-maxqc3 */ AS rule, 0 AS instance, y
    FROM joined_9
  )
  UNION ALL
  (
    (
      SELECT x, 9184481488599111729 /* cls-maxqc3 */ AS rule, 0 AS instance, y
      FROM joined_13
    )
    UNION ALL
    (
      SELECT x, 9184481488599111729 /* cls-maxqc3 */ AS rule, 0 AS instance, y
      FROM joined_17
    )
  )
), kept_19 AS (
  SELECT l.x, l.rule, l.instance, l.y
  FROM members_5 AS l
  SEMI JOIN united_18 AS r ON l.instance = r.instance AND l.y = r.y
), grouped_20 AS (
  SELECT x, rule, instance, y, MIN(x) OVER (PARTITION BY instance, y) AS least_x
  FROM kept_19
)
SELECT x AS s, 275221496045853 /* owl:sameAs */ AS p, least_x AS o, 0 AS spelling, rule, 0 AS mark
FROM grouped_20
WHERE x <> least_x;
