"""SbmSampler and the file readers against the real dimod: `python dimod_checks.py CLASS`."""

import json
import os
import pickle
import random
import subprocess
import sys
import unittest
import warnings

import dimod
import dimod.testing
from dimod.serialization import coo

import sbm_sim
from sbm_sim import SbmSampler

LABELS = [1, "1", ("a", 2), frozenset([3]), "", "é \n", -7, 2.5, 0, (("b",),)]


def random_model(vartype, labels, seed, density=0.6):
    rng = random.Random(seed)
    linear = {v: rng.randint(-9, 9) / 2 for v in labels}
    pairs = [(u, v) for i, u in enumerate(labels) for v in labels[:i] if rng.random() < density]
    return dimod.BQM(linear, {pair: rng.randint(-9, 9) / 2 for pair in pairs}, 2.5, vartype)


def least_energy(bqm):
    return dimod.ExactSolver().sample(bqm).first.energy


class Conformance(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(SbmSampler())


dimod.testing.load_sampler_bqm_tests(SbmSampler())(Conformance)


class Answers(unittest.TestCase):
    sampler = SbmSampler()

    def test_ground_states_with_any_labels(self):
        for vartype in ("SPIN", "BINARY"):
            for seed, density in enumerate([0, 0.03, 0.3, 0.6, 1, 1]):
                with self.subTest(vartype=vartype, density=density):
                    bqm = random_model(vartype, LABELS, seed, density)
                    samples = self.sampler.sample(bqm, num_reads=30, seed=seed)
                    dimod.testing.assert_sampleset_energies(samples, bqm)
                    self.assertEqual((len(samples), samples.first.energy), (30, least_energy(bqm)))

    def test_a_model_beyond_the_default_card_with_a_planted_state(self):
        rng = random.Random(1)
        planted = [rng.choice((-1, 1)) for _ in range(2100)]
        J = {(i, j): -planted[i] * planted[j] for i in range(2100) for j in rng.sample(range(2100), 4) if i < j}
        for vartype in ("SPIN", "BINARY"):
            bqm = dimod.BQM({i: -s for i, s in enumerate(planted)}, J, 0, "SPIN").change_vartype(vartype, False)
            samples = self.sampler.sample(bqm, num_reads=1, steps=100, seed=0)
            self.assertEqual((samples.first.energy, samples.info["design"]["spins"]), (-2100 - len(J), 2112))

    def test_latency_is_the_devices(self):
        Q = {(0, 0): -1, (0, 1): 2, (1, 1): -1.5}
        with SbmSampler(set={"clockMHz": 100}) as sampler, sbm_sim.Device(engine="fast", set={"clockMHz": 100}) as card:
            samples = sampler.sample_qubo(Q, num_reads=3, steps=70, seed=5)
            result = card.solve(sbm_sim.qubo(Q), runs=3, steps=70, seed=5)
        self.assertEqual(samples.record.energy.tolist(), [run.value for run in result.runs])
        info = dimod.SampleSet.from_serializable(json.loads(json.dumps(samples.to_serializable()))).info
        self.assertEqual(info["latency"]["total_ms"], result.latency.total_ms)
        self.assertEqual(info["cycles"]["total"], result.cycles.total)

    def test_calls_differ_unless_seeded(self):
        bqm = random_model("SPIN", LABELS, 0)
        first, second = (self.sampler.sample(bqm, steps=2) for _ in range(2))
        seed = first.info["parameters"]["seed"]
        self.assertNotEqual(seed, second.info["parameters"]["seed"])
        with pickle.loads(pickle.dumps(self.sampler)) as copy:
            self.assertEqual(copy.sample(bqm, steps=2, seed=seed), first)

    def test_composites_views_and_models_without_biases(self):
        bqm = random_model("SPIN", LABELS, 3)
        self.assertEqual(self.sampler.sample(bqm.binary, num_reads=30, seed=0).first.energy, least_energy(bqm))
        self.assertEqual(len(dimod.TruncateComposite(self.sampler, 2).sample(bqm, num_reads=5)), 2)
        self.assertEqual(self.sampler.sample(dimod.BQM(dict.fromkeys(LABELS, 0), {}, 4, "BINARY")).first.energy, 4)
        self.assertEqual(self.sampler.sample(dimod.BQM({}, {}, 4, "SPIN")).first.energy, 4)

    def test_bad_input_leaves_the_sampler_usable(self):
        bqm = random_model("SPIN", LABELS, 0)
        with self.assertRaisesRegex(sbm_sim.InputError, "BinaryQuadraticModel"):
            self.sampler.sample(dimod.Integer("i"))
        with self.assertRaisesRegex(sbm_sim.InputError, "runs"):
            self.sampler.sample(bqm, num_reads=0)
        with self.assertRaises(ZeroDivisionError):
            self.sampler.sample(bqm, on_progress=lambda *_: 1 / 0)
        with self.assertWarns(dimod.exceptions.SamplerUnknownArgWarning):
            self.assertEqual(len(self.sampler.sample(bqm, num_reads=2, chain_strength=3)), 2)
        for fixed in (SbmSampler(set={"spins": 4}), SbmSampler({"spins": 4})):
            with fixed, self.assertRaisesRegex(sbm_sim.InputError, "10.* 4"):
                fixed.sample(bqm)


class Files(unittest.TestCase):
    def assert_solved(self, name, text, bqm):
        with open(name, "w") as file:
            file.write(text)
        words = ["node", os.environ["SBM_COMMAND"], "solve", name, "--engine", "fast", "--runs", "30", "--json"]
        result = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
        self.assertEqual((result["problem"]["size"], result["best"]["value"]), (len(bqm), least_energy(bqm)))

    def test_json(self):
        for vartype in ("SPIN", "BINARY"):
            bqm = random_model(vartype, ["a", 7, ("b", 2), "c d", 0, 3], 1)
            self.assert_solved("model.json", json.dumps(bqm.to_serializable()), bqm)

    def test_coo(self):
        for vartype in ("SPIN", "BINARY"):
            bqm = random_model(vartype, range(7), 2)
            # The format has no place for it.
            bqm.offset = 0
            self.assert_solved("model.coo", coo.dumps(bqm, vartype_header=True), bqm)


if __name__ == "__main__":
    warnings.simplefilter("error", ResourceWarning)
    unittest.main(testRunner=unittest.TextTestRunner(sys.stdout))
