"""`make demo`: run the real DAG on the banking example, and show the tables that it wrote."""

import json
import re
import shutil
import subprocess
import sys
from os import environ
from pathlib import Path

from scripts.local_airflow import ROOT, Home
from thence._audit.summary import summary
from thence._store.store import Store

EXAMPLE = Path("examples/banking")
RESULTS = Path("build/banking")
STORE = RESULTS / "store"
LOG = Path("build/demo.log")


def java_version() -> int:
    """The major version of the Java that Spark would use, or 0."""
    java = f"{environ['JAVA_HOME']}/bin/java" if environ.get("JAVA_HOME") else "java"
    try:
        said = subprocess.run([java, "-version"], capture_output=True, text=True).stderr
    except OSError:
        return 0
    found = re.search(r'version "(\d+)', said)
    return int(found[1]) if found else 0


def run_dag(engine: str) -> bool:
    """Airflow's log goes to a file. Only the name of each task is shown, as it starts."""
    home = Home(ROOT / ".cache/demo")
    home.prepare()
    command = ("dags", "test", "banking", "--conf", json.dumps({"engine": engine}))
    home.environment["PYTHONUNBUFFERED"] = "1"
    with home.start(*command, stdout=subprocess.PIPE) as airflow, (ROOT / LOG).open("w") as log:
        for line in airflow.stdout or ():
            log.write(line)
            if started := re.search(r"starting task_id=(\w+)", line):
                print(f"  {started[1]}", flush=True)
    return airflow.returncode == 0


def show_table(query: Path) -> None:
    question = query.read_text().splitlines()[0].removeprefix("# ")
    table = RESULTS / f"{query.stem}.csv"
    print(f"\n{question}\n$ cat {table}\n{(ROOT / table).read_text().strip()}")


def main() -> None:
    java = java_version()
    engine = "spark" if java >= 17 else "duckdb"
    why = (
        f"Spark, with Java {java}"
        if engine == "spark"
        else "DuckDB: Spark needs a JDK, 17 or newer"
    )
    print(f"Running the DAG banking over {EXAMPLE} on {why}.", flush=True)
    shutil.rmtree(ROOT / RESULTS, ignore_errors=True)
    (ROOT / LOG).parent.mkdir(exist_ok=True)
    if not run_dag(engine):
        sys.exit(f"The DAG failed. Airflow's log is in {LOG}.")
    print(f"\n{summary(Store(str(ROOT / STORE)).records()[-1], str(STORE), None)}")
    for query in sorted((ROOT / EXAMPLE / "queries").glob("*.rq")):
        show_table(query)
    print(f"\nAirflow's log is in {LOG}. `make airflow` starts its UI.")


if __name__ == "__main__":
    main()
