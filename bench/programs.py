"""The programs that are timed: Sluice and its rivals, perhaps held to one kernel."""
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from measure import Command, require
from peers import JSONSCHEMA_RS

# simdjson's name for the instruction set of each of our kernels.
SIMDJSON_KERNELS = {"avx512": "icelake", "avx2": "haswell", "neon": "arm64", "portable": "fallback"}


@dataclass(frozen=True)
class Programs:
    build: Path
    kernel: str | None = None
    # The optional rivals, by name.
    peers: dict[str, Path] = field(default_factory=dict)

    def sluice(self) -> Command:
        if self.kernel is None:
            return [self.build / "sluice", "validate"]
        return ["env", f"SLUICE_KERNEL={self.kernel}", self.build / "bench" / "sluice-with-kernel", "validate"]

    def rival(self, name: str, schema: str | Path, options: tuple[str, ...]) -> Command:
        if name == "gzip":
            return ["gzip", "-dc"]
        if name == JSONSCHEMA_RS:
            return [self.peers[name], schema, *options]
        forced = ["env", f"SIMDJSON_FORCE_IMPLEMENTATION={SIMDJSON_KERNELS[self.kernel]}"] if self.kernel else []
        return [*forced, self.peers.get(name, self.build / "bench" / "sluice-baseline"), name.split()[0], schema]


def chosen_kernels(build: Path, wanted: list[str]) -> list[str]:
    command = ["env", "SLUICE_KERNEL=", str(build / "bench" / "sluice-with-kernel")]
    present = subprocess.run(command, capture_output=True, text=True, check=False).stdout.split()
    require(set(wanted) <= {"all", *present}, f"this CPU has the kernels {', '.join(present)}")
    return present if "all" in wanted else wanted
