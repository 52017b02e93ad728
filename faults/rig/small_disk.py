"""A tmpfs that can really be filled, in a mount namespace that ends with the scenario."""

import errno
import shutil
import subprocess
from pathlib import Path

from rig.trial import Broken, Trial, end


class SmallDisk:
    """Mounted over `folder` with a copy of its files, for commands that are run under `wrapper`."""

    def __init__(self, trial: Trial, folder: Path, megabytes: int) -> None:
        script = f'mount -t tmpfs -o size={megabytes}m small "$0" && echo mounted && exec cat'
        command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, str(folder)]
        holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        trial.cleanup.callback(end, holder)
        if not holder.stdout or not holder.stdout.readline():
            raise Broken("cannot mount a tmpfs: this user may not make a user and mount namespace")
        self.wrapper = ["nsenter", f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        self.outside, self.inside = folder, Path(f"/proc/{holder.pid}/root{folder}")
        shutil.copytree(self.outside, self.inside, dirs_exist_ok=True)

    def fill(self) -> None:
        with (self.inside / "filler").open("ab", buffering=0) as filler:
            try:
                while True:
                    filler.write(bytes(1 << 20))
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise

    def free(self) -> None:
        (self.inside / "filler").unlink()

    def copy_out(self) -> None:
        # File by file: removing the folder itself would unmount it.
        for stale in self.outside.iterdir():
            stale.unlink()
        shutil.copytree(self.inside, self.outside, dirs_exist_ok=True)
