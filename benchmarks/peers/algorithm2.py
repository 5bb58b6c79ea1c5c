"""Algorithm 2 of the Spark SQL paper: a query per rule, over all triples as text, in every loop.

Arguments: the rules, then files of N-Triples. It runs on the Spark that Thence would start.
"""

import json
import sys
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from pyspark.sql import DataFrame
from pyspark.sql.functions import regexp_extract

from benchmarks.peers import address, report
from thence._engines.spark import session

Atom = list[str]
spark = session()
numbers = count()


def reasoning_rule(body: list[Atom], head: Atom, triples: DataFrame) -> DataFrame:
    """The paper's Algorithm 1: FindSA for each atom, JoinSA, then ApplySH."""
    triples.createOrReplaceTempView("tb")
    for n, atom in enumerate(body):
        columns = [f"t{i} AS {a[1:]}" for i, a in enumerate(atom) if a[0] == "?"]
        tests = [f"t{i} = '{a}'" for i, a in enumerate(atom) if a[0] != "?"] or ["TRUE"]
        found = spark.sql(f"SELECT {', '.join(columns)} FROM tb WHERE {' AND '.join(tests)}")
        found.createOrReplaceTempView(f"body{n}")
    joined = " NATURAL JOIN ".join(f"body{n}" for n in range(len(body)))
    spark.sql(f"SELECT * FROM {joined}").createOrReplaceTempView("headSa")
    terms = (f"{a[1:] if a[0] == '?' else repr(a)} AS t{i}" for i, a in enumerate(head))
    return spark.sql(f"SELECT DISTINCT {', '.join(terms)} FROM headSa")


def truncated(triples: DataFrame) -> DataFrame:
    path = f"{folder}/{next(numbers)}"
    triples.write.parquet(path)
    return spark.read.schema(triples.schema).parquet(path)


with TemporaryDirectory() as folder:
    terms = (
        regexp_extract("value", r"^(\S+) (\S+) (.*) \.$", n + 1).alias(f"t{n}") for n in range(3)
    )
    original = truncated(spark.read.text(sys.argv[2:]).select(*terms).distinct())
    derived = nothing = original.limit(0)
    while True:
        triples = at_loop_start = original.union(derived)
        in_loop = nothing
        for body, head, _ in json.loads(Path(sys.argv[1]).read_text()):
            found = reasoning_rule(body, head, triples)
            in_loop = truncated(in_loop.union(found).subtract(at_loop_start))
            triples = at_loop_start.union(in_loop)
        if in_loop.isEmpty():
            break
        derived = truncated(derived.union(in_loop).subtract(original))
    report(tuple(map(address, row)) for row in original.union(derived).toLocalIterator())
