"""Results as strict JSON text."""

import json


def json_text(value: object) -> str:
    """Write a value as indented JSON. NaN and infinity are refused."""
    return json.dumps(value, indent=1, allow_nan=False)
