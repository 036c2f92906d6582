"""What turns the chapters into a website, notebooks and a PDF. Never installed."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "_build" / "html"
PNG_DPI = 300  # A figure is then 1,560 pixels wide, which is sharp on a slide.

# If nbformat's jsonschema finds this, it spends seconds on grammars that we never use.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
