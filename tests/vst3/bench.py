"""Times the same line through Mordant's VST3 and through Nekobi, in turns, and prints a Markdown table."""

import os
import statistics
import sys
import time

import numpy as np

from analysis import level_db
from daw import RATE, Track, busy_line

NEKOBI = os.environ.get("NEKOBI_VST", "/usr/lib/vst/Nekobi-vst.so")
SECONDS = 20
ROUNDS = 21
BLOCK = 512
SMALL_BLOCK = 32
OPEN303 = 0.0
HARDWARE = 1.0


def loaded(track: Track) -> Track:
    """`track`, holding the line and warmed up by playing it once."""
    if level_db(track.play(SECONDS, busy_line(SECONDS))) < -50:
        sys.exit("a plugin was silent, so its time would mean nothing")
    return track


def automated(track: Track) -> Track:
    """`track`, with cutoff and resonance moving on every block."""
    seconds = np.arange(SECONDS * RATE) / RATE
    for name, centre, rate_hz in [("Cutoff", 0.4, 0.31), ("Resonance", 0.7, 0.17)]:
        curve = centre + 0.25 * np.sin(2 * np.pi * rate_hz * seconds)
        track.plugin.set_automation(track.index(name), curve.astype(np.float32))
    return track


def cost_ns(track: Track) -> float:
    """This thread's CPU time for each sample of one render, the host's own share included."""
    start = time.thread_time_ns()
    track.engine.render(SECONDS)
    return (time.thread_time_ns() - start) / (SECONDS * RATE)


def net_cost(costs: dict[str, float], name: str) -> float:
    """The cost of the case `name` in one round, less that of its plugin with no notes."""
    return costs[name] - costs["Nekobi, no notes" if name == "Nekobi" else "Mordant, no notes"]


def mordant(path: str, model: float = OPEN303, block: int = BLOCK) -> Track:
    """Mordant's default patch in `model`, on the SIMD `path` or, lacking that, on the best."""
    os.environ["MORDANT_SIMD"] = path
    return Track(block=block).set({"Model": model})


def print_automation_in_small_blocks() -> None:
    """What moving knobs cost against still ones, in pairs."""
    still = loaded(mordant("best", block=SMALL_BLOCK))
    moving = loaded(automated(mordant("best", block=SMALL_BLOCK)))
    ratio = statistics.median(cost_ns(moving) / cost_ns(still) for _ in range(ROUNDS))
    print(
        f"\nIn blocks of {SMALL_BLOCK}, automation costs {ratio:.2f} times still knobs. The target is 1.15."
    )


def main() -> None:
    if not os.path.exists(NEKOBI):
        sys.exit(f"Nekobi is not at {NEKOBI}. Install DPF-Plugins, or set NEKOBI_VST to its path.")
    # Each case has the most that it should cost, as a ratio to Nekobi.
    cases = {
        "Nekobi": (loaded(Track(NEKOBI)), ""),
        "open303, best path": (loaded(mordant("best")), "1.4"),
        "open303, AVX2": (loaded(mordant("avx2")), "1.7"),
        "open303, SSE2": (loaded(mordant("sse2")), "3.0"),
        "hardware, best path": (loaded(mordant("best", HARDWARE)), "2.1"),
        "open303, best path, automated": (loaded(automated(mordant("best"))), ""),
    }
    idle = {"Nekobi, no notes": Track(NEKOBI), "Mordant, no notes": mordant("best")}
    for track in idle.values():
        track.play(SECONDS)
    tracks = {name: track for name, (track, _) in cases.items()} | idle
    rounds = [{name: cost_ns(track) for name, track in tracks.items()} for _ in range(ROUNDS)]

    print("\n| VST3 in DawDreamer | CPU ns a sample | Ratio to Nekobi | Less idle costs | Target |")
    print("|---|---:|---:|---:|---:|")
    for name in tracks:
        cost = statistics.median(costs[name] for costs in rounds)
        ratio = statistics.median(costs[name] / costs["Nekobi"] for costs in rounds)
        if name in cases:
            net = statistics.median(net_cost(costs, name) / net_cost(costs, "Nekobi") for costs in rounds)
            print(f"| {name} | {cost:.1f} | {ratio:.2f} | {net:.2f} | {cases[name][1]} |")
        else:
            print(f"| {name} | {cost:.1f} | {ratio:.2f} | | |")
    print_automation_in_small_blocks()


if __name__ == "__main__":
    main()
