-- Generated rows for the recorded ML cases. Each view is one partition, so Spark's answers do not depend on its cores.
CREATE OR REPLACE TEMP VIEW points AS
SELECT *,
  CAST(a - 2 * b + noise * 6 > 4 AS DOUBLE) AS label,
  CAST(CAST(a + noise * 5 > 4 AS INT) + CAST(b + c / 4 + noise * 3 > 3 AS INT) AS DOUBLE) AS three,
  3 + 2 * a - b * b + rare + noise * 4 + CAST(kind = 'c' AS DOUBLE) * 6 AS y,
  CASE WHEN id % 7 = 1 THEN NULL WHEN id % 7 = 3 THEN CAST('NaN' AS DOUBLE) ELSE c END AS holes
FROM (
  SELECT id, id * 37 % 101 / 10 AS a, id * id % 53 / 9 - 2 AS b, CAST(id * 11 % 13 AS INT) AS c,
    CASE WHEN id % 6 = 0 THEN id % 17 / 3 ELSE 0D END AS rare, 3D AS fixed, 0D AS zero,
    id * id * 7 % 97 / 97 - 0.5D AS noise, id % 5 / 2 + 0.25D AS weight, CAST(id % 3 AS INT) AS fold,
    CASE id * id % 11 WHEN 0 THEN 'e' WHEN 1 THEN 'd' WHEN 3 THEN 'c' WHEN 4 THEN 'b' ELSE 'a' END AS kind
  FROM range(0, 300, 1, 1)
);
CREATE OR REPLACE TEMP VIEW many AS
SELECT id * 7919 % 10007 / 7 AS x, CAST(id * 7919 % 10007 + id * id % 5003 > 7000 AS DOUBLE) AS label FROM range(0, 60000, 1, 1);
CREATE OR REPLACE TEMP VIEW texts AS
SELECT * FROM VALUES ('The cat sat;  THE dog sat, the end'), (''), ('İstanbul cat dog cat a1b22c'), ('the the bird'), (' dog  ') AS t(text);
