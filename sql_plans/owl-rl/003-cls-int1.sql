-- Thence plan for duckdb, family 3: intersection.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-int1: :A(?x) ^ :B(?x) ^ :C(?x) -> :Intersection(?x)
-- union-remainder: :NotLeft(?x) ^ :Union(?x) -> :Right(?x)

WITH match_1 AS (
  SELECT s AS x, o AS rarest
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */
    AND o IN (702420291611354993, /* :A */1400784341981222172 /* :NotLeft */)
), match_2 AS (
  SELECT DISTINCT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o IN (
      702420291611354993, /* :A */
      1400784341981222172, /* :NotLeft */
      1587613474155366075, /* :Right */
      4089827399200671791, /* :B */
      7066447465838388563, /* :Union */
      7194749723917961732, /* :C */
      7566798892123692411 /* :Intersection */
    )
), match_3 AS (
  SELECT s AS x, o AS other
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */
    AND o IN (4089827399200671791, /* :B */7066447465838388563, /* :Union */7194749723917961732 /* :C */)
), joined_4 AS (
  SELECT match_1.x, match_1.rarest, match_3.other, parameters.instance, parameters.rule,
    parameters.whole, parameters.others
  FROM match_1
  JOIN (VALUES
    (
      0, 3737846191772168384, /* union-remainder */
      1587613474155366075, /* :Right */
      1400784341981222172, /* :NotLeft */
      7066447465838388563, /* :Union */
      1
    ),
    (
      1, 5669703008996024596, /* cls-int1 */
      7566798892123692411, /* :Intersection */
      702420291611354993, /* :A */
      4089827399200671791, /* :B */
      2
    ),
    (
      1, 5669703008996024596, /* cls-int1 */
      7566798892123692411, /* :Intersection */
      702420291611354993, /* :A */
      7194749723917961732, /* :C */
      2
    )) AS parameters(instance, rule, whole, rarest, other, others)
    ON match_1.rarest = parameters.rarest
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_1.x = match_3.x AND parameters.other = match_3.other
), grouped_5 AS (
  SELECT x, instance, rule, whole, others
  FROM joined_4
  GROUP BY x, instance, rule, whole, others
  HAVING
    COUNT(*) = others
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, whole AS o, 0 AS spelling, rule, 0 AS mark
FROM grouped_5;
