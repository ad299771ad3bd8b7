"""A dimod program on the simulated card. Run it with PYTHONPATH="$(npx sbm bindings python)"."""

import dimod

from sbm_sim import SbmSampler

# Split the numbers into two groups of equal sum: the energy is the square of the difference.
numbers = [4, 5, 6, 7, 8]
model = sum(number * dimod.Spin(number) for number in numbers) ** 2

sampler = SbmSampler()  # in place of dimod.SimulatedAnnealingSampler()
samples = sampler.sample(model, num_reads=20, seed=1)

groups = sorted([number for number in numbers if samples.first.sample[number] == side] for side in (-1, 1))
print(f"{groups[0]} and {groups[1]}, energy {samples.first.energy:g}")
print(f"projected latency: {samples.info['latency']['total_ms']:.3f} ms")
