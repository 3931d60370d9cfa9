import jsonschema
import pytest
from openapi_spec_validator import validate

from advisor.model.profile import PROFILE_FIELDS
from tests.invented import PLANT, WINTER

QUESTIONS = [
    {"employees": 100, "incidence": 500, "target_productivity": "90%"},
    {"employees": 1200, "region": "Dresden", "min_occupancy": 1, "target_productivity": 2},
    {"preset": "everyday", "employees": 100, "region": "Dresden"},
    {"preset": "everyday", "department": PLANT, "incidence": WINTER},
    {"preset": "onsite", "department": PLANT, "region": "Kiel"},
    {"employees": "many", "incidence": 5},
    {"employees": 5, "region": "Kiel"},
    {"employees": "9" * 9000},
]


def closed(schema):
    """So that a key which the description lacks is an error."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    return ({"additionalProperties": False} if "required" in schema else {}) | {
        key: closed(value) for key, value in schema.items()
    }


def test_the_description_is_valid_and_real_replies_keep_to_it(winter):
    spec = winter.get("/openapi.json").json()
    validate(spec)
    statuses = []
    for path, query in [("/healthz", {}), *(("/api/plan", question) for question in QUESTIONS)]:
        reply, described = winter.get(path, params=query), spec["paths"][path]["get"]["responses"]
        name = described.get(str(reply.status_code), described["default"])["content"]["application/json"]["schema"][
            "$ref"
        ]
        jsonschema.validate(reply.json(), closed(spec["components"]["schemas"][name.rpartition("/")[2]]))
        statuses.append(reply.status_code)
    assert statuses == [200] * 6 + [400, 400, 413]


def test_its_parameters_are_the_fields_with_their_ranges(winter):
    parameters = {
        parameter["name"]: parameter["schema"]
        for parameter in winter.get("/openapi.json").json()["paths"]["/api/plan"]["get"]["parameters"]
    }
    assert parameters.keys() > PROFILE_FIELDS.keys()
    for name, allowed in PROFILE_FIELDS.items():
        if allowed.bounds:
            jsonschema.validate(int(allowed.bounds[1]), parameters[name])
            with pytest.raises(jsonschema.ValidationError):
                jsonschema.validate(allowed.bounds[1] + 1, parameters[name])
            assert (
                name
                in winter.get("/api/plan", params={"employees": 5, "incidence": 5, name: allowed.bounds[1] + 1}).json()[
                    "fields"
                ]
            )
