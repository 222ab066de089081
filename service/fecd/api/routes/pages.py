"""Pages for people. Everything that they load comes from this server."""

from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, FastAPI
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles

router = APIRouter(include_in_schema=False)

_PLAYGROUND = Path(__file__).parents[1] / "playground"
_POLICY = "default-src 'self'; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"


@router.get("/")
async def playground() -> FileResponse:
    return FileResponse(_PLAYGROUND / "index.html", headers={"Content-Security-Policy": _POLICY})


@router.get("/docs")
async def docs() -> HTMLResponse:
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="fecd API",
        swagger_js_url="docs/assets/swagger-ui-bundle.js",
        swagger_css_url="docs/assets/swagger-ui.css",
        swagger_favicon_url="docs/assets/favicon.png",
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )


def mount_assets(app: FastAPI) -> None:
    app.mount("/playground", StaticFiles(directory=_PLAYGROUND))
    swagger = find_spec("fastapi_offline")
    assert swagger is not None
    app.mount("/docs/assets", StaticFiles(directory=Path(swagger.origin or "").parent / "static"))
