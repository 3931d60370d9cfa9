"""`make bench`, or `make bench ARGS="model web"` for some groups."""

import sys
import tempfile
from pathlib import Path

from benchmarks import (
    cycle,
    doubts,
    indicators,
    lasting_links,
    model,
    reading,
    replay,
    report,
    scale,
    startup,
    survstat,
    web,
)

GROUPS = {
    "model": model.measure,
    "cycle": cycle.measure,
    "connections": cycle.measure_connections,
    "workers": cycle.measure_workers,
    "scale": scale.measure,
    "reading": reading.measure,
    "survstat": survstat.measure,
    "doubts": doubts.measure,
    "indicators": indicators.measure,
    "replay": replay.measure,
    "report": report.measure,
    "startup": startup.measure,
    "web": web.measure,
    "links": lasting_links.measure,
}

if unknown := set(sys.argv[1:]) - GROUPS.keys():
    sys.exit(f"no group {', '.join(unknown)}; there are {', '.join(GROUPS)}")
for name in sys.argv[1:] or GROUPS:
    print(f"\n{name}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        GROUPS[name](Path(folder))
