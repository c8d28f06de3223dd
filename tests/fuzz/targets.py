"""Each of our parsers as a function of bytes, with a sound input to start from.

A target returns, or refuses with a message. Anything else that it raises is a finding.
"""

import io
import json
import zipfile
from contextlib import closing, nullcontext, suppress
from functools import cache

import numpy as np
from mcap.writer import CompressionType, Writer
from PIL import Image

from app.clinic.backup.backup_file import MAGIC, open_backup
from app.clinic.storage.archive import Archive
from app.clinic.storage.keys import ClinicKey
from app.clinic.store import Clinic
from app.errors import REFUSALS, Cancelled
from app.workflows.exchange.bundle_import import import_bundle
from app.workflows.exchange.patient_list import preview_list
from app.workflows.sheet import read_sheet
from assessment.recording.files import read_recording
from assessment.recording.importers.depth_png import read_depth_png
from assessment.recording.importers.trace_table import read_trace_or_recording
from assessment.recording.mcap import records as mcap_file
from assessment.recording.mcap.depth_codec import encode_depth
from assessment.recording.mcap.reader import read_mcap
from assessment.recording.mcap.writer import write_mcap
from assessment.recording.recording import Calibration, Origin
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.messages import MessageReader
from assessment.recording.wearable.recordings import read_file
from models import load_model
from tests.support.builders import HEADER, simulated, table_text
from tests.support.folders import FORMATS

_PARTS = b"\n~\n"  # behind a checksum, the fuzzer changes the parts and we wrap them afresh
_TOPICS = ("SKELETON", "MARKERS", "NOTES", "SERIES", "CONTENTS")


def run(name, data, folder):
    """`folder` is for the input's file."""
    (path := folder / "input").write_bytes(data)
    with suppress(*REFUSALS):
        TARGETS[name][0](path)


def _sheet(path):
    sheet = read_sheet(path, ["id"])
    for column in range(len(sheet.names)):
        sheet.numbers(column)


def _messages(path):
    reader = MessageReader(Mapping(), "ankle")
    for payload in path.read_bytes().split(_PARTS):
        reader.read(payload)


def _use(recording):
    " ".join([*recording.origin.notes, *recording.origin.faults])
    write_mcap(recording, io.BytesIO())  # which reads every image


def _recording_parts(path):
    origin, calibration, *messages, depth = (path.read_bytes().split(_PARTS) + [b""] * 8)[:8]
    header = {"format_version": "2", "task": "tug", "origin": origin.decode("latin-1")}
    header["calibration"] = calibration.decode("latin-1")
    writer = Writer(stream := io.BytesIO(), compression=CompressionType.NONE)
    writer.start()
    writer.add_metadata(mcap_file.HEADER, {**header, "crc32": mcap_file._checksum(header)})
    ids = [writer.register_channel(getattr(mcap_file, t), "", 0) for t in (*_TOPICS, "DEPTH")]
    for channel, message in zip(ids, messages, strict=False):
        writer.add_message(channel, 0, message, 0)
    writer._Writer__finalize_chunk()
    writer.add_message(ids[-1], 0, mcap_file.TIME.pack(0.0) + depth, 0)
    writer.finish()
    _use(read_mcap(lambda: nullcontext(io.BytesIO(stream.getvalue()))))


def _recording_seed():
    calibration = Calibration(floor_plane=(0.0, 1.0, 0.0, 1.0))
    header = mcap_file.encode_header(Origin("file", notes=("a",)), calibration, "tug")
    texts = [
        header["origin"],
        header["calibration"],
        json.dumps({"time_s": 0, "positions_m": [[0, 1, 2]] + [None] * 24, "tracking": [2] * 25}),
        json.dumps({"time_s": 0, "name": "go", "data": {"a": 1}}),
        json.dumps({"text": "a", "fault": True}),
    ]
    series = mcap_file.series_head("pointer", ("x",)) + np.array([0.0, 1.0]).tobytes()
    contents = json.dumps({"number": 0, "times_s": {mcap_file.DEPTH: [0.0]}, "last": True})
    depth = encode_depth(np.arange(12, dtype=np.uint16).reshape(3, 4))
    return _PARTS.join([*map(str.encode, texts), series, contents.encode(), depth])


def _model_parts(path):
    parts = path.read_bytes().split(_PARTS)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in zip(_members("model-v1.kcmodel"), parts, strict=False):
            archive.writestr(name, content)
    model = load_model(path)
    model.score(dict.fromkeys((each.name for each in model.card.inputs), 0.5))


@cache
def _members(sample):
    with zipfile.ZipFile(FORMATS / sample) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _archive(path):
    with path.open("rb") as stream, Archive(stream) as archive:
        for name in archive.names:
            archive.read(name, 10**6)


def _backup(path):
    with path.open("rb") as stream, open_backup(stream, ClinicKey(bytes(32))):
        pass


def _patient_list(path):
    with closing(Clinic(path.parent / "clinic")) as clinic:
        preview_list(clinic, path)


def _bundle_manifest(path):
    members = {**_members("bundle-v1.kcbundle"), "manifest.json": path.read_bytes()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    clinic = Clinic(path.parent / "clinic")
    with closing(clinic), suppress(Cancelled), clinic.transaction():
        import_bundle(clinic, path)
        raise Cancelled  # so that the next input meets an empty clinic too


def _table(header, rows=6):
    body = [
        [n / 50, *((3 * n * k % 7 + 1) / 4 for k in range(1, len(header)))] for n in range(rows)
    ]
    return table_text([header, *body]).encode()


def _skeleton_seed():
    poses = simulated("walk-3m").positions_m[:3].reshape(3, -1).round(2)
    rows = [[round(n / 30, 3), *pose] for n, pose in enumerate(poses)]
    return table_text([["time", *HEADER], *rows]).encode()


def _ntu_seed():
    body = "1\n72057594037931101 0 1 1 1 1 0 0.02 0.05 2\n25\n" + "0 1 3 2 1 9 5 0 0 0 0 2\n" * 25
    return f"2\n{body}{body}".encode()


def _png_seed():
    Image.fromarray(np.full((4, 5), 2000, np.uint16)).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


def _messages_seed():
    head = {"time": [n / 50 for n in range(128)], "acc_x": [0] * 128, "acc_y": [1] * 128}
    later = {"time": 3, "acc_x": 0, "acc_y": 1, "acc_z": 0}
    texts = (json.dumps(m, separators=(",", ":")) for m in ({**head, "acc_z": [0] * 128}, later))
    return _PARTS.join(map(str.encode, texts))


_WEARABLE = ["time (s)", *(f"ankle_acc_{axis} (g)" for axis in "xyz")]
TARGETS = {
    "skeleton-table": (read_recording, _skeleton_seed),
    "ntu": (read_recording, _ntu_seed),
    "trace": (read_trace_or_recording, lambda: _table(["time", "distance (cm)"])),
    "wearable": (read_file, lambda: _table(_WEARABLE, rows=12)),
    "messages": (_messages, _messages_seed),
    "sheet": (_sheet, lambda: b'id;age;fell\n"A 1";81,5;yes\nB2;70-74;no\nTotal;2;\n'),
    "patient-list": (_patient_list, lambda: b"Name,ID,DOB,Sex\nA B,1,27/03/41,f\nC,2,3 May 1950,M"),
    "bundle": (_bundle_manifest, lambda: _members("bundle-v1.kcbundle")["manifest.json"]),
    "depth-png": (read_depth_png, _png_seed),
    "recording": (
        lambda path: _use(read_recording(path)),
        (FORMATS / "recording-v2.mcap").read_bytes,
    ),
    "recording-parts": (_recording_parts, _recording_seed),
    "model": (load_model, (FORMATS / "model-v1.kcmodel").read_bytes),
    "model-parts": (_model_parts, lambda: _PARTS.join(_members("model-v1.kcmodel").values())),
    "archive": (_archive, (FORMATS / "model-v1.kcmodel").read_bytes),
    "backup": (_backup, lambda: MAGIC + b"\1\2\0\0\0{}KINECOG-SEALED\n\1" + bytes(52)),
}
