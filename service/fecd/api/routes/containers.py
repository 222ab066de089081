"""Containers, shards and parity files."""

from dataclasses import fields
from typing import Annotated

from fastapi import Query, Response
from pydantic import Field as Spec

from fecd.api.field_types import QueryModel
from fecd.api.http.binary import TAKES_BYTES, TAKES_BYTES_OR_PAIR, binary_reply, gives_bytes
from fecd.api.http.multipart import FIELDS
from fecd.api.http.spool import RequestStorage
from fecd.api.routing import LenientUpload, LenientUploadOrPair, Upload, job_router
from fecd.container import planning, writing
from fecd.container.joining import ShardReport
from fecd.container.recovery import Report
from fecd.errors import InvalidPayloadError, InvalidRequestError
from fecd.library import containers, maintenance, parity_files, shards
from fecd.library.destinations import Room
from fecd.library.values import OnFailure
from fecd.sidecar import records
from fecd.sidecar.inspection import Inspection
from fecd.sidecar.reports import ParityReport
from fecd.storage import Blob, Joined, copy

router = job_router("Containers")

_TAR = "application/x-tar"
_MAX_RANGES_IN_HEADER = 100
_LOSS_HEADERS = {
    "Fecd-Partial": "`true` if the body is not the whole original",
    "Fecd-Lost-Bytes": "Bytes that may be wrong",
    "Fecd-Lost-Ranges": "At most 100 inclusive ranges that cover them, such as `0-99,300-399`",
}
_RECOVERY_HEADERS = {
    "Fecd-Status": "`clean`, `corrected`, or `failed` for a partial result",
    **_LOSS_HEADERS,
}
_REPAIR_HEADERS = {"Fecd-Status": "`clean` if nothing was damaged, else `corrected`"}
_SHARD_HEADERS = {
    "Fecd-Status": "`clean` if every shard arrived sound, else `corrected`",
    "Fecd-Shards-Sound": "Indexes, separated by commas",
    "Fecd-Shards-Damaged": "Indexes",
    "Fecd-Shards-Repeated": "Indexes",
    "Fecd-Shards-Missing": "Indexes",
    "Fecd-Shards-Foreign": "How many belong to other sets",
    "Fecd-Stray-Bytes": "Bytes that belong to no recognisable shard",
}
_JOIN_HEADERS = {**_SHARD_HEADERS, **_RECOVERY_HEADERS}


class ProtectQuery(QueryModel):
    overhead: Annotated[float, Spec(ge=planning.MIN_OVERHEAD, le=planning.MAX_OVERHEAD)] = (
        writing.DEFAULT_OVERHEAD
    )
    """Parity, as a percentage of the data."""
    sector: Annotated[int | None, Spec(ge=1, le=planning.MAX_SECTOR)] = None
    """Also survive the loss of any two aligned sectors of this many bytes."""


class RecoverQuery(QueryModel):
    on_failure: OnFailure = "error"
    """`partial` answers 200 with what could be saved."""


class SplitQuery(QueryModel):
    data: Annotated[int, Spec(ge=1, le=254)] = writing.DEFAULT_DATA_SHARDS
    """How many shards rebuild the data."""
    parity: Annotated[int, Spec(ge=1, le=254)] = writing.DEFAULT_PARITY_SHARDS
    """How many may be lost. There are at most 255 in all."""


def _losses(report: Report) -> dict[str, object]:
    if report.status != "failed":
        return {}
    values = "true", report.lost_bytes, report.spelled_losses(_MAX_RANGES_IN_HEADER)
    return dict(zip(_LOSS_HEADERS, values, strict=True))


def _shard_states(report: ShardReport) -> dict[str, object]:
    lists = report.sound, report.damaged, report.repeated, report.missing
    indexes = (",".join(map(str, each)) for each in lists)
    values = report.status, *indexes, report.foreign, report.stray_bytes
    return dict(zip(_SHARD_HEADERS, values, strict=True))


@router.post("/protect", **gives_bytes("The container", {}), openapi_extra=TAKES_BYTES)
def protect(query: Annotated[ProtectQuery, Query()], upload: Upload) -> Response:
    """Wrap any bytes in a self-describing container that survives noise, bursts and cuts."""
    reply = Room(upload.allocate)
    containers.protect(upload.body, overhead=query.overhead, sector=query.sector, output=reply)
    return binary_reply(reply.blob, {})


@router.post("/recover", **gives_bytes("The data", _RECOVERY_HEADERS), openapi_extra=TAKES_BYTES)
def recover(query: Annotated[RecoverQuery, Query()], upload: LenientUpload) -> Response:
    """Get the original bytes back from a container, checked against their hash."""
    reply = Room(upload.allocate)
    report = containers.recover(upload.body, on_failure=query.on_failure, output=reply)
    return binary_reply(reply.blob, {"Fecd-Status": report.status, **_losses(report)})


@router.post("/parity", **gives_bytes("The parity file", {}), openapi_extra=TAKES_BYTES)
def parity(query: Annotated[ProtectQuery, Query()], upload: Upload) -> Response:
    """Make parity to keep beside any bytes, which stay as they are."""
    reply = Room(upload.allocate)
    parity_files.parity(upload.body, overhead=query.overhead, sector=query.sector, output=reply)
    return binary_reply(reply.blob, {})


def _stored(upload: RequestStorage) -> tuple[Blob, Blob | None]:
    """A parity file and its data, or else all the files of the upload as one, whatever their names."""
    parts = {name: part for name, part in upload.parts.items() if name != FIELDS}
    if "parity" in parts and "data" in parts and records.holds_parity(parts["parity"]):
        return parts["parity"], parts["data"]
    whole = next(iter(parts.values()), upload.body)
    if len(parts) > 1:
        joined = Joined(list(parts.values()))
        copy(joined, whole := upload.allocate(joined.size))
    if any(map(records.starts_as_parity, parts.values())):
        raise InvalidRequestError(
            "a parity file goes with its data, in a form, as curl sends with "
            "-F data=@PATH -F parity=@PATH.parity.fecd"
        )
    return whole, None


@router.post("/verify", openapi_extra=TAKES_BYTES_OR_PAIR)
def verify(upload: LenientUploadOrPair) -> Report | ShardReport | ParityReport:
    """Report the damage to a container, shards, or `data` and its `parity`, and the margin left."""
    source, data = _stored(upload)
    if data is not None:  # The library's scratch files would escape the server's quota.
        return Inspection(records.ParityFile(source), data, upload.allocate, writing.quietly).report
    found = maintenance.verify(source)  # An upload has no unreadable ranges to report.
    report = ShardReport if isinstance(found, ShardReport) else Report
    return report(**{field.name: getattr(found, field.name) for field in fields(report)})


@router.post(
    "/repair",
    **gives_bytes("The container, or the data", _REPAIR_HEADERS),
    openapi_extra=TAKES_BYTES_OR_PAIR,
)
def repair(upload: LenientUploadOrPair) -> Response:
    """Make a damaged container as new, byte for byte, or restore `data` from its `parity`."""
    source, data = _stored(upload)
    reply = Room(upload.allocate)
    report = maintenance.repair(source, data=data, output=reply)
    if isinstance(report, ShardReport):
        raise InvalidPayloadError("the input holds shards; use /v1/shards/repair")
    return binary_reply(reply.blob, {"Fecd-Status": report.status})


@router.post("/shards/split", **gives_bytes("The shards", {}, _TAR), openapi_extra=TAKES_BYTES)
def split_shards(query: Annotated[SplitQuery, Query()], upload: Upload) -> Response:
    """Cut any bytes into shards that survive losses. Any `data` of the shards rebuild them."""
    reply = Room(upload.allocate)
    shards.split(upload.body, data=query.data, parity=query.parity, output=reply)
    return binary_reply(reply.blob, {}, _TAR)


@router.post("/shards/join", **gives_bytes("The data", _JOIN_HEADERS), openapi_extra=TAKES_BYTES)
def join_shards(query: Annotated[RecoverQuery, Query()], upload: LenientUpload) -> Response:
    """Rebuild the original bytes from shard files concatenated in any order."""
    reply = Room(upload.allocate)
    report = shards.join(upload.body, on_failure=query.on_failure, output=reply)
    return binary_reply(reply.blob, {**_shard_states(report), **_losses(report)})


@router.post(
    "/shards/repair",
    **gives_bytes("The shards that were damaged or missing", _SHARD_HEADERS, _TAR),
    openapi_extra=TAKES_BYTES,
)
def repair_shards(upload: LenientUpload) -> Response:
    """Write a set's damaged and missing shards again, byte for byte, as a tar archive."""
    reply = Room(upload.allocate)
    report = maintenance.repair(upload.body, output=reply)
    if not isinstance(report, ShardReport):
        raise InvalidPayloadError("the input is a container; use /v1/repair")
    return binary_reply(reply.blob, _shard_states(report), _TAR)
