"""What a run reads and writes, as Airflow's assets and as OpenLineage's datasets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from airflow.sdk import DAG, Asset

from thence._formats.locations import absolute, base_iri, is_local
from thence.airflow._settings import is_template

if TYPE_CHECKING:
    from airflow.providers.openlineage.extractors import OperatorLineage


def asset_of(location: str) -> Asset:
    return Asset(base_iri(absolute(location)))


def inlets(inputs: Iterable[Any], dag: DAG) -> list[Asset]:
    """The inputs that mean the same on every worker and in every run.

    Airflow allows one name for a URI, so an asset that the DAG has already is used as it is.
    """
    schedule = dag.schedule if isinstance(dag.schedule, list | tuple) else [dag.schedule]
    mentioned = [*schedule, *(outlet for task in dag.tasks for outlet in task.outlets)]
    known = {each.uri: each for each in mentioned if isinstance(each, Asset)}
    assets = []
    for each in inputs:
        if isinstance(each, Asset):
            assets.append(each)
        elif not is_template(each) and each.startswith(("/", "file:/", "s3://")):
            asset = asset_of(each)
            assets.append(known.get(asset.uri, asset))
    return assets


def of_run(store: str, record: Mapping[str, Any]) -> OperatorLineage:
    """Only OpenLineage's provider asks for this, so it is installed."""
    from airflow.providers.openlineage.extractors import OperatorLineage

    return OperatorLineage(
        inputs=[
            read_dataset(each["location"], each["triples"], each["sha256"])
            for each in record["inputs"]
            if each["change"] != "removed"
        ],
        outputs=[
            written_dataset(store, record["asserted"] + record["inferred"], record["version"])
        ],
    )


def of_query(
    store: str, record: Mapping[str, Any], output: str, saved: Mapping[str, Any]
) -> OperatorLineage:
    from airflow.providers.openlineage.extractors import OperatorLineage

    return OperatorLineage(
        inputs=[read_dataset(store, record["asserted"] + record["inferred"], record["version"])],
        outputs=[written_dataset(output, saved["rows"], saved["digest"])],
    )


def read_dataset(location: str, rows: int, version: object) -> Any:
    from openlineage.client.event_v2 import InputDataset
    from openlineage.client.facet_v2 import input_statistics_input_dataset as statistics

    counts = {"inputStatistics": statistics.InputStatisticsInputDatasetFacet(rowCount=rows)}
    return InputDataset(**_dataset(location, version), inputFacets=counts)


def written_dataset(location: str, rows: int, version: object) -> Any:
    from openlineage.client.event_v2 import OutputDataset
    from openlineage.client.facet_v2 import output_statistics_output_dataset as statistics

    counts = {"outputStatistics": statistics.OutputStatisticsOutputDatasetFacet(rowCount=rows)}
    return OutputDataset(**_dataset(location, version), outputFacets=counts)


def _dataset(location: str, version: object) -> dict[str, Any]:
    from openlineage.client.facet_v2 import dataset_version_dataset

    namespace, name = _names(location)
    facet = dataset_version_dataset.DatasetVersionDatasetFacet(datasetVersion=str(version))
    return {"namespace": namespace, "name": name, "facets": {"version": facet}}


def _names(location: str) -> tuple[str, str]:
    """By OpenLineage's conventions, so that other tools' datasets join up with these."""
    if is_local(location):
        return "file", location
    scheme, _, rest = location.partition("://")
    scheme = "postgres" if scheme == "postgresql" else scheme
    host, _, path = rest.partition("/")
    is_database = scheme in ("cassandra", "postgres")
    return f"{scheme}://{host.rpartition('@')[2]}", path.replace("/", ".") if is_database else path
