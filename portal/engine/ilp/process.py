"""The ILP's own process. It reads pickles from standard input and answers on standard output."""

import os
import pickle
import sys
import threading
import traceback
from typing import BinaryIO

from portal.engine.findings import Finding, Worked
from portal.engine.forms import Tier
from portal.engine.ilp.proof import Proof
from portal.engine.index import Index
from portal.engine.rulebook import Rulebook


def _listen(requests: BinaryIO, proof: Proof, begin: threading.Event) -> None:
    """Each request is the local search's best schedule, or None if it has no valid one."""
    try:
        while True:
            if found := pickle.load(requests):
                proof.offer(found)
            begin.set()
    finally:
        os._exit(0)  # The search has ended or died, and HiGHS may be beyond interrupting.


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nothing that HiGHS prints may reach the answers.

    def report(finding: Finding) -> None:
        pickle.dump(finding, answers)
        answers.flush()

    report(Worked(0))  # It has started.
    problem, seed = pickle.load(sys.stdin.buffer)
    proof, begin = Proof(Rulebook(Index(problem)), report, seed), threading.Event()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, proof, begin), daemon=True).start()
    # Built while the local search has its opening round: the model that is likeliest to be needed first.
    proof.model(Tier.MOVES if proof.rulebook.is_repair else Tier.COST, pooled=True)
    begin.wait()
    proof.run()


if __name__ == "__main__":
    try:
        main()
    except (EOFError, BrokenPipeError):
        pass  # The search has gone.
    except Exception:
        traceback.print_exc()
    os._exit(0)  # An ordinary exit would wait for the listener's lock on standard input.
