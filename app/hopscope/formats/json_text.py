"""Results as strict JSON text."""

import json


def json_text(value: object) -> str:
    return json.dumps(value, indent=1, allow_nan=False)
