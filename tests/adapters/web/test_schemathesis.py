"""Generated requests, valid and not. YAKKAN_FUZZ_EXAMPLES makes the run longer."""

import os

import schemathesis
from hypothesis import given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
# A generated id would stop nearly every command at "not found".
REAL = {"customer": "C", "supply_point": "P", "contract": "K", "company": "ota"}
EXAMPLES = int(os.environ.get("YAKKAN_FUZZ_EXAMPLES", "6"))


def test_no_request_causes_a_server_error_or_an_undescribed_answer(app, api):
    headers = {"Authorization": api("admin").headers["authorization"]}
    schema, statuses = schemathesis.openapi.from_asgi("/openapi.json", app), set()
    for operation in (found.ok() for found in schema.get_all_operations()):
        for mode in GenerationMode if operation.path != "/healthz" else [GenerationMode.POSITIVE]:

            @settings(max_examples=EXAMPLES * (5 if operation.method == "post" else 1))
            @given(operation.as_strategy(generation_mode=mode))
            def attempt(case):
                if isinstance(case.body, dict):
                    case.body |= {name: REAL[name] for name in REAL.keys() & case.body.keys()}
                answer = case.call(headers=headers)
                statuses.add(answer.status_code)
                case.validate_response(answer, checks=CHECKS)

            attempt()
    assert {200, 404, 422} <= statuses
