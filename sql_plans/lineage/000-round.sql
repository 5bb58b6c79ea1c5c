-- Thence plan for spark: a round.
-- `statements` stands for the UNION ALL of those in the other files that the delta can fire.
-- This removes their duplicates, and what is stored already. A full run picks the `existing`
-- facts by the predicates and classes that its statements write, and not by subject.

WITH derived AS (
  SELECT *
  FROM statements
), candidates AS (
  SELECT s, p, o, spelling, MIN(rule) AS rule, MAX(mark) AS mark
  FROM derived
  GROUP BY s, p, o, spelling
), existing AS (
  SELECT *
  FROM stored
  SEMI JOIN candidates
    USING (s)
)
SELECT *
FROM candidates
ANTI JOIN existing
  USING (s, p, o, spelling);
