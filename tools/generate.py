"""Write schemas/ and the reference pages under docs/ from the models: `make generated`."""

from __future__ import annotations

import json
from pathlib import Path

from input_tables import input_tables_page
from json_schemas import json_schemas
from spec_reference import spec_reference_page

ROOT = Path(__file__).resolve().parents[1]
_NOTICE = "<!-- Written by `make generated`. Edit the source, not this page. -->\n"


def generated() -> dict[str, str]:
    """Each file's text, by its path in the repository."""
    schemas = {
        f"schemas/{name}.schema.json": json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
        for name, schema in json_schemas().items()
    }
    return schemas | {
        "docs/spec-reference.md": _NOTICE + spec_reference_page(),
        "docs/input-tables.md": _NOTICE + input_tables_page(),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        (ROOT / path).write_text(text, encoding="utf-8", newline="\n")
        print(f"wrote {path}")
