"""Writes pybamm-ageing.json: what PyBaMM gives for ageing over CC-CV cycles, for blends and for hysteresis.

    PYBAMM_DISABLE_TELEMETRY=true .venv/bin/python test/reference/pybamm_ageing.py [CASE...]
"""

import json
import os
import sys
from pathlib import Path

import numpy as np
import pybamm

HERE = Path(__file__).parent
DATA = Path(os.environ.get("CELLWIRE_DATA", HERE / "../../../shared/data"))
TARGET = HERE / "pybamm-ageing.json"
MODELS = {"spm": pybamm.lithium_ion.SPM, "spme": pybamm.lithium_ion.SPMe, "dfn": pybamm.lithium_ion.DFN}
MESH = {"x_n": 20, "x_s": 20, "x_p": 20, "r_n": 20, "r_p": 20}
MESH.update({f"r_{side}_{phase}": 20 for side in "np" for phase in ("prim", "sec")})

CYCLE = ("Discharge at 1C until 2.5 V", "Rest for 10 minutes", "Charge at 1C until 4.2 V", "Hold at 4.2 V until C/20")

SEI = {
    "reaction-limited": "reaction limited",
    "solvent-diffusion-limited": "solvent-diffusion limited",
    "reaction-diffusion": "ec reaction limited",
    "interstitial-diffusion-limited": "interstitial-diffusion limited",
    "electron-migration-limited": "electron-migration limited",
}
STRESS = {"negativeLoss": "stress-driven", "positiveLoss": "stress-driven", "particle": {"type": "finite-volume", "params": {"stress": True}}}
AGEING = [
    *[("spme", {"sei": law}) for law in SEI],
    *[("spme", {"plating": law}) for law in ("reversible", "irreversible")],
    ("spme", {"sei": "solvent-diffusion-limited", "plating": "partially-reversible"}),
    ("spme", STRESS),
    ("spme", {"sei": "reaction-diffusion", "negativeLoss": "reaction-driven"}),
    *[(model, {"sei": "reaction-limited"}) for model in ("spm", "dfn")],
    *[(model, {"plating": "irreversible"}) for model in ("spm", "dfn")],
    ("dfn", {"sei": "solvent-diffusion-limited", "plating": "partially-reversible", **STRESS}),
]


def solve(model, values, experiment):
    """On Cellwire's mesh: equal shells, and half cells in series where two regions meet."""
    meshes, methods = model.default_submesh_types, model.default_spatial_methods
    for domain in [name for name in meshes if name.endswith("particle")]:
        meshes[domain], methods[domain] = pybamm.Uniform1DSubMesh, pybamm.FiniteVolume()
    methods["macroscale"] = pybamm.FiniteVolume({"harmonic flux coefficients": True})
    grid = {"var_pts": MESH, "submesh_types": meshes, "spatial_methods": methods}
    solver = pybamm.IDAKLUSolver(rtol=1e-6, atol=1e-8)
    return pybamm.Simulation(model, parameter_values=values, experiment=experiment, solver=solver, **grid).solve(calc_esoh=False)


def options_for(model, params):
    options = {"SEI": SEI.get(params.get("sei"), "none")}
    if "plating" in params:
        options["lithium plating"] = params["plating"].replace("-", " ")
        # By default PyBaMM's single-particle models give the intercalation the overpotential of the whole current.
        if model != "dfn":
            options["surface form"] = "algebraic"
    if "negativeLoss" in params:
        options["loss of active material"] = (params["negativeLoss"], params.get("positiveLoss", "none"))
    if params.get("negativeLoss") == "stress-driven":
        options["particle mechanics"] = "swelling only"
    return options


def age(model, params):
    values = pybamm.ParameterValues("Chen2020")
    okane = pybamm.ParameterValues("OKane2022")
    values.update({key: okane[key] for key in okane.keys() if key not in values.keys()})
    values["Negative electrode reaction-driven LAM factor [m3.mol-1]"] = 1e-4
    options = options_for(model, params)
    kept = (3, 10 if model == "dfn" and "particle" in params else 100)
    solution = solve(MODELS[model](options), values, pybamm.Experiment([CYCLE] * max(kept), period="1 hour"))
    ends = {}
    for number in kept:
        last = lambda name: float(solution.cycles[number - 1].last_state[name].entries.flat[-1])
        sides = ("negative", "positive")
        in_material = sum(last(f"Loss of lithium due to loss of active material in {side} electrode [mol]") for side in sides)
        in_films = last("Loss of capacity to negative SEI [A.h]") + last("Loss of capacity to negative lithium plating [A.h]")
        ends[number] = {"time": last("Time [s]"), "capacityLost": 3600 * in_films + pybamm.constants.F.value * in_material}
    return {"model": model, "params": params, "options": options, "after": ends}


def with_decay(bpx):
    """The published hysteresis file, with its branches where version 1 of the standard keeps them, and a memory."""
    extra = bpx["Parameterisation"].pop("User-defined")
    negative = bpx["Parameterisation"]["Negative electrode"]
    negative.update({f"OCP ({way}) [V]": extra[f"Negative electrode {way} OCP [V]"] for way in ("lithiation", "delithiation")})
    negative["OCP hysteresis decay constant"] = 20


def trace(model, file, ocp=None):
    bpx = json.loads((DATA / "bpx" / file).read_text())
    if ocp == "one-state hysteresis":
        with_decay(bpx)
    values = pybamm.ParameterValues.create_from_bpx_obj(bpx)
    values["Initial hysteresis state in negative electrode"] = 0
    phases = []
    # Full is where the file's limits put it, which PyBaMM's reader would move to the voltage cut-off.
    for side, limit in (("Negative", "Maximum"), ("Positive", "Minimum")):
        electrode = bpx["Parameterisation"][f"{side} electrode"]
        blend = electrode.get("Particle")
        materials = dict(zip(("Primary: ", "Secondary: "), blend.values())) if blend else {"": electrode}
        phases.append(str(len(materials)))
        for prefix, material in materials.items():
            full = material[f"{limit} stoichiometry"] * material["Maximum concentration [mol.m-3]"]
            values[f"{prefix}Initial concentration in {side.lower()} electrode [mol.m-3]"] = full
    options = {"particle phases": tuple(phases), "open-circuit potential": (ocp or "single", "single")}
    steps = ["Discharge at 1C for 50 minutes", "Rest for 10 minutes", "Charge at 2C for 10 minutes"]
    times = np.arange(30, 4200, 60)
    voltage = solve(MODELS[model](options), values, pybamm.Experiment(steps, period="10 seconds"))["Voltage [V]"](times)
    return {"model": model, "file": file, "ocp": ocp, "steps": steps, "times": times.tolist(), "voltage": voltage.round(6).tolist()}


BLEND, BRANCHES = "nmc_pouch_cell_BPX_blended_electrode.json", "nmc_pouch_cell_BPX_user-defined_hysteresis.json"
CASES = {
    **{f"{model} blend": (trace, model, BLEND) for model in MODELS},
    "dfn two branches": (trace, "dfn", BRANCHES, "current sigmoid"),
    "dfn one state": (trace, "dfn", BRANCHES, "one-state hysteresis"),
    **{" ".join([model, *(law for law in params.values() if isinstance(law, str))]): (age, model, params) for model, params in AGEING},
}

if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        run, *arguments = CASES[name]
        result = run(*arguments)
        cases = json.loads(TARGET.read_text())["cases"] if TARGET.exists() else {}
        TARGET.write_text(json.dumps({"pybamm": pybamm.__version__, "cycle": CYCLE, "cases": {**cases, name: result}}) + "\n")
        print(name, result.get("after", ""), flush=True)
