#!/usr/bin/env python3
"""Write the JSON Schemas and the reference pages from the descriptions of the fields.

Run it after changing any field. With --check it only says which files are out of date.
"""

import argparse
import json
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from chipsynthd.formats.bank.fields import (  # noqa: E402
    BANK,
    COMMON_FIELDS,
    KIT,
    SHARED_KNOB_FIELDS,
    preset_shape,
)
from chipsynthd.formats.config.fields import CONFIG, SHARED_ENGINE_FIELDS  # noqa: E402
from chipsynthd.formats.state.fields import STATE  # noqa: E402
from chipsynthd.model.engines import ENGINES  # noqa: E402
from chipsynthd.model.fields import FieldSet, OneOf  # noqa: E402
from scripts.json_schema import json_schema  # noqa: E402
from scripts.reference_page import markdown_reference  # noqa: E402

HEAD = """\
<!-- Written by scripts/generate_reference.py. Change the fields' descriptions, not this page. -->
# {title} reference

This page lists every key that a {what} can have, with its values and what it does.
{guide} shows how they fit together, with examples.

"""
BANKS, KEEPING = "[Banks and config](banks.md)", "[Keeping sounds and sets](keeping.md)"


def generate() -> dict[str, str]:
    presets = {engine: preset_shape(engine) for engine in ENGINES}
    common = FieldSet(
        *COMMON_FIELDS,
        name="Every preset",
        doc="A preset for any engine can have these keys. The sections below list the keys that"
        " each engine adds.",
    )
    by_prefix = {f"{engine}/": OneOf(record, KIT) for engine, record in presets.items()}
    roots = [BANK, common, KIT, *presets.values()]
    bank_page = markdown_reference(roots, (*COMMON_FIELDS, *SHARED_KNOB_FIELDS))
    config_page = markdown_reference([CONFIG], (*SHARED_ENGINE_FIELDS, *SHARED_KNOB_FIELDS))
    return {
        "schemas/bank.schema.json": json.dumps(json_schema(BANK, by_prefix), indent=1) + "\n",
        "schemas/config.schema.json": json.dumps(json_schema(CONFIG), indent=1) + "\n",
        "docs/bank-reference.md": HEAD.format(title="Bank", what="bank", guide=BANKS) + bank_page,
        "docs/config-reference.md": HEAD.format(title="Config", what="config", guide=BANKS)
        + config_page,
        "schemas/scene.schema.json": json.dumps(json_schema(STATE), indent=1) + "\n",
        "docs/scene-reference.md": HEAD.format(title="Scene", what="scene file", guide=KEEPING)
        + markdown_reference([STATE]),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if out of date")
    check = parser.parse_args().check
    stale = []
    for name, text in generate().items():
        path = ROOT / name
        if not path.exists() or path.read_text("utf-8") != text:
            stale.append(name)
            if not check:
                path.parent.mkdir(exist_ok=True)
                path.write_text(text, "utf-8", newline="\n")
    if check and stale:
        print(f"out of date: {', '.join(stale)}; run scripts/generate_reference.py")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
