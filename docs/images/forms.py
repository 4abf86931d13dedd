"""Draws the pictures of docs/forms.md.

python docs/images/forms.py
"""

from pathlib import Path

import spdp_cad

HERE = Path(__file__).parent
SAMPLES = HERE.parents[1] / "sample_drawings"

FORMS = {
    "path": {},
    "loop": {"shape": "loop"},
    "tree": {"shape": "tree"},
    "node": {"serve": "node"},
    "chain": {"edges": "chain"},
}
RULES = {
    "vehicle_width": "1.5m",
    "keep_out_layer": "KEEP-OUT",
    "dock_layer": "DOCKS",
    "existing_layer": "EXISTING-LANES",
}


def main():
    layout = spdp_cad.generate(10, family="merged", seed=9)
    for name, options in FORMS.items():
        spdp_cad.solve(layout, no_stations=True, **options).write(HERE / f"form-{name}.svg")
    spdp_cad.solve(SAMPLES / "factory_aisles.dxf", **RULES).write(HERE / "form-rules.svg")
    spdp_cad.solve(SAMPLES / "no_path.dxf").write(HERE / "form-no-path.svg")


if __name__ == "__main__":
    main()
