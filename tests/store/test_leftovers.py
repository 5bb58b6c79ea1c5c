"""What a Spark job leaves behind, or leaves undone, does not pass for its result."""

import shutil
from pathlib import Path

import pytest

import thence
from tests.stores import Workspace
from thence._engines.duckdb import DuckDB
from thence._stages.options import Options
from thence._stages.run import Run


def test_the_copy_of_a_task_that_lost_its_race_is_not_committed(tmp_path, monkeypatch):
    write = DuckDB.write

    def write_twice(engine, query, folder):
        write(engine, query, folder)
        files = list(Path(folder).glob("*.parquet"))
        (attempt := Path(folder, "_temporary/0/attempt_1")).mkdir(parents=True)
        for file in files:
            shutil.copy(file, attempt)

    monkeypatch.setattr(DuckDB, "write", write_twice)
    workspace = Workspace(tmp_path)
    workspace.put("in.ttl", ":Cat rdfs:subClassOf :Pet . :tom a :Cat .")
    record = workspace.reason()
    assert (record["asserted"], record["inferred"], len(workspace.triples)) == (2, 1, 3)


@pytest.mark.slow
def test_a_job_that_exits_0_without_doing_its_step_fails_its_task(tmp_path, monkeypatch):
    from thence.airflow._environment import Environment
    from thence.airflow._spark import SparkTask
    from thence.airflow._steps import Step

    idler = tmp_path / "spark-submit"
    idler.write_text("#!/bin/sh\nexit 0\n")
    idler.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setenv("AIRFLOW_CONN_IDLE", '{"conn_type": "spark", "host": "local"}')
    (data := tmp_path / "in.nt").write_text("<urn:a> <urn:p> <urn:b> .\n")
    store = str(tmp_path / "kb")
    Run.start(store, [str(data)], Options(engine="spark"), by={}, key="key")
    task = SparkTask(Environment(), "idle", {}, "step.py", memory=None, python=None)
    with pytest.raises(thence.ServiceError, match="never did the step ingest"):
        task.perform(Step("ingest", store, "key"))
