-- Thence plan for spark, family 1: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- personal-by-name: :name(?x, ?y) ^ swrlb:matches(?y, "email|phone") -> :PersonalColumn(?x)

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM delta
  WHERE p = 7706106827091075402 /* :name */
), looked_up_2 AS (
  SELECT x, y, y_spelling, y_text
  FROM match_1 AS l
  JOIN (
    SELECT id AS entry_key, term AS y_text
    FROM terms
  ) AS entries ON entry_key = CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END
), ready_3 AS (
  SELECT x, y, y_spelling, y_text, FALSE AS failed
  FROM looked_up_2
), called_4 AS (
  SELECT x, y, y_spelling, y_text, call_solution IS NULL AS failed
  FROM (
    SELECT x, y, y_spelling, y_text,
      EXPLODE(
        THENCE_SOLVE(
          CASE
            WHEN NOT failed
            THEN CONCAT_WS(CHR(  10), '<http://www.w3.org/2003/11/swrlb#matches>', y_text, '"email|phone"')
          END
        )
      ) AS call_solution
    FROM (
      SELECT x, y, y_spelling, y_text, failed
      FROM ready_3
    ) AS matches
  ) AS matches
), succeeded_5 AS (
  SELECT x, y, y_spelling, y_text
  FROM called_4
  WHERE NOT failed
)
(
  SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 609112509811288183 /* :PersonalColumn */ AS o,
    0 AS spelling, 2840733892659789751 /* personal-by-name */ AS rule, 0 AS mark,
    CAST(NULL AS ARRAY<STRING>) AS texts
  FROM succeeded_5
)
UNION ALL
(
  SELECT NULL AS s, NULL AS p, NULL AS o, 0 AS spelling,
    2840733892659789751 /* personal-by-name */ AS rule, 0 AS mark,
    CAST(ARRAY(
      CONCAT_WS(
        CHR(  10), '<http://www.w3.org/2003/11/swrlb#matches>', COALESCE(y_text, ''),
        COALESCE('"email|phone"', '')
      )
    ) AS ARRAY<STRING>) AS texts
  FROM called_4
  WHERE failed
);
