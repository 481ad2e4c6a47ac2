"""Counts work for the budgets, and now and then looks up for Ctrl-C and the time limit."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX

cdef enum:
    WORK_BETWEEN_POLLS = 20000

# Taking the GIL can mean waiting for another thread, so it is done by time, not by work.
cdef double SECONDS_BETWEEN_VISITS = 0.05


class TimeIsUp(Exception):
    """Unwinds the engine between two steps, when the graph is a valid reduction."""


class OutOfWork(Exception):
    """The same, at a point that does not depend on the machine."""


cdef class Clock:
    """Args:
        seconds: Time until ``TimeIsUp``; may be infinite.
        report: Called a few times a second with the number of variables left, or None.
    """

    def __init__(self, double seconds, report):
        cdef double now = steady_seconds()
        self.last_work = INT64_MAX
        self.deadline = now + seconds
        self.next_visit = now + SECONDS_BETWEEN_VISITS
        self.report = report

    def limit_to(self, double seconds):
        self.deadline = steady_seconds() + seconds

    cdef int poll(self) except -1 nogil:
        cdef double now = steady_seconds()
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        if self.work > self.last_work:
            with gil:
                raise OutOfWork
        if now >= self.deadline:
            with gil:
                raise TimeIsUp
        if now >= self.next_visit:
            self.next_visit = now + SECONDS_BETWEEN_VISITS
            with gil:
                PyErr_CheckSignals()
                if self.report is not None:
                    self.report(self.left)
        return 0
