-- Thence plan for spark, family 7: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-svf1: :hasColumn(?x, ?y) ^ :PersonalColumn(?y) -> _:f1_-9d8880d4b8825def-1(?x)
-- personal-by-copy: :copiedFrom(?x, ?y) ^ :PersonalColumn(?y) -> :PersonalColumn(?x)

WITH match_1 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM delta
  WHERE p IN (1657756187066160832, /* :hasColumn */4236267175942983173 /* :copiedFrom */)
), match_2 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 609112509811288183 /* :PersonalColumn */
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, parameters, match_2) */
    match_1.x, match_1.k0, match_1.y, parameters.rule, parameters.instance, parameters.k2
  FROM match_1
  JOIN VALUES
    (
      6925496268202326339, /* cls-svf1 */
      0, 9026238986952625727, /* _:f1_-9d8880d4b8825def-1 */
      1657756187066160832 /* :hasColumn */
    ),
    (
      7210768688069056665, /* personal-by-copy */
      1, 609112509811288183, /* :PersonalColumn */
      4236267175942983173 /* :copiedFrom */
    ) AS parameters(rule, instance, k2, k0) ON match_1.k0 = parameters.k0
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k2 AS o, 0 AS spelling, rule, 0 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 609112509811288183 /* :PersonalColumn */
), match_2 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM old
  WHERE p IN (1657756187066160832, /* :hasColumn */4236267175942983173 /* :copiedFrom */)
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, match_2, parameters) */
    match_2.x, match_2.k0, match_2.y, parameters.rule, parameters.instance, parameters.k2
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
  JOIN VALUES
    (
      6925496268202326339, /* cls-svf1 */
      0, 9026238986952625727, /* _:f1_-9d8880d4b8825def-1 */
      1657756187066160832 /* :hasColumn */
    ),
    (
      7210768688069056665, /* personal-by-copy */
      1, 609112509811288183, /* :PersonalColumn */
      4236267175942983173 /* :copiedFrom */
    ) AS parameters(rule, instance, k2, k0) ON match_2.k0 = parameters.k0
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k2 AS o, 0 AS spelling, rule, 0 AS mark
FROM joined_3;
