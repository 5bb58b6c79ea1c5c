-- Thence plan for duckdb, family 9: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdfs-axioms: ?y(?x, ?z) ^ FILTER(REGEX(STR(?y), "^http://www.w3.org/1999/02/22-rdf-syntax-ns#_[1-9][0-9]*$")) -> rdfs:ContainerMembershipProperty(?y)

WITH match_1 AS (
  SELECT DISTINCT p AS y
  FROM delta
  WHERE p < 8070450532247928832
), looked_up_2 AS (
  SELECT y, y_text
  FROM match_1 AS l
  JOIN (
    SELECT id AS entry_key, term AS y_text
    FROM terms
  ) AS entries ON entry_key = y
), ready_3 AS (
  SELECT y, y_text, FALSE AS failed
  FROM looked_up_2
), called_4 AS (
  SELECT y, y_text, call_solution IS NULL AS failed
  FROM (
    SELECT y, y_text,
      UNNEST(
        CASE
          WHEN failed THEN [CAST(NULL AS TEXT)]
          WHEN call_answer IS NULL THEN THENCE_SOLVE(
            CONCAT_WS(
              CHR(10), '<urn:thence:sparql>', '"true"^^<http://www.w3.org/2001/XMLSchema#boolean>',
              '"REGEX(STR(?a1), \"^http://www.w3.org/1999/02/22-rdf-syntax-ns#_[1-9][0-9]*$\")"',
              COALESCE(y_text, 'UNDEF')
            )
          )
          WHEN call_answer THEN ['']
          ELSE []
        END
      ) AS call_solution
    FROM (
      SELECT *,
        CASE WHEN REGEXP_MATCHES(value_1_1, '^"[ -\[\]-~]*"$') THEN IS_PLAIN_TEXT(value_1_1) END AS call_answer
      FROM (
        SELECT *,
          CASE
            WHEN ENDS_WITH(y_text, '"') AND NOT CONTAINS(y_text, '\') THEN y_text
            WHEN STARTS_WITH(y_text, '<') AND NOT CONTAINS(y_text, '\') AND NOT CONTAINS(y_text, '"')
            THEN '"' || SUBSTRING(y_text, 2, LENGTH(y_text) - 2) || '"'
            WHEN STARTS_WITH(y_text, '"') THEN REGEXP_EXTRACT(y_text, '(?s)^".*"')
          END AS value_1_1
        FROM (
          SELECT y, y_text, failed
          FROM ready_3
        ) AS matches
      ) AS matches
    ) AS matches
  ) AS matches
), succeeded_5 AS (
  SELECT y, y_text
  FROM called_4
  WHERE NOT failed
)
(
  SELECT y AS s, 232906924929984 /* rdf:type */ AS p,
    255444675933436 /* rdfs:ContainerMembershipProperty */ AS o, 0 AS spelling,
    8414667378132663755 /* rdfs-axioms */ AS rule, 0 AS mark, CAST(NULL AS TEXT[]) AS texts
  FROM succeeded_5
)
UNION ALL
(
  SELECT NULL AS s, NULL AS p, NULL AS o, 0 AS spelling,
    8414667378132663755 /* rdfs-axioms */ AS rule, 0 AS mark, CAST([
      CONCAT_WS(
        CHR(10), '<urn:thence:sparql>',
        COALESCE('"true"^^<http://www.w3.org/2001/XMLSchema#boolean>', ''),
        COALESCE('"REGEX(STR(?a1), \"^http://www.w3.org/1999/02/22-rdf-syntax-ns#_[1-9][0-9]*$\")"', ''),
        COALESCE(y_text, '')
      )
    ] AS TEXT[]) AS texts
  FROM called_4
  WHERE failed
);
