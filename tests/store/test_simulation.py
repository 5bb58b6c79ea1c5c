"""Two writers, overlapping tries, clean-up, late and failed requests, and power cuts, by a seed.

The code that starts, commits, sweeps and expires runs is the real one. The stages before the commit
are stood in for by a few files, which keeps a schedule to some hundredths of a second.
`THENCE_SCHEDULES=1000` runs the long form.
"""

import io
import json
import os
from contextlib import nullcontext, suppress
from datetime import UTC, datetime, timedelta
from itertools import count
from random import Random
from types import SimpleNamespace
from uuid import UUID

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import thence
from tests.store.simulated import SimulatedFolder, World
from thence._stages import commit as committing
from thence._stages.options import Options
from thence._stages.run import Run, last_record
from thence._store.manifest import DataFile
from thence._store.store import PLANS, Store
from thence.airflow._steps import Step, give_up

SCHEDULES = int(os.environ.get("THENCE_SCHEDULES", "60"))
STORE = SimulatedFolder.location
FINDINGS = {"classifier": {}, "unused": [], "unsatisfiable": [], "clashes": []}


def parquet(rows):
    pq.write_table(pa.table({"s": range(rows)}), content := io.BytesIO())
    return content.getvalue()


CONTENTS = [parquet(rows) for rows in range(1, 5)]


class Schedule:
    def __init__(self, seed, patch):
        self.random = random = Random(seed)
        self.world = World(random)
        self.keep = random.choice([None, 1, 2])
        self.options = Options(keep_versions=self.keep)
        self.written, self.reported, self.keys = {}, [], count()
        self.log = {}

        ticks, start = count(), datetime(2030, 1, 1, tzinfo=UTC)
        clock = SimpleNamespace(perf_counter=lambda: 0, gmtime=list, strftime=lambda *_: "run")
        patch.setattr("thence._store.store.open_folder", lambda _: SimulatedFolder(self.world))
        patch.setattr("thence._stages.run.time", clock)
        # Python 3.11 has one lock for all runs, and an actor may lose its turn while it holds it.
        patch.setattr(Run.base, "lock", nullcontext(), raising=False)
        patch.setattr(committing, "_prepare", self.compact)
        for module in ("_stages.run", "_store.store"):
            patch.setattr(f"thence.{module}.uuid4", lambda: UUID(int=random.getrandbits(128)))
        for module in ("_stages.run", "_stages.commit", "_store.record"):
            patch.setattr(
                f"thence.{module}.now", lambda: (start + timedelta(0, next(ticks))).isoformat()
            )

    def new_file(self, run):
        path, content = (
            f"{run.new_path('facts', keep=True)}/0.parquet",
            self.random.choice(CONTENTS),
        )
        self.written[path] = content
        with run.folder.create(path) as file:
            file.write(content)
        return DataFile(path, len(content))

    def reason(self, run, *, may_be_idle):
        with run.working("ingest"):
            if may_be_idle and run.base.version and self.random.random() < 0.15:
                run.record["mode"] = "unchanged"
            else:
                run.record["mode"], run.manifest.findings = "incremental", FINDINGS
                run.manifest.files["facts"].append(self.new_file(run))
                run.manifest.plan = run.store.put_document(PLANS, b"[%d]" % run.base.version)
                self.new_file(run)  # That of a failed try.
            run.save()

    def compact(self, run):
        if self.random.random() < 0.5:
            run.manifest.files["facts"][-2:] = [self.new_file(run)]

    def command(self, *, may_be_idle=True):
        """As `thence reason` does."""
        run = Run.start(STORE, [], self.options, by={})
        try:
            self.reason(run, may_be_idle=may_be_idle)
            self.reported.append(committing.commit(run))
        except Exception:
            with suppress(OSError):
                run.discard()
            raise

    def dag_run(self):
        """A task that is taken for dead lives on beside its next try, and beside `clean_up`."""
        key = f"dag{next(self.keys)}"
        self.reason(Run.start(STORE, [], self.options, by={}, key=key), may_be_idle=True)
        for _ in range(self.random.randint(1, 3)):
            self.spawn(lambda: self.commit_task(key))
        if self.random.random() < 0.7:
            self.spawn(lambda: self.clean_up_task(key))

    def commit_task(self, key):
        Step("commit", STORE, key).perform()
        self.reported.append(last_record(STORE, key))

    def clean_up_task(self, key):
        for _ in range(self.random.randrange(100)):
            SimulatedFolder(self.world).read("a while")
        give_up(STORE, key)

    def spawn(self, *jobs):
        def actor():
            for job in jobs:
                with suppress(thence.ThenceError, OSError):
                    job()

        self.world.spawn(actor)

    def play(self):
        world, random = self.world, self.random
        for _ in range(random.randrange(2)):
            self.command()
        for _ in range(2):
            world.switching = random.choice([0.02, 0.1, 0.5])
            world.failing = random.choice([0, 0.002, 0.01])
            world.cut_at = world.operations + random.randint(1, 900)
            for key in range(next(self.keys))[-2:]:  # After a power cut, Airflow tries again.
                self.spawn(lambda key=key: self.commit_task(f"dag{key}"))
            for _ in range(2):
                self.spawn(*random.choices([self.command, self.dag_run], k=2))
            world.run()
            for error in world.errors:
                raise error
            self.check()
        while world.late:
            world.deliver()
        self.check()
        version = Store(STORE, create=True).version
        self.command(may_be_idle=False)
        assert self.reported[-1]["version"] == version + 1
        self.check()

    def check(self):
        """The log is read here as any Delta reader would, and then Thence is asked."""
        late, self.world.late = self.world.late, []
        files = self.world.files
        commits = [files[path] for path in sorted(files) if path.startswith("_delta_log/")]
        live, runs = set(), []
        for version, content in enumerate(commits):
            assert self.log.setdefault(version, content) == content
            actions = [json.loads(line) for line in content.splitlines()]
            runs.append(actions[0]["commitInfo"].get("thence.run"))
            live |= {action["add"]["path"] for action in actions if "add" in action}
            live -= {action["remove"]["path"] for action in actions if "remove" in action}
            if version >= len(commits) - (self.keep or len(commits)):
                assert [path for path in live if files.get(path) != self.written[path]] == []
        self.log = {v: content for v, content in self.log.items() if self.is_durable(v)}
        if commits:
            report = thence.verify(STORE)
            assert report["problems"] == []
            history = {record["run"]: record for record in thence.history(STORE)}
            assert {run for run in history if history[run]["status"] == "committed"} == {*runs[1:]}
        for record in self.reported:
            assert f"_thence/chain/{record['head']}.json" in files
            assert record["status"] != "committed" or runs[record["version"]] == record["run"]
        if self.reported:
            assert thence.verify(STORE, head=self.random.choice(self.reported)["head"])["ok"]
        self.world.late = late

    def is_durable(self, version):
        return f"_delta_log/{version:020}.json" not in self.world.unsynced


@pytest.mark.parametrize("seed", range(SCHEDULES))
def test_every_committed_version_stays_whole_and_the_next_run_succeeds(seed, monkeypatch):
    Schedule(seed, monkeypatch).play()


def test_a_run_with_no_change_reads_little_of_a_long_log(monkeypatch):
    schedule = Schedule(0, monkeypatch)
    schedule.options = Options(keep_days=1)
    for _ in range(64):
        schedule.command(may_be_idle=False)
    read, paths = SimulatedFolder.read, set()
    monkeypatch.setattr(SimulatedFolder, "read", lambda f, path: paths.add(path) or read(f, path))
    run = Run.start(STORE, [], schedule.options, by={})
    run.record["mode"] = "unchanged"
    assert committing.commit(run)["version"] == 64
    assert len([path for path in paths if path.startswith("_delta_log")]) < 12
