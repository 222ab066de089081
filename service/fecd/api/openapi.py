"""The OpenAPI document."""

import re
from collections.abc import Sequence
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute
from pydantic import TypeAdapter
from pydantic.json_schema import models_json_schema

from fecd.api.problems import Problem
from fecd.api.routing import JobRouter
from fecd.descriptions.families import FAMILIES
from fecd.descriptions.model import REFERENCE

INTRODUCTION = """\
Encode and decode with error-correcting codes. Open a route below and press **Execute** to run it.
The routes that take JSON come with an example. Try these first:

1. **/v1/encode** turns the bits 1011 into the Hamming codeword 1011010.
2. **/v1/decode** takes that word with one bit wrong, and gives 1011 back.
3. **/v1/codes** finds other codes: search for "qr", "modbus" or "ccsds". Any "example" in its
   reply can be the "code" of a request.
4. **/v1/protect** wraps a file so that it survives damage, and **/v1/recover** gets it back.

If the server wants an API key, give it under **Authorize**.
"""

_COMPONENT = "#/components/schemas/{model}"
_SENT_WHOLE = "Report", "ShardReport", "ParityReport", "FileReport"


def _reference(name: str) -> dict[str, str]:
    return {"$ref": _COMPONENT.format(model=name)}


def _code_schemas() -> dict[str, Any]:
    models = [(model, "validation") for model in FAMILIES.values()]
    _, schemas = models_json_schema(models, ref_template=_COMPONENT)  # type: ignore[arg-type]
    references = {family: _reference(model.__name__) for family, model in FAMILIES.items()}
    mapping = {family: reference["$ref"] for family, reference in references.items()}
    name = {"type": "string", "examples": ["rs-255-223"]}
    return {
        **schemas["$defs"],
        "Description": {
            "description": "A code, by its family and that family's fields.",
            "oneOf": [_reference(name) for name in sorted({m.__name__ for m in FAMILIES.values()})],
            "discriminator": {"propertyName": "family", "mapping": mapping},
        },
        "Code": {
            "description": "A shorthand, a preset's name, or a description.",
            "oneOf": [name, _reference("Description")],
        },
    }


def _with_references(node: Any) -> Any:
    if isinstance(node, list):
        return [_with_references(item) for item in node]
    if not isinstance(node, dict):
        return node
    if REFERENCE in node:
        return _reference(node[REFERENCE])
    return {key: _with_references(value) for key, value in node.items()}


def _summarize(operation: dict[str, Any]) -> None:
    """The first sentence of a handler's docstring is its summary, and the rest its description."""
    if "description" not in operation:
        return
    first, *rest = re.split(r"\.(?:\s+|$)", operation.pop("description"), maxsplit=1)
    operation["summary"] = " ".join(first.replace("`", "").split())  # a summary is plain text
    if any(rest):
        operation["description"] = rest[0]


def operation_id(route: APIRoute) -> str:
    return route.name


def document(app: FastAPI, routers: Sequence[APIRouter]) -> dict[str, Any]:
    """The document of an application that includes these routers. It is made once."""
    if app.openapi_schema is None:
        declared = APIRouter(
            dependencies=app.router.dependencies, generate_unique_id_function=operation_id
        )
        for router in routers:
            if isinstance(router, JobRouter):
                declared.include_router(router.declared)
        routes = [*declared.routes, *app.routes]
        found = get_openapi(
            title=app.title, version=app.version, description=app.description, routes=routes
        )
        schemas = found["components"]["schemas"] | _code_schemas()
        schemas["Problem"] = TypeAdapter(Problem).json_schema()
        # The core's own types can neither name a component nor say that their defaults are sent.
        schemas["Candidate"]["properties"]["code"] = _reference("Description")
        for name in _SENT_WHOLE:
            schemas[name]["required"] = list(schemas[name]["properties"])
        found["components"]["schemas"] = dict(sorted(schemas.items()))
        schemes = found["components"].setdefault("securitySchemes", {})
        key = "fecd_key" if "key" in schemes else "key"
        schemes[key] = {"type": "http", "scheme": "bearer"}
        for path, operations in found["paths"].items():
            for operation in operations.values():
                _summarize(operation)
                if path.startswith("/v1"):
                    # The key is needed only if the server has keys, and beside what a host needs.
                    hosts = operation.get("security", [{}])
                    operation["security"] = [*hosts, *(one | {key: []} for one in hosts)]
        app.openapi_schema = _with_references(found)
    # Older releases of FastAPI note the prefix here, once a request has shown it.
    return app.openapi_schema | {"servers": app.servers} if app.servers else app.openapi_schema
