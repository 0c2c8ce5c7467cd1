"""Writes the impedance of PyBaMM's DFN, with double layers of 0.2 F/m2, from 1 mHz to 1 kHz.

Usage: .venv/bin/python test/reference/pybamm_impedance.py
"""

import json
import os
from pathlib import Path

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import numpy as np
import pybamm

FREQUENCIES = np.logspace(-3, 3, 19)
CELLS = {"lg-m50": "Chen2020", "marquis-2019": "Marquis2019"}


def spectrum(cell, soc, temperature=298.15):
    values = pybamm.ParameterValues(CELLS[cell])
    values["Initial temperature [K]"] = values["Ambient temperature [K]"] = temperature
    # Cellwire's state of charge runs between the stoichiometry limits in its own file of the cell.
    sections = json.loads((Path(__file__).parents[2] / "diagrams" / "cells" / f"{cell}.json").read_text())["Parameterisation"]
    for side, share in [("Negative", soc), ("Positive", 1 - soc)]:
        low, high = (sections[f"{side} electrode"][f"{limit} stoichiometry"] for limit in ["Minimum", "Maximum"])
        full = values[f"Maximum concentration in {side.lower()} electrode [mol.m-3]"]
        values[f"Initial concentration in {side.lower()} electrode [mol.m-3]"] = (low + share * (high - low)) * full
        values[f"{side} electrode double-layer capacity [F.m-2]"] = 0.2

    model = pybamm.lithium_ion.DFN({"surface form": "differential"})
    meshes, methods = model.default_submesh_types, model.default_spatial_methods
    for domain in ["negative particle", "positive particle"]:
        meshes[domain], methods[domain] = pybamm.Uniform1DSubMesh, pybamm.FiniteVolume()
    points = dict.fromkeys(["x_n", "x_s", "x_p", "r_n", "r_p"], 20)
    simulation = pybamm.EISSimulation(model, values, var_pts=points, submesh_types=meshes, spatial_methods=methods)
    impedance = simulation.solve(FREQUENCIES).impedance
    rounded = lambda parts: [float(f"{part:.6g}") for part in parts]
    point = {"cell": cell, "soc": soc, "temperature": temperature}
    return point | {"real": rounded(impedance.real), "imaginary": rounded(impedance.imag)}


spectra = [spectrum("lg-m50", soc) for soc in [0.1, 0.5, 0.9]]
spectra += [spectrum("lg-m50", 0.5, 273.15), spectrum("marquis-2019", 0.5)]
lines = ",\n".join(json.dumps(each, separators=(",", ":")) for each in spectra)
Path(__file__).with_name("pybamm-impedance.json").write_text(f'{{"pybamm":"{pybamm.__version__}","spectra":[\n{lines}\n]}}\n')
