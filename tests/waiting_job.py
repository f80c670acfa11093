"""A job for testing pools. It is in a module of its own, since workers must import it."""

import time

from postproc.batch.job import Finished, Job


class WaitingJob(Job):
    """Page n takes n hundredths of a second."""

    def fingerprint(self):
        return ""

    def work(self, task):
        for _ in range(task.page):
            time.sleep(0.01)
        return b"done"

    def finish(self, item, results):
        return Finished([])
