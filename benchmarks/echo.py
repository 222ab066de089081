"""The baseline for HTTP: bare FastAPI routes that echo their bodies."""

from typing import Any

from fastapi import FastAPI, Request, Response

app = FastAPI()


@app.post("/json")
async def echo_json(body: dict[str, Any]) -> dict[str, Any]:
    return body


@app.post("/raw")
async def echo_raw(request: Request) -> Response:
    return Response(await request.body(), media_type="application/octet-stream")
