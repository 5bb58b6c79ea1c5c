-- Thence plan for spark, family 8: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- privacy-review: :Public(?x) ^ :hasColumn(?x, ?y) ^ :PersonalColumn(?y) -> :NeedsPrivacyReview(?x)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2389982038317846308 /* :Public */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 1657756187066160832 /* :hasColumn */
), match_3 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 609112509811288183 /* :PersonalColumn */
), joined_4 AS (
  SELECT /*+ BROADCAST(match_1, match_2, match_3) */
    match_1.x, match_2.y
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_2.y = match_3.y
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p,
  2666367631411315043 /* :NeedsPrivacyReview */ AS o, 0 AS spelling,
  756782616521543008 /* privacy-review */ AS rule, 0 AS mark
FROM joined_4;

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 1657756187066160832 /* :hasColumn */
), match_2 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2389982038317846308 /* :Public */
), match_3 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 609112509811288183 /* :PersonalColumn */
), joined_4 AS (
  SELECT /*+ BROADCAST(match_1, match_2, match_3) */
    match_2.x, match_1.y
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_1.y = match_3.y
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p,
  2666367631411315043 /* :NeedsPrivacyReview */ AS o, 0 AS spelling,
  756782616521543008 /* privacy-review */ AS rule, 0 AS mark
FROM joined_4;

WITH match_1 AS (
  SELECT s AS y
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 609112509811288183 /* :PersonalColumn */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE p = 1657756187066160832 /* :hasColumn */
), match_3 AS (
  SELECT s AS x
  FROM old
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2389982038317846308 /* :Public */
), joined_4 AS (
  SELECT /*+ BROADCAST(match_1, match_2, match_3) */
    match_3.x, match_2.y
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
  JOIN match_3 ON match_2.x = match_3.x
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p,
  2666367631411315043 /* :NeedsPrivacyReview */ AS o, 0 AS spelling,
  756782616521543008 /* privacy-review */ AS rule, 0 AS mark
FROM joined_4;
