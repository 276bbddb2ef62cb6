"""Smoldyn's rate for a million particles that diffuse, breed and die in a periodic square."""

import time

import smoldyn

PARTICLES, SIDE, STEP, RATE = 1_000_000, 500, 0.25, 0.1


def seconds(steps: int) -> float:
    model = smoldyn.Simulation(low=[0, 0], high=[SIDE, SIDE], boundary_type="p", seed=1)
    x = model.addSpecies("X", difc=1)
    x.addToSolution(PARTICLES)
    model.addReaction("birth", subs=[x], prds=[x, x], rate=RATE)
    model.addReaction("death", subs=[x], prds=[], rate=RATE)
    started = time.process_time()
    model.run(stop=steps * STEP, dt=STEP, display=False, overwrite=True, quit_at_end=False)
    return time.process_time() - started


# The difference leaves out the setting up.
short, long = 2, 12
print("\nparticle-steps/s", PARTICLES * (long - short) / (seconds(long) - seconds(short)), flush=True)
