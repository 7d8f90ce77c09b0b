"""Saving a counterexample, with the command that finds it again."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from explorer.auction import amounts
from explorer.reports import campaign_results
from explorer.reports.market_files import market_toml
from explorer.runtime import files, processes
from explorer.runtime.errors import ExplorerError, log
from explorer.verify.campaigns.report import Counterexample
from explorer.verify.campaigns.verification import MAX_STATES


@dataclass(frozen=True)
class Replay:
    """The options of a campaign that a replay must repeat."""

    cells: bool
    exhaustive: bool
    trust_code: bool
    max_states: int

    def save(self, claim: str, example: Counterexample, folder: str) -> dict[str, str | None]:
        """Return the counterexample's file, and the command that replays it."""
        text = market_toml(example.market, {"claim": claim} | campaign_results.of_fault(example))
        file = market_file_name(folder, claim.rpartition(":")[2], text)
        try:
            files.write(file, text)
        except ExplorerError as error:
            log.warning("The counterexample is not saved: %s.", error)
            return {"file": None, "replay": None}
        command = ["explorer", "verify", file, "--claim", claim, *self._flags(claim, example)]
        return {"file": file, "replay": processes.command_line(command)}

    def _flags(self, claim: str, example: Counterexample) -> list[str]:
        flags = []
        if self.cells and claim in ("theorem-4", "lemma-1"):
            flags.append("--cells")
        if self.exhaustive:
            flags.append("--exhaustive")
        if self.trust_code:
            flags.append("--trust-code")
        if example.rule != "ed":
            flags += ["--rule", example.rule]
        flags += auction_flags(example.step, example.auction)
        if example.needs_start:
            flags += ["--start", ",".join(map(amounts.text, example.start))]
        if self.max_states != MAX_STATES:
            flags += ["--max-states", str(self.max_states)]
        return flags


def market_file_name(folder: str, title: str, text: str) -> str:
    """Where to save a market's TOML. The name holds a digest, so no other market is replaced."""
    stem = re.sub(r"[^\w-]", "_", title)
    digest = hashlib.sha256(text.encode()).hexdigest()[:6]
    return str(Path(folder, f"{stem}-{digest}.toml"))


def auction_flags(step: str, auction: str) -> list[str]:
    """--step and --auction, where they are not the defaults of verify."""
    flags = [] if step == "unit" else ["--step", step]
    return flags if auction == "ascending" else [*flags, "--auction", auction]
