-- Thence plan for spark: a round.
-- `statements` stands for the UNION ALL of those in the other files that the delta can fire.
-- This removes their duplicates, and what is stored already. It picks the `existing` facts
-- by the predicates and classes that its statements write, and in a small run by subject too.
-- On DuckDB, `within_limit` counts a sample of the results, and stops a flood of them.

WITH derived AS (
  SELECT *
  FROM statements
), candidates AS (
  SELECT s, p, o, spelling, MIN(rule) AS rule, MAX(mark) AS mark
  FROM derived
  GROUP BY s, p, o, spelling
), existing AS (
  WITH keyed AS (
    SELECT s, p, o, spelling, rule, step, mark
    FROM stored
  )
  SELECT *
  FROM keyed
  SEMI JOIN candidates
    USING (s)
)
SELECT *
FROM candidates
ANTI JOIN existing
  USING (s, p, o, spelling);
