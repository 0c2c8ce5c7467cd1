"""Has Cellwire save changed cells, checks each with the reference BPX parser, and writes PyBaMM's discharge of one.

Usage: npm run build; .venv/bin/python test/reference/pybamm_saved_cell.py [DATA_FOLDER]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import bpx
import numpy as np
import pybamm

HERE = Path(__file__).parent
CHANGES = {
    "cell.negative.diffusivity": 1.2e-14,
    "cell.negative.particleRadius": "7 um",
    "cell.negative.activeFraction": 0.72,
    "cell.positive.rateConstant": 2e-5,
    "cell.positive.diffusivity": "6e-15 * sqrt(0.2 + x^2)",
    "cell.electrolyte.conductivity.scale": 0.7,
    "cell.electrolyte.thermodynamicFactor.scale": 1.5,
    "cell.contactResistance": "4 mOhm",
}
SAVE = """
import { formatCell } from './dist/index.js';
const [cell, set] = process.argv.slice(1);
console.log(await formatCell({ blocks: {} }, { cell, set: JSON.parse(set) }));
"""


def save(cell, changes, folder):
    command = ["node", "--input-type=module", "-e", SAVE, str(cell), json.dumps(changes)]
    path = Path(folder) / "saved.json"
    path.write_bytes(subprocess.check_output(command, cwd=HERE.parent.parent))
    bpx.parse_bpx_file(path)
    print(f"{Path(cell).name}: the saved file passes bpx {bpx.__version__}")
    return path


def discharge(path, times):
    values = pybamm.ParameterValues.create_from_bpx(path)
    # Full at the file's own stoichiometry limits, which is what a state of charge of 1 means in BPX.
    sections = json.loads(path.read_text())["Parameterisation"]
    for side, limit in [("Negative", "Maximum"), ("Positive", "Minimum")]:
        electrode = sections[f"{side} electrode"]
        full = electrode[f"{limit} stoichiometry"] * electrode["Maximum concentration [mol.m-3]"]
        values[f"Initial concentration in {side.lower()} electrode [mol.m-3]"] = full
    model = pybamm.lithium_ion.DFN({"contact resistance": "true"})
    mesh = {"x_n": 40, "x_s": 20, "x_p": 40, "r_n": 30, "r_p": 30}
    solver = pybamm.IDAKLUSolver(rtol=1e-6, atol=1e-6)
    solution = pybamm.Simulation(model, parameter_values=values, var_pts=mesh, solver=solver).solve([0, times[-1]], t_interp=times)
    return np.round(solution["Voltage [V]"](times), 6).tolist()


with tempfile.TemporaryDirectory() as folder:
    others = sorted((Path(sys.argv[1]).resolve() / "bpx").glob("*.json")) if len(sys.argv) > 1 else []
    for cell in ["ecker-2015", "marquis-2019", *others]:
        save(cell, {"cell.negative.diffusivity.scale": 2, "cell.heatTransferCoefficient": 12}, folder)
    times = np.arange(60.0, 2701.0, 60.0)
    voltage = discharge(save("lg-m50", CHANGES, folder), times)
fixture = {"pybamm": pybamm.__version__, "set": CHANGES, "time": times.tolist(), "voltage": voltage}
(HERE / "pybamm-saved-cell.json").write_text(json.dumps(fixture) + "\n")
