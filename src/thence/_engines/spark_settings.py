"""How Thence sets Spark up."""

import os
import re

REQUIRED = {
    "spark.sql.ansi.enabled": "true",
    "spark.sql.execution.arrow.pyspark.enabled": "true",
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.variable.substitute": "false",
}
"""Results depend on these, so they are set on any session that Thence is given."""

PREFERRED = {
    "spark.sql.adaptive.convertSortMergeJoinToShuffledHashJoin.enabled": "true",
    "spark.sql.adaptive.maxShuffledHashJoinLocalMapThreshold": "64m",
    # Rounds repeat their operators, whose code is then compiled only once.
    "spark.sql.codegen.useIdInClassName": "false",
    # Inferring constraints takes long on a wide union, and the statements state their filters.
    "spark.sql.constraintPropagation.enabled": "false",
    "spark.sql.ui.explainMode": "simple",
}
"""Only speed depends on these, so a value that the user has set stays."""

PARQUET_OPTIONS = {
    # A dictionary of these columns would be built only to overflow.
    **{f"parquet.enable.dictionary#{column}": "false" for column in ("s", "o", "id", "term")},
    "parquet.size.statistics.enabled": "false",
}

# On a few cores, a concurrent collector and an eager optimising compiler compete with the tasks.
_JAVA_OPTIONS = (
    "-XX:+UseParallelGC",
    "-XX:InitialRAMPercentage=25",
    "-XX:Tier4BackEdgeThreshold=200000",
    "-XX:Tier4CompileThreshold=200000",
    "-XX:Tier4InvocationThreshold=100000",
    "-XX:Tier4MinInvocationThreshold=20000",
    "-XX:ReservedCodeCacheSize=240m",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
)


def local_settings(memory: str | None = None) -> dict[str, str]:
    """How to run Spark on one machine: on loopback, sparing all that only a network needs."""
    return {
        "spark.master": "local[*]",
        "spark.broadcast.compress": "false",
        # Each broadcast table takes a whole page, and a wide round has hundreds of small ones.
        "spark.buffer.pageSize": "2m",
        # A round's shuffle files go only at a full collection, which a roomy heap seldom needs.
        "spark.cleaner.periodicGC.interval": "1min",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": " ".join(_JAVA_OPTIONS),
        "spark.driver.host": "127.0.0.1",
        "spark.driver.memory": re.sub(r"\s|i?b$", "", (memory or "4g").lower()),
        "spark.log.level": "ERROR",
        "spark.shuffle.checksum.enabled": "false",
        "spark.shuffle.compress": "false",
        "spark.sql.artifact.isolation.enabled": "false",
        "spark.sql.maxPlanStringLength": "1000",
        "spark.sql.shuffle.partitions": str(4 * (os.cpu_count() or 1)),
        "spark.sql.sources.parallelPartitionDiscovery.threshold": "1000",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
