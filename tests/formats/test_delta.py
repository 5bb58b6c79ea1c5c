"""Delta tables as other engines write them, and on S3."""

import json
import struct
import zlib

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import thence
from thence._formats.reading import read_triples

ROWS = [(f"<urn:s{n}>", "<urn:p>", f"<urn:o{n}>") for n in range(3)]


def table_of(folder, stored_names, protocol, configuration, added):
    """A table of one file, written by hand since delta-rs writes neither feature."""
    (folder / "_delta_log").mkdir(parents=True)
    pq.write_table(pa.table(list(zip(*ROWS, strict=True)), stored_names), folder / "0.parquet")
    fields = [{"name": name, "type": "string", "nullable": True, "metadata": {}} for name in "spo"]
    for number, (field, stored) in enumerate(zip(fields, stored_names, strict=True), 1):
        if stored != field["name"]:
            mapping = {"id": number, "physicalName": stored}
            field["metadata"] = {f"delta.columnMapping.{k}": v for k, v in mapping.items()}
    metadata = {
        "id": "table",
        "format": {"provider": "parquet", "options": {}},
        "schemaString": json.dumps({"type": "struct", "fields": fields}),
        "partitionColumns": [],
        "configuration": configuration,
    }
    file = {"path": "0.parquet", "size": (folder / "0.parquet").stat().st_size, "dataChange": True}
    file |= {"partitionValues": {}, "modificationTime": 0, "stats": '{"numRecords": 3}', **added}
    actions = [{"protocol": protocol}, {"metaData": metadata}, {"add": file}]
    (folder / f"_delta_log/{0:020}.json").write_text("\n".join(map(json.dumps, actions)))
    return str(folder)


def test_columns_that_were_renamed(tmp_path):
    table = table_of(
        tmp_path / "a.delta",
        ["col-1", "col-2", "col-3"],
        {"minReaderVersion": 2, "minWriterVersion": 5},
        {"delta.columnMapping.mode": "name", "delta.columnMapping.maxColumnId": "3"},
        {},
    )
    assert sorted(read_triples(table)) == ROWS


def test_a_row_that_a_deletion_vector_hides(tmp_path):
    # Delta's magic number, and one Roaring bitmap whose one container has the value 1.
    bitmap = struct.pack("<IQI IIHHIH", 1681511377, 1, 0, 12346, 1, 0, 0, 16, 1)
    framed = struct.pack(">BI", 1, len(bitmap)) + bitmap + struct.pack(">I", zlib.crc32(bitmap))
    file = tmp_path / "a.delta" / "deleted.bin"
    vector = {"storageType": "p", "pathOrInlineDv": file.as_uri(), "offset": 1, "cardinality": 1}
    features = dict.fromkeys(("readerFeatures", "writerFeatures"), ("deletionVectors",))
    table = table_of(
        file.parent,
        list("spo"),
        {"minReaderVersion": 3, "minWriterVersion": 7, **features},
        {"delta.enableDeletionVectors": "true"},
        {"deletionVector": {**vector, "sizeInBytes": len(bitmap)}},
    )
    file.write_bytes(framed)
    assert sorted(read_triples(table)) == [ROWS[0], ROWS[2]]


@pytest.mark.slow
def test_a_table_on_s3_is_written_and_read_with_the_s3_settings(s3_bucket, tmp_path):
    (tmp_path / "in.nt").write_text("".join(" ".join(row) + " .\n" for row in ROWS))
    table = f"{s3_bucket.url}/triples.delta"
    thence.reason(tmp_path / "in.nt", output=table)
    assert thence.reason(table).record["asserted"] == len(ROWS)
