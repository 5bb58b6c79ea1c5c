"""Bytes in the store, in Cassandra and in Spark's shuffles, per asserted triple.

python -m benchmarks.sizing INPUT...
"""

import argparse
import json
import os
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyspark.sql import SparkSession

import thence
from scripts.cassandra import running
from thence._engines.spark_settings import local_settings

_BILLION = 10**9
_SPARKS_BROADCAST_BYTES = 10 << 20


def measure(inputs: Sequence[str]) -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        record = thence.reason(inputs, scratch / "duckdb").record
        triples = record["asserted"]
        spark = _session()
        # Spark would broadcast this input's tables where a billion triples must be shuffled.
        threshold = _SPARKS_BROADCAST_BYTES * triples // _BILLION
        spark.conf.set("spark.sql.autoBroadcastJoinThreshold", str(threshold))
        thence.reason(inputs, scratch / "spark", engine="spark")
        reasoning = _shuffled(spark)
        with running(scratch / "node", "2g") as node:
            rows = thence.publish(scratch / "spark", node.url("kb"), engine="spark")["written"]
            node.stop()
        sizes = {
            "store": _size(scratch / "spark"),
            "cassandra": _size(scratch / "node/data/kb"),
            "shuffle_of_reasoning": reasoning,
            "shuffle_of_publishing": _shuffled(spark) - reasoning,
        }
    return {
        "asserted": triples,
        "inferred": record["inferred"],
        "cassandra_rows": rows,
        "bytes_per_asserted_triple": {name: round(n / triples, 1) for name, n in sizes.items()},
    }


def _session() -> SparkSession:
    """Local Spark, but compressing its shuffles as a cluster does."""
    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    settings = {**local_settings(), "spark.shuffle.compress": "true"}
    return SparkSession.builder.config(map=settings).getOrCreate()


def _shuffled(spark: Any) -> int:
    time.sleep(2)  # Spark's listeners lag behind its jobs.
    executors = spark.sparkContext._jsc.sc().statusStore().executorList(False)
    return sum(executors.apply(n).totalShuffleWrite() for n in range(executors.size()))


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+")
    print(json.dumps(measure(parser.parse_args().inputs), indent=2))
