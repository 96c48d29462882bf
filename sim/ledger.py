"""The energy ledger: what went in, where it went, and how much is unaccounted for."""

import numpy as np

from ..kernels.tables import Tables


def stored_energy(tables: Tables) -> float:
    """Kinetic, elastic and magnetic energy (J)."""
    bodies, couplings, belts, motors = tables.bodies, tables.couplings, tables.belts, tables.motors
    penetration = np.maximum(0.0, np.abs(couplings["twist"]) - couplings["gap"])
    stator = motors["stator_d"] + 1j * motors["stator_q"]
    rotor = motors["rotor_d"] + 1j * motors["rotor_q"]
    return float(
        0.5 * np.sum(bodies["inertia"] * bodies["speed"] ** 2)
        + 0.5 * np.sum(couplings["stiffness"] * penetration**2)
        + 0.5 * np.sum(belts["stiffness"] * belts["stretch"] ** 2)
        + 0.75 * np.sum(motors["stator_gain"] * np.abs(stator) ** 2)
        + 0.75 * np.sum(motors["rotor_gain"] * np.abs(rotor) ** 2)
        - 1.5 * np.sum(motors["mutual_gain"] * (stator * rotor.conj()).real)
    )


def energy_ledger(tables: Tables, stored_at_start: float) -> tuple[dict[str, float], float]:
    """The entries (J), and the share of all the energy in play that they leave unexplained."""
    supplies = {
        "electrical_input": tables.motors["supplied"].sum() + tables.drives["supplied"].sum(),
        "applied_torque_input": tables.loads["supplied"].sum(),
    }
    sinks = {
        "motor_loss": tables.motors["loss"].sum() + tables.drives["loss"].sum(),
        "belt_loss": tables.belts["loss"].sum(),
        "damping_and_mesh_loss": tables.couplings["loss"].sum(),
        "friction_work": tables.contacts["loss"].sum(),
        "load_work": tables.loads["absorbed"].sum(),
        "stored_gain": stored_energy(tables) - stored_at_start,
    }
    in_play = sum(map(abs, supplies.values())) + stored_at_start
    gap = abs(sum(supplies.values()) - sum(sinks.values()))
    entries = {name: float(value) for name, value in (supplies | sinks).items()}
    return entries, float(gap / in_play) if in_play > 0.0 else 0.0
