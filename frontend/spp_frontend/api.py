"""The REST API, as pages and callbacks reach it. Paths are relative to /api/v1."""

from typing import Any
from urllib.parse import urlencode

import httpx
from flask import current_app


class ApiError(Exception):
    """A refusal, in words for the user. One that a callback lets through shows as a toast."""

    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.status = status


def get(path: str, **query: Any) -> Any:
    return _call("GET", path, params=_given(query))


def post(path: str, body: Any = None) -> Any:
    return _call("POST", path, json=body)


def patch(path: str, body: Any, **query: Any) -> Any:
    return _call("PATCH", path, json=body, params=_given(query))


def delete(path: str, **query: Any) -> Any:
    return _call("DELETE", path, params=_given(query))


def url(path: str, **query: Any) -> str:
    """The address at which the browser finds an API route: for images and downloads."""
    return href(f"/api/v1{path}", **query)


def href(path: str, **query: Any) -> str:
    """The address of a page, also behind a proxy that serves the app under a prefix."""
    search = urlencode(_given(query))
    return current_app.config["SPP_PREFIX"] + path + (f"?{search}" if search else "")


def _given(query: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in query.items() if value is not None}


def _call(method: str, path: str, **options: Any) -> Any:
    client: httpx.Client = current_app.config["SPP_API"]
    try:
        response = client.request(method, path, **options)
    except httpx.HTTPError as error:
        raise ApiError(503, "The server did not answer. Try again in a moment.") from error
    if response.is_error:
        raise ApiError(response.status_code, _detail(response))
    return response.json() if response.content else None


def _detail(response: httpx.Response) -> str:
    try:
        return str(response.json()["detail"])
    except (ValueError, KeyError, TypeError):
        return f"The server answered with status {response.status_code}."
