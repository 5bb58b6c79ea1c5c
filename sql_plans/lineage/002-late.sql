-- Thence plan for spark, family 2: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- late: :ageInHours(?x, ?y) ^ :maxAgeInHours(?x, ?z) ^ swrlb:greaterThan(?y, ?z) ^ swrlb:subtract(?u, ?y, ?z) -> :Late(?x) ^ :hoursLate(?x, ?u)

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM delta
  WHERE p = 7814759385249370112 /* :ageInHours */
), match_2 AS (
  SELECT s AS x, o AS z, spelling AS z_spelling
  FROM facts
  WHERE p = 3290878451728067861 /* :maxAgeInHours */
), match_3 AS (
  SELECT s AS x, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p = 3290878451728067861 /* :maxAgeInHours */
), match_4 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM old
  WHERE p = 7814759385249370112 /* :ageInHours */
), united_5 AS (
  (
    SELECT /*+ BROADCAST(match_1, match_2) */
      match_1.x, match_1.y, match_1.y_spelling, match_2.z, match_2.z_spelling
    FROM match_1
    JOIN match_2 ON match_1.x = match_2.x
  )
  UNION ALL
  (
    SELECT /*+ BROADCAST(match_3, match_4) */
      match_4.x, match_4.y, match_4.y_spelling, match_3.z, match_3.z_spelling
    FROM match_3
    JOIN match_4 ON match_3.x = match_4.x
  )
), looked_up_6 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text
  FROM united_5 AS l
  JOIN (
    SELECT id AS entry_key, term AS y_text
    FROM terms
  ) AS entries ON entry_key = CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END
), looked_up_7 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text
  FROM looked_up_6 AS l
  JOIN (
    SELECT id AS entry_key, term AS z_text
    FROM terms
  ) AS entries ON entry_key = CASE WHEN z_spelling = 0 THEN z ELSE z_spelling END
), ready_8 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, FALSE AS failed
  FROM looked_up_7
), called_9 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, call_solution IS NULL AS failed
  FROM (
    SELECT x, y, y_spelling, z, z_spelling, y_text, z_text,
      EXPLODE(
        CASE
          WHEN failed THEN ARRAY(CAST(NULL AS STRING))
          WHEN call_answer IS NULL THEN THENCE_SOLVE(
            CASE
              WHEN call_answer IS NULL AND NOT failed
              THEN CONCAT_WS(CHR(  10), '<http://www.w3.org/2003/11/swrlb#greaterThan>', y_text, z_text)
            END
          )
          WHEN call_answer THEN ARRAY('')
          ELSE ARRAY()
        END
      ) AS call_solution
    FROM (
      SELECT *,
        CASE
          WHEN IS_PLAIN_INTEGER(y_text) AND IS_PLAIN_INTEGER(z_text)
          THEN CAST(LEXICAL_FORM(y_text) AS BIGINT) > CAST(LEXICAL_FORM(z_text) AS BIGINT)
          WHEN ENDSWITH(y_text, '"') AND NOT CONTAINS(y_text, '\\') AND ENDSWITH(z_text, '"')
          AND NOT CONTAINS(z_text, '\\')
          THEN SUBSTRING(y_text, 2, LENGTH(y_text) - 2) > SUBSTRING(z_text, 2, LENGTH(z_text) - 2)
          WHEN IS_PLAIN_DECIMAL(y_text) AND IS_PLAIN_DECIMAL(z_text)
          THEN CAST(LEXICAL_FORM(y_text) AS DECIMAL(18, 6)) > CAST(LEXICAL_FORM(z_text) AS DECIMAL(18, 6))
          WHEN IS_PLAIN_DATE(y_text) AND IS_PLAIN_DATE(z_text)
          THEN SUBSTRING(y_text, 2, 10) > SUBSTRING(z_text, 2, 10)
          WHEN IS_PLAIN_DATETIME(y_text) AND IS_PLAIN_DATETIME(z_text)
          THEN REGEXP_EXTRACT(y_text, '[^"Z]+', 0) > REGEXP_EXTRACT(z_text, '[^"Z]+', 0)
          WHEN IS_PLAIN_DOUBLE(y_text) AND IS_PLAIN_DOUBLE(z_text) AND CONTAINS(y_text || z_text, '#double')
          THEN CAST(LEXICAL_FORM(y_text) AS DOUBLE) > CAST(LEXICAL_FORM(z_text) AS DOUBLE)
          WHEN IS_PLAIN_FLOAT(y_text) AND IS_PLAIN_FLOAT(z_text) AND CONTAINS(y_text || z_text, '#float')
          THEN CAST(LEXICAL_FORM(y_text) AS FLOAT) > CAST(LEXICAL_FORM(z_text) AS FLOAT)
        END AS call_answer
      FROM (
        SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, failed
        FROM ready_8
      ) AS matches
    ) AS matches
  ) AS matches
), called_10 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, call_solution IS NULL AS failed,
    call_solution AS u_text
  FROM (
    SELECT x, y, y_spelling, z, z_spelling, y_text, z_text,
      EXPLODE(
        CASE
          WHEN failed THEN ARRAY(CAST(NULL AS STRING))
          WHEN call_answer IS NULL THEN THENCE_SOLVE(
            CASE
              WHEN call_answer IS NULL AND NOT failed
              THEN CONCAT_WS(CHR(  10), '<http://www.w3.org/2003/11/swrlb#subtract>', '', y_text, z_text)
            END
          )
          ELSE ARRAY(call_answer)
        END
      ) AS call_solution
    FROM (
      SELECT *,
        CASE
          WHEN IS_PLAIN_INTEGER(y_text) AND IS_PLAIN_INTEGER(z_text)
          THEN '"' || CAST(CAST(LEXICAL_FORM(y_text) AS BIGINT) - CAST(LEXICAL_FORM(z_text) AS BIGINT) AS STRING) || '"^^<http://www.w3.org/2001/XMLSchema#integer>'
          WHEN IS_PLAIN_DECIMAL_2(y_text) AND IS_PLAIN_DECIMAL_2(z_text)
          THEN '"' || TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM CAST(CAST(LEXICAL_FORM(y_text) AS DECIMAL(18, 6)) - CAST(LEXICAL_FORM(z_text) AS DECIMAL(18, 6)) AS STRING))) || '"^^<http://www.w3.org/2001/XMLSchema#decimal>'
        END AS call_answer
      FROM (
        SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, failed
        FROM called_9
      ) AS matches
    ) AS matches
  ) AS matches
), succeeded_11 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, u_text
  FROM called_10
  WHERE NOT failed
), valued_12 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, u_text,
    COALESCE(
      THENCE_VALUE(
        CASE
          WHEN STARTSWITH(u_text, '"') AND ENDSWITH(u_text, '>') AND NOT IS_OWN_VALUE(u_text)
          THEN u_text
        END
      ), u_text
    ) AS u_value_text
  FROM succeeded_11
), identified_13 AS (
  SELECT x, y, y_spelling, z, z_spelling, y_text, z_text, u_text, u_value_text,
    TERM_ID(u_value_text) AS u,
    CASE WHEN u_text = u_value_text THEN 0 ELSE TERM_ID(u_text) END AS u_spelling
  FROM valued_12
)
(
  SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 5491898342307599664 /* :Late */ AS o,
    0 AS spelling, 7014222408386605075 /* late */ AS rule, 0 AS mark,
    CAST(ARRAY(u_text, u_value_text) AS ARRAY<STRING>) AS texts
  FROM identified_13
)
UNION ALL
(
  (
    SELECT x AS s, 5951676322139415866 /* :hoursLate */ AS p, u AS o, u_spelling AS spelling,
      7014222408386605075 /* late */ AS rule, 0 AS mark,
      CAST(ARRAY(u_text, u_value_text) AS ARRAY<STRING>) AS texts
    FROM identified_13
  )
  UNION ALL
  (
    SELECT NULL AS s, NULL AS p, NULL AS o, 0 AS spelling, 7014222408386605075 /* late */ AS rule,
      0 AS mark,
      CAST(ARRAY(
        CONCAT_WS(CHR(  10), '<http://www.w3.org/2003/11/swrlb#greaterThan>', COALESCE(y_text, ''), COALESCE(z_text, '')),
        CONCAT_WS(
          CHR(  10), '<http://www.w3.org/2003/11/swrlb#subtract>', COALESCE(u_text, ''),
          COALESCE(y_text, ''), COALESCE(z_text, '')
        )
      ) AS ARRAY<STRING>) AS texts
    FROM called_10
    WHERE failed
  )
);
