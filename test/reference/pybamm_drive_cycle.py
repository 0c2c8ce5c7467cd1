"""Writes the voltage of PyBaMM's DFN under the measured current of the NMC pouch cell's drive cycle.

Usage: .venv/bin/python test/reference/pybamm_drive_cycle.py DATA_FOLDER
"""

import json
import os
import sys
from pathlib import Path

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import numpy as np
import pybamm

DATA = Path(sys.argv[1])
EVERY = 17  # Seconds; a prime, so that it keeps step with nothing in the cycle.

bpx = DATA / "bpx" / "nmc_pouch_cell_BPX_v1.json"
values = pybamm.ParameterValues.create_from_bpx(bpx)
# Full at the file's own stoichiometry limits, which is what a state of charge of 1 means in BPX.
sections = json.loads(bpx.read_text())["Parameterisation"]
for side, limit in [("Negative", "Maximum"), ("Positive", "Minimum")]:
    electrode = sections[f"{side} electrode"]
    full = electrode[f"{limit} stoichiometry"] * electrode["Maximum concentration [mol.m-3]"]
    values[f"Initial concentration in {side.lower()} electrode [mol.m-3]"] = full
values["Lower voltage cut-off [V]"], values["Upper voltage cut-off [V]"] = 2.0, 4.4

record = DATA / "measured" / "about-energy" / "NMC_25degC_DriveCycle.csv"
time, current, _ = np.loadtxt(record, delimiter=",", skiprows=1, unpack=True)
values["Current function [A]"] = pybamm.Interpolant(time, -current, pybamm.t)

model = pybamm.lithium_ion.DFN()
meshes, methods = model.default_submesh_types, model.default_spatial_methods
for domain in ["negative particle", "positive particle"]:
    meshes[domain], methods[domain] = pybamm.Uniform1DSubMesh, pybamm.FiniteVolume()
simulation = pybamm.Simulation(
    model,
    parameter_values=values,
    solver=pybamm.IDAKLUSolver(rtol=1e-7, atol=1e-7),
    var_pts={"x_n": 20, "x_s": 20, "x_p": 20, "r_n": 20, "r_p": 20},
    submesh_types=meshes,
    spatial_methods=methods,
)
times = np.arange(0, time[-1], EVERY)
solution = simulation.solve(time, t_interp=times)
assert solution.t[-1] == time[-1], solution.termination

voltage = [round(float(value), 5) for value in solution["Voltage [V]"](times)]
result = {"pybamm": pybamm.__version__, "every": EVERY, "voltage": voltage}
Path(__file__).with_name("pybamm-drive-cycle.json").write_text(json.dumps(result, separators=(",", ":")) + "\n")
