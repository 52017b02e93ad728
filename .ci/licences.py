"""Fails if a crate that any build may link has no licence that we can ship under Apache-2.0."""

import json
import subprocess
import sys

from license_expression import get_spdx_licensing  # type: ignore[import-untyped]

ALLOWED = {
    "0BSD",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "CDLA-Permissive-2.0",
    "ISC",
    "MIT",
    "MIT-0",
    # It binds only the crate's own files, and we change none.
    "MPL-2.0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}
SPDX = get_spdx_licensing()


def is_allowed(licence: str | None) -> bool:
    if not licence:
        return False
    # Older manifests write OR as a slash.
    expression = SPDX.parse(licence.replace("/", " OR "))
    truth = {each: SPDX.TRUE if str(each) in ALLOWED else SPDX.FALSE for each in expression.symbols}
    return bool(expression.subs(truth, simplify=True) == SPDX.TRUE)


def main() -> int:
    if any(map(is_allowed, ["GPL-3.0-only", "MIT AND GPL-3.0-only", None])):
        raise RuntimeError("the check lets anything through")
    command = ["cargo", "metadata", "--locked", "--all-features", "--format-version", "1"]
    crates = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["packages"]
    refused = [crate for crate in crates if not is_allowed(crate["license"])]
    for crate in refused:
        print(f"{crate['name']} {crate['version']}: {crate['license']}")
    print(f"{len(crates) - len(refused)} of {len(crates)} crates have an allowed licence")
    return len(refused) > 0


if __name__ == "__main__":
    sys.exit(main())
