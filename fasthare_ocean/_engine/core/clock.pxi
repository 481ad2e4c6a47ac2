"""Counts work for the budgets, looks up for Ctrl-C and the time limit, and shares out tasks.

Each task has a clock of its own, below that of the caller. Its work and its result depend on
nothing that another task does meanwhile, and so not on the number of threads.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport PyObject, Py_DECREF, Py_INCREF, Py_XDECREF
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

# from memory: guarded


cdef extern from "fasthare_ocean/_engine/core/crew.h" nogil:
    cdef struct Job:
        Task perform
        void (*note_error)(void*) noexcept nogil
        void* context
        int count, started, finished
    cppclass Crew:
        size_t most_workers
        void post(Job& job) except +
        void hire()
        bint advance(Job& own)
    unsigned long PyThread_get_thread_ident()

cdef enum:
    WORK_BETWEEN_POLLS = 20000
    ITEMS_BETWEEN_LOOKS = 1 << 20

# Taking the GIL can mean waiting for another thread, so it is done by time, not by work.
cdef double SECONDS_BETWEEN_VISITS = 0.05
cdef double SECONDS_ALONE = 0.01  # a shorter call starts no thread


class TimeIsUp(Exception):
    """Unwinds the engine between two steps, when the graph is a valid reduction."""


class OutOfWork(Exception):
    """The same, at a point that does not depend on the machine."""


class Stopped(Exception):
    """Unwinds a task whose result is no longer wanted."""


@cython.final
cdef class Call:
    cdef Crew crew
    cdef unsigned long thread  # the caller's, which alone may visit Python
    cdef double deadline, next_visit, hire_from
    cdef object report, count_threads


cdef struct Tasks:
    Task task
    void* context
    void* clock
    PyObject* error  # the first, or NULL


cdef class Clock:
    """Args:
        seconds: Time until ``TimeIsUp``; may be infinite.
        report: Called a few times a second with `progress`, or None.
        count_threads: Gives how many may work at once, if that is needed; or None for one.
        parent: Another clock, to share those three with.
    """

    def __init__(self, double seconds=INFINITY, report=None, count_threads=None, Clock parent=None):
        self.last_work, self.parent = INT64_MAX, parent
        if parent is not None:
            self.call = parent.call
            return
        cdef Call call = Call()
        cdef double now = steady_seconds()
        call.count_threads, call.thread = count_threads, PyThread_get_thread_ident()
        call.deadline, call.next_visit = now + seconds, now + SECONDS_BETWEEN_VISITS
        call.hire_from = now + SECONDS_ALONE if count_threads is not None else INFINITY
        call.report, self.call = report, call

    def swap_deadline(self, double deadline):
        deadline, (<Call>self.call).deadline = (<Call>self.call).deadline, deadline
        return deadline

    cdef int poll(self) except -1 nogil:
        cdef double now = steady_seconds()
        cdef void* above = <void*>self
        self.next_poll = self.work + WORK_BETWEEN_POLLS
        while (<Clock>above).parent is not None and not (<Clock>above).stops.load():
            above = <void*>(<Clock>above).parent
        if (<Clock>above).stops.load():
            with gil:
                raise Stopped
        if self.work > self.last_work:
            with gil:
                raise OutOfWork
        return look_up(<Call>self.call, now, (<Clock>above).progress)

    cdef int run_tasks(self, Task task, void* context, int count) except -1 nogil:
        """Return when all have ended. The first error stops the others, and is raised here."""
        cdef Tasks tasks = Tasks(task, context, <void*>self, NULL)
        cdef Job job = Job(perform, note_error, &tasks, count, 0, 0)
        (<Call>self.call).crew.post(job)
        while not (<Call>self.call).crew.advance(job):
            pass
        if tasks.error:
            self.stops.fetch_add(-1)
            with gil:
                error = <object>tasks.error
                Py_DECREF(error)
                raise error
        return self.poll() if self.stops.load() else 0  # tasks may have been left out


cdef int look_up(Call call, double now, int progress) except -1 nogil:
    if now >= call.deadline:
        with gil:
            raise TimeIsUp
    if now >= call.hire_from:
        if call.count_threads is not None:
            with gil:
                call.crew.most_workers, call.count_threads = call.count_threads() - 1, None
        call.crew.hire()
    if call.thread == PyThread_get_thread_ident() and now >= call.next_visit:
        call.next_visit = now + SECONDS_BETWEEN_VISITS
        with gil:
            PyErr_CheckSignals()
            if call.report is not None:
                call.report(progress)
    return 0


cdef inline int listen(size_t done) except -1 nogil:
    """Look for Ctrl-C alone, now and then in a loop that no time limit may cut short."""
    if (done + 1) % ITEMS_BETWEEN_LOOKS == 0:
        with gil:
            PyErr_CheckSignals()
    return 0


cdef int perform(void* tasks, int number) except -1 nogil:
    """Do a task. While its caller only waits for others, the number is -1."""
    cdef Tasks* own = <Tasks*>tasks
    cdef void* root = own.clock
    while (<Clock>root).parent is not None:
        root = <void*>(<Clock>root).parent
    look_up(<Call>(<Clock>root).call, steady_seconds(), (<Clock>root).progress)
    if number < 0 or (<Clock>own.clock).stops.load():
        return 0
    return guarded(own.task, own.context, number)


cdef int pending_error() except -1:
    return -1


cdef void note_error(void* tasks) noexcept with gil:
    """Ctrl-C replaces any other error, so that it is never lost."""
    cdef Tasks* own = <Tasks*>tasks
    try:
        pending_error()
    except BaseException as error:
        if own.error == NULL:
            (<Clock>own.clock).stops.fetch_add(1)
        if own.error == NULL or not isinstance(error, Exception):
            Py_XDECREF(own.error)
            Py_INCREF(error)
            own.error = <PyObject*>error
