"""Steps as tasks do them: each from the store alone, and perhaps twice."""

import pytest

import thence
from thence._stages.options import Options
from thence._stages.run import Run, last_record
from thence._store.store import DATA, STAGING, Store
from thence.airflow._converting import convert_stored_rules
from thence.airflow._sessions import OnDemand
from thence.airflow._steps import Step, give_up, record_failure
from thence.errors import InputError, LimitError, ServiceError

STEPS = ["ingest", "classify", "retract", "plan", "round_1", "more_rounds", "check", "commit"]


@pytest.fixture
def store(inputs, tmp_path):
    location = str(tmp_path / "kb")
    Run.start(location, [str(inputs)], Options(classifier="never"), by={}, key="key")
    return location


def perform(store, *names):
    for name in names:
        Step(name, store, "key").perform()


def test_every_step_can_be_done_again_even_after_the_commit(store):
    for name in STEPS:
        perform(store, name, name)
    record = last_record(store, "key")
    perform(store, *STEPS)
    give_up(store, "key")

    assert Store(store).records() == [record]
    assert (record["status"], record["version"]) == ("committed", 1)
    assert len(thence.graph(store)) == record["added"]


def test_steps_that_only_name_views_do_not_reach_for_spark(tmp_path):
    inputs, store = tmp_path / "in.nt", str(tmp_path / "kb")
    inputs.write_text("<urn:a> <urn:p> <urn:b> .\n")
    Run.start(store, [str(inputs)], Options(), by={}, key="key")
    perform(store, *STEPS[:-2])
    for name in ("check", "commit"):
        Step(name, store, "key").perform(OnDemand(lambda: pytest.fail("Spark was started")))
    assert Store(store).version == 1


def test_a_run_whose_rounds_were_passed_over_cannot_commit(store):
    perform(store, *STEPS[:5])
    for name in ("check", "commit"):
        with pytest.raises(LimitError, match="converged"):
            perform(store, name)
    assert Store(store).version == 0


def test_giving_up_keeps_the_cause_and_frees_the_space(store):
    perform(store, "ingest")
    record_failure(store, "key", ServiceError("the driver was lost"))
    give_up(store, "key")

    record = last_record(store, "key")
    assert (record["status"], record["error"]) == ("failed", "the driver was lost")
    assert Store(store).folder.names(STAGING) == Store(store).folder.names(DATA) == []
    with pytest.raises(InputError, match="clear the task ingest"):
        perform(store, "classify")


def test_giving_up_on_a_run_that_never_began_makes_no_store(tmp_path):
    give_up(str(tmp_path / "kb"), "key")
    assert not (tmp_path / "kb").exists()


@pytest.mark.slow
def test_converted_rules_are_written_only_when_they_change(inputs, tmp_path):
    store, output = str(tmp_path / "kb"), tmp_path / "rules.ttl"

    def is_written():
        thence.reason(inputs, store, classifier="never")
        return convert_stored_rules(store, to="spin", output=str(output))

    assert is_written()
    (inputs / "more.nt").write_text("<urn:a> <urn:p> <urn:b> .\n")
    assert not is_written()
    output.unlink()
    assert is_written()
    (inputs / "more.swrl").write_text("<urn:p>(?x, ?y) -> <urn:reversed>(?y, ?x)\n")
    assert is_written()
    assert "?y <urn:reversed>" in output.read_text()


def test_rules_that_the_inputs_have_as_spin_already_are_not_doubled(tmp_path):
    rules, once, twice = (tmp_path / name for name in ("rules.swrl", "once.ttl", "twice.ttl"))
    rules.write_text("<urn:A>(?x) -> <urn:B>(?x)")
    thence.convert(rules, to="spin", output=once)
    thence.reason(once, tmp_path / "kb", classifier="never")
    convert_stored_rules(str(tmp_path / "kb"), to="spin", output=str(twice))
    assert twice.read_text().count("CONSTRUCT") == 1
