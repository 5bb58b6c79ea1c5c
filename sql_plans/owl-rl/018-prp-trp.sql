-- Thence plan for duckdb, family 18: transitive.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-trp: :transitive(?x, ?y) ^ :transitive(?y, ?z) -> :transitive(?x, ?z)

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 6396771768440272372 /* :transitive */ AND (
      mark < 2
      OR mark = 3 AND s IN (
        SELECT s
        FROM delta
        WHERE mark = 3
        GROUP BY s
        HAVING
          COUNT(*) <= 4
      )
    )
), match_2 AS (
  SELECT s AS y, o AS z, spelling AS z_spelling
  FROM facts
  WHERE p = 6396771768440272372 /* :transitive */
), joined_3 AS (
  SELECT match_1.x, match_1.y, match_2.z, match_2.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 6396771768440272372 /* :transitive */ AS p, z AS o, z_spelling AS spelling,
  5005020444614361242 /* prp-trp */ AS rule, 2 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p = 6396771768440272372 /* :transitive */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE
    p = 6396771768440272372 /* :transitive */ AND (
      mark < 2
    )
), joined_3 AS (
  SELECT match_2.x, match_2.y, match_1.z, match_1.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 6396771768440272372 /* :transitive */ AS p, z AS o, z_spelling AS spelling,
  5005020444614361242 /* prp-trp */ AS rule, 2 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS x, o AS y
  FROM delta
  WHERE p = 6396771768440272372 /* :transitive */ AND (
      mark < 2
      OR mark = 3 AND s IN (
        SELECT s
        FROM delta
        WHERE mark = 3
        GROUP BY s
        HAVING
          COUNT(*) <= 4
      )
    )
), match_2 AS (
  SELECT s AS y, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p = 6396771768440272372 /* :transitive */ AND (
      mark < 2
      OR mark = 3 AND s IN (
        SELECT s
        FROM delta
        WHERE mark = 3
        GROUP BY s
        HAVING
          COUNT(*) <= 4
      )
    )
), joined_3 AS (
  SELECT match_1.x, match_1.y, match_2.z, match_2.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 6396771768440272372 /* :transitive */ AS p, z AS o, z_spelling AS spelling,
  5005020444614361242 /* prp-trp */ AS rule, 3 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y, o AS z, spelling AS z_spelling
  FROM delta
  WHERE
    p = 6396771768440272372 /* :transitive */ AND (
      mark < 2
    )
), match_2 AS (
  SELECT s AS x, o AS y
  FROM old
  WHERE p = 6396771768440272372 /* :transitive */
), joined_3 AS (
  SELECT match_2.x, match_2.y, match_1.z, match_1.z_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y
)
SELECT x AS s, 6396771768440272372 /* :transitive */ AS p, z AS o, z_spelling AS spelling,
  5005020444614361242 /* prp-trp */ AS rule, 3 AS mark
FROM joined_3;
