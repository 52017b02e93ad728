"""`keys rotate`, killed part of the way through and run again."""

import signal
import time

from rig.database import Database, Row
from rig.node import Node
from rig.trial import Broken, Trial, end, wait_for


class Rotation:
    def __init__(self, trial: Trial, node: Node) -> None:
        self.trial, self.node = trial, node
        columns = sorted(node.database.columns())
        self.sealed = [(table, column) for table, column in columns if column.startswith("sealed_")]
        self.old = beginnings(node.database, self.sealed)

    def kill_midway(self) -> int:
        """Gives how many values it had not yet reached."""
        # The load never rewrites a piece of a file, so a change to one is the rotation's.
        watched = [("file_pieces", "sealed_bytes")]
        pieces = beginnings(self.node.database, watched)
        process = self.node.spawn("keys", "rotate")
        self.trial.cleanup.callback(end, process)

        def has_begun() -> bool:
            # It stands still while we look, or a small store would be done by then.
            process.send_signal(signal.SIGCONT)
            time.sleep(0.02)
            process.send_signal(signal.SIGSTOP)
            if process.poll() is not None:
                raise Broken(f"`keys rotate` exited {process.returncode} before it could be killed")
            return not pieces <= beginnings(self.node.database, watched)

        wait_for("the rotation to begin", has_begun, pause=0)
        end(process)
        left = pieces & beginnings(self.node.database, watched)
        self.trial.require(left, "too little", "the rotation was killed too late")
        return len(self.left())

    def resume(self) -> None:
        self.node.command("keys", "rotate")
        places = sorted({place for place, _ in self.left()})
        self.trial.require(not places, "rotation", f"{places} still hold values under the old key")

    def left(self) -> set[Row]:
        return self.old & beginnings(self.node.database, self.sealed)


def beginnings(database: Database, columns: list[tuple[str, str]]) -> set[Row]:
    """The start of each encrypted value. It holds a random nonce, and so changes with each encryption."""
    queries = (
        f"SELECT '{table}.{column}', substr({column}, 1, 24) FROM {table} WHERE length({column}) > 0"
        for table, column in columns
    )
    return set(database.rows(" UNION ALL ".join(queries)))
