"""Writes PyBaMM's curves, and its errors against measurements, for the tests of the cell models.

Usage: .venv/bin/python test/reference/pybamm_cells.py DATA_FOLDER [--measured]

The measured runs take several minutes, and are redone only with --measured.
"""

import json
import os
import sys
from pathlib import Path

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import numpy as np
import pybamm

DATA = Path(sys.argv[1])
POINTS = 60
DEFAULT_MESH = {"nx": 20, "nr": 20, "harmonic": False}
# With half cells in series at the separator, as in Cellwire.
HARMONIC_MESH = DEFAULT_MESH | {"harmonic": True}
FINE_MESH = {"nx": 80, "nr": 80, "harmonic": True}
MODELS = {"spm": pybamm.lithium_ion.SPM, "spme": pybamm.lithium_ion.SPMe, "dfn": pybamm.lithium_ion.DFN}
ANODE = "Negative electrode surface potential difference at separator interface [V]"


def nmc_pouch():
    """Full at the file's own stoichiometry limits, which is what a state of charge of 1 means in BPX."""
    path = DATA / "bpx" / "nmc_pouch_cell_BPX_v1.json"
    values = pybamm.ParameterValues.create_from_bpx(path)
    sections = json.loads(path.read_text())["Parameterisation"]
    for side, limit in [("Negative", "Maximum"), ("Positive", "Minimum")]:
        electrode = sections[f"{side} electrode"]
        full = electrode[f"{limit} stoichiometry"] * electrode["Maximum concentration [mol.m-3]"]
        values[f"Initial concentration in {side.lower()} electrode [mol.m-3]"] = full
    # At rest it is above its own upper cut-off, where PyBaMM refuses to start.
    values["Upper voltage cut-off [V]"] = 4.4
    return values


CELLS = {
    "lg-m50": lambda: pybamm.ParameterValues("Chen2020"),
    "nmc-pouch": nmc_pouch,
    "marquis-2019": lambda: pybamm.ParameterValues("Marquis2019"),
    "ecker-2015": lambda: pybamm.ParameterValues("Ecker2015"),
}


def solve(model, values, times, mesh=DEFAULT_MESH, tolerance=1e-8, **options):
    """On Cellwire's mesh: PyBaMM's own default for a particle is a polynomial, not shells."""
    meshes, methods = model.default_submesh_types, model.default_spatial_methods
    for domain in ["negative particle", "positive particle"]:
        meshes[domain], methods[domain] = pybamm.Uniform1DSubMesh, pybamm.FiniteVolume()
    solver = pybamm.IDAKLUSolver(rtol=tolerance, atol=tolerance)
    methods["macroscale"] = pybamm.FiniteVolume({"harmonic flux coefficients": mesh["harmonic"]})
    points = dict.fromkeys(["x_n", "x_s", "x_p"], mesh["nx"]) | dict.fromkeys(["r_n", "r_p"], mesh["nr"])
    grid = {"var_pts": points, "submesh_types": meshes, "spatial_methods": methods}
    return pybamm.Simulation(model, parameter_values=values, solver=solver, **grid).solve(times, **options)


def discharge(cell, model, rate, thermal="isothermal", temperature=298.15, mixing=True, mesh=DEFAULT_MESH):
    values = CELLS[cell]()
    values["Current function [A]"] = rate * values["Nominal cell capacity [A.h]"]
    values["Initial temperature [K]"] = values["Ambient temperature [K]"] = temperature
    options = {"thermal": thermal, "heat of mixing": str(mixing).lower()}
    solution = solve(MODELS[model](options), values, [0, 5400 / rate], mesh)
    end = float(solution.t[-1])
    times = np.floor(np.linspace(0, end, POINTS) * 10) / 10
    curve = lambda name, digits: [round(float(value), digits) for value in solution[name](times)]
    run = {"cell": cell, "model": model, "rate": rate, "thermal": thermal, "mixing": mixing}
    run |= {"initial": temperature, "end": round(end, 2), **mesh}
    run |= {"time": times.tolist(), "voltage": curve("Voltage [V]", 5), "anodePotential": curve(ANODE, 5)}
    if thermal != "isothermal":
        run["temperature"] = curve("Volume-averaged cell temperature [K]", 3)
    return run


def measured_error(name, model):
    """The RMS voltage error under the measured current, over the whole record."""
    path = DATA / "measured" / "about-energy" / f"NMC_25degC_{name}.csv"
    time, current, voltage = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    values = nmc_pouch()
    values["Lower voltage cut-off [V]"] = 2.0
    values["Current function [A]"] = pybamm.Interpolant(time, -current, pybamm.t)
    stops = time if name == "DriveCycle" else time[[0, 1, -1]]
    solution = solve(MODELS[model](), values, stops, tolerance=1e-6, t_interp=time)
    assert solution.t[-1] == time[-1], solution.termination
    error = solution["Voltage [V]"](time) - voltage
    return {"run": name, "model": model, "rms": round(float(np.sqrt(np.mean(error**2))), 6)}


def write(name, key, rows):
    lines = ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows)
    Path(__file__).with_name(name).write_text(f'{{"pybamm":"{pybamm.__version__}","{key}":[\n{lines}\n]}}\n')


VARIANTS = [("spm", "isothermal"), ("spme", "isothermal"), ("dfn", "isothermal"), ("dfn", "lumped")]
runs = [
    discharge(cell, model, rate, thermal)
    for cell in ["lg-m50", "nmc-pouch"]
    for model, thermal in VARIANTS
    for rate in [0.5, 1, 2]
]
runs += [
    discharge("lg-m50", "spme", 1, "lumped"),
    *(discharge("lg-m50", "dfn", rate, "lumped", mesh=FINE_MESH) for rate in [0.5, 1, 2]),
    discharge("lg-m50", "dfn", 2, "lumped", mixing=False, mesh=HARMONIC_MESH),
    discharge("nmc-pouch", "dfn", 1, temperature=273.15),
    discharge("marquis-2019", "dfn", 1, temperature=283.15),
    discharge("ecker-2015", "dfn", 1),
]
write("pybamm-discharges.json", "runs", runs)

if "--measured" in sys.argv:
    records = ["Co20", "Co2", "1C", "2C", "DriveCycle"]
    write("pybamm-measured.json", "errors", [measured_error(name, "dfn") for name in records])
