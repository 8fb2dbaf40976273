"""The batched FL and PL kernel against liquepy, and the cost of a band. Needs the ``bench`` extra."""

import liquepy
import numpy as np

from benchmarks.common import median_s, scratch
from daq.assessment.analysis import evaluate
from daq.assessment.bands import Uncertainty
from daq.assessment.options import Options
from estimators.liquefaction import triggering
from estimators.profile import stack
from firmware_sim.machine import logs

PROFILES = 2000


def main() -> None:
    with scratch():
        profiles = [evaluate(logs.load("reclaimed-sand", seed)).profile for seed in range(50)]
        batch, water = stack(profiles * (PROFILES // 50)), np.linspace(0.5, 2.5, PROFILES)
        ours = median_s(lambda: triggering.assess(batch, water), 50) / PROFILES

        depth = np.arange(1, 41) * 0.25
        tip_kpa = 400 * profiles[0].n  # only its cost matters: liquepy takes a CPT, by Boulanger and Idriss
        cpt = liquepy.field.CPT(depth, tip_kpa, 0.01 * tip_kpa, np.zeros(40), 1.2, 0.8)
        peer = median_s(lambda: liquepy.trigger.run_bi2014(cpt, pga=0.2, m_w=7.5, gwl=1.2), 50)
        print(f"40 slices: ours {ours * 1e6:.2f} µs each, liquepy {peer * 1e3:.2f} ms, ratio {peer / ours:.0f}")

        for amax, standard in ((200, "aij2019"), (350, "aij2019"), (200, "jra2017"), (350, "jra2017")):
            result, seeds = (
                evaluate(logs.load("reclaimed-sand"), Options(amax_gal=amax, standard=standard)),
                iter(range(1000)),
            )
            cost = median_s(lambda result=result, seeds=seeds: Uncertainty(result, seed=next(seeds)).band, 50)
            print(
                f"2,000 trials at {amax} gal, {standard}, random numbers included: "
                f"{cost * 1e3:.1f} ms, {cost / peer:.1f} liquepy runs"
            )


if __name__ == "__main__":
    main()
