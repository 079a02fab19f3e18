"""Adds what FastAPI cannot see to the description: commands are read by hand, to stay exact."""

from functools import cache
from typing import Any, get_type_hints

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from ...application.commands import COMMANDS
from .errors import PROBLEM, Problem

_REF = "#/components/schemas/"
_PROBLEMS = {
    "400": "The body cannot be parsed.",
    "401": "No valid token.",
    "403": "The user's role or companies do not allow it.",
    "404": "There is no such thing, or it is another company's.",
    "409": "A rule stands in the way; `code` and `clause` say which.",
    "413": "The body is too large.",
    "422": "Unreadable input, or a key that was used for other content.",
    "503": "The ledger is busy or cannot be reached.",
}


def _content(media: str, schema: object) -> dict[str, Any]:
    return {"content": {media: {"schema": schema}}}


def _complete(document: dict[str, Any]) -> dict[str, Any]:
    results: list[type[BaseModel]] = list(
        dict.fromkeys(get_type_hints(kind.perform)["return"] for kind in COMMANDS.values())
    )
    refs, found = models_json_schema(
        [
            *((kind, "validation") for kind in COMMANDS.values()),
            *((kind, "serialization") for kind in (*results, Problem)),
        ],
        ref_template=_REF + "{model}",
    )
    schemas = document["components"]["schemas"] = found["$defs"] | document["components"]["schemas"]
    for unused in ("HTTPValidationError", "ValidationError"):
        del schemas[unused]

    commands = {name: refs[kind, "validation"]["$ref"] for name, kind in COMMANDS.items()}
    for name, ref in commands.items():
        schema = schemas[ref.removeprefix(_REF)]
        schema["required"] = ["command", *schema.get("required", ())]
        schema["description"] += f" Needs the {COMMANDS[name].role} role."
    any_command = {
        "oneOf": [{"$ref": ref} for ref in commands.values()],
        "discriminator": {"propertyName": "command", "mapping": commands},
    }
    post = document["paths"]["/api/commands"]["post"]
    post["requestBody"] = {"required": True} | _content("application/json", any_command)
    any_result = {"anyOf": [refs[kind, "serialization"] for kind in results]}
    post["responses"]["200"] |= _content("application/json", any_result)

    problem = _content(PROBLEM, refs[Problem, "serialization"])
    for path, operations in document["paths"].items():
        for operation in operations.values():
            for status in _PROBLEMS if path.startswith("/api/") else ["503"]:
                operation["responses"][status] = {"description": _PROBLEMS[status]} | problem
    return document


def install(app: FastAPI) -> None:
    generate = app.openapi
    app.openapi = cache(lambda: _complete(generate()))  # pyright: ignore[reportAttributeAccessIssue]
