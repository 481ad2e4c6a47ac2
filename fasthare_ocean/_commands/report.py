"""What a subcommand found, for people and as JSON."""

from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np

from fasthare_ocean._commands.arguments import suffix
from fasthare_ocean.formats._read import ConstrainedFile, ModelFile
from fasthare_ocean.formats.saved.write import SAMPLE_WRITERS, replacing


@dataclass
class Report:
    """Lines of text, and the same facts as plain JSON types."""

    lines: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    details: list[str] = field(default_factory=list)  # How the reduction went. They come last.

    @property
    def text(self) -> str:
        return "\n".join([*self.lines, *self.details])

    def add(self, name: str, value: str) -> None:
        self.lines.append(f"{name:<13}{value}")

    def add_reduction(self, path: str, model: ModelFile | ConstrainedFile, stats: dict) -> None:
        """How the file was read, and what was removed."""
        self.figures |= {"file": path, "format": model.format, "description": model.description}
        vartype = model.bqm.vartype if isinstance(model, ModelFile) else dimod.INTEGER
        self.figures |= {"vartype": vartype.name} | stats
        self.lines.append(f"{path}: {model.description}")
        if isinstance(model, ConstrainedFile):
            size, rows = len(model.cqm.variables), len(model.cqm.constraints)
            self.figures |= {"model_variables": size, "constraints": rows}
            self.add("model", f"{size:,} variables and {rows:,} constraints, which as a BQM are:")
        for name in ("variables", "couplers"):
            before, after = stats[name], stats[f"reduced_{name}"]
            if before is None:
                continue
            share = f" ({_percent(before - after, before)} removed)" if after < before else ""
            self.add(name, f"{before:,} -> {after:,}{share}")
        if stats.get("infeasible"):
            self.add("result", "infeasible: no state keeps every constraint")
        elif isinstance(model, ConstrainedFile) and stats["exact"]:
            self.add("result", "solved" if stats["solved"] else "no state is proved optimal")
        else:
            self.add_exactness(stats["exact"], stats["variables"], stats["reduced_variables"])
        for side in ("lower", "upper"):
            bound = stats[f"{side}_bound"]
            self.add(f"{side} bound", "none was computed" if bound is None else f"{bound:.15g}")
        used = [f"{rule} {count:,}" for rule, count in stats["removed"].items() if count]
        stopped = ", stopped by the time limit" if stats["timed_out"] else ""
        self.details = [
            "",
            f"reducing     {stats['seconds']:.3f} s{stopped}",
            f"bias growth  {stats['bias_growth']:.3g}x",
            f"removed by   {', '.join(used) or 'no rule'}",
        ]

    def add_exactness(self, is_exact: bool, before: int, after: int) -> None:
        """What the smaller model is worth."""
        self.figures["exact"] = is_exact
        if not is_exact:
            verdict = "not exact: fitted around the best state known, so lower ones may be lost"
        elif not after:
            verdict = "solved: nothing is left to sample"
        elif after < before:
            verdict = "exact: the smaller model has the same minimum"
        else:
            verdict = "the model did not shrink"
        self.add("result", verdict)

    def add_gap(self) -> None:
        """How far above the minimum the best energy can be."""
        energy, bound = self.figures["energy"], self.figures["lower_bound"]
        if bound is None or not self.figures.get("feasible", True):
            self.figures["gap"] = None
            return
        # The two are summed in different orders, so they may differ by a rounding.
        gap = self.figures["gap"] = 0.0 if self.figures["optimal"] else max(energy - bound, 0.0)
        self.add("gap", f"{gap:.15g}" + (" (no state is lower by more)" if gap else ""))

    def add_energy(self, energy: float, is_optimal: bool, is_cut: bool = False) -> None:
        self.figures |= {"energy": energy, "optimal": is_optimal}
        proof = " (optimal: the reduction solved the model)" if is_optimal else ""
        self.add("best energy", f"{energy:.15g}{proof}")
        if is_cut:
            self.figures["cut"] = 0.0 - energy
            self.add("best cut", f"{0.0 - energy:.15g}")

    def add_objective(self, model: ConstrainedFile, is_feasible: bool) -> None:
        """The best energy in the file's own sense."""
        energy = self.figures["energy"]
        objective = 0.0 - energy if model.is_maximised else energy
        self.figures |= {"objective": objective, "feasible": is_feasible}
        self.add("objective", f"{objective:.15g}")
        self.add("feasible", "yes" if is_feasible else "no")

    def add_samples(
        self, sampleset: dimod.SampleSet, is_optimal: bool, is_cut: bool = False
    ) -> None:
        """The number of samples and the best one."""
        record = sampleset.record
        is_feasible = sampleset.data_vectors.get("is_feasible", np.ones(len(record), bool))
        best = int(np.lexsort((record.energy, ~is_feasible))[0])
        self.figures["num_reads"] = int(record.num_occurrences.sum())
        self.add("reads", f"{self.figures['num_reads']:,}")
        self.add_energy(float(record.energy[best]), is_optimal, is_cut)
        pairs = zip(sampleset.variables, record.sample[best].tolist(), strict=True)
        self.figures["best_sample"] = list(pairs)

    def add_child_energy(self, sampleset: dimod.SampleSet, source: str) -> None:
        """The best energy before polishing."""
        energy = self.figures["child_energy"] = float(sampleset.record.child_energy.min())
        self.add("unpolished", f"{energy:.15g} (the best of {source})")

    def write_samples(self, sampleset: dimod.SampleSet, path: str) -> None:
        with replacing(path) as file:
            SAMPLE_WRITERS[suffix(path)](sampleset, file)
        self.add("wrote", path)


def _percent(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all."""
    return f"{1000 * part // whole / 10:.1f}%"
