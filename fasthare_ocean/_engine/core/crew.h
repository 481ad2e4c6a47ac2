// The threads of one call. They are started only once a task has had to wait, and all are joined
// when the outermost job ends, so none outlives a call or meets a `fork`.
#pragma once

#include <Python.h>

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <list>
#include <mutex>
#include <thread>

// Tasks 0 to count - 1, which start in that order. One that fails leaves a Python error.
struct Job {
    int (*perform)(void *, int);
    void (*note_error)(void *);
    void *context;
    int count, started, finished;
};

class Crew {
    using Lock = std::unique_lock<std::mutex>;
    static constexpr auto TIMEOUT = std::cv_status::timeout;
    std::mutex mutex;
    std::condition_variable changed;
    std::list<Job *> jobs;  // oldest first; a task may post a job of its own
    std::list<std::thread> workers;
    size_t ready = 0;
    bool is_closing = false;

    // The oldest job with a task to start. An owner passes over those that are older than its own,
    // whose tasks could keep it for long.
    Job *find(Job *own) {
        for (Job *job : jobs) {
            own = job == own ? nullptr : own;
            if (!own && job->started < job->count) return job;
        }
        return nullptr;
    }

    void perform(Job &job, Lock &lock) {
        const int task = job.started++;
        lock.unlock();
        if (job.perform(job.context, task) < 0) job.note_error(job.context);
        lock.lock();
        if (++job.finished == job.count) changed.notify_all();
    }

    void serve() {
        // Both allocate at first use, and would abort the process if that came when memory is out.
        volatile int in_flight = std::uncaught_exceptions();
        (void)in_flight;
        const PyGILState_STATE gil = PyGILState_Ensure();
        PyThreadState *state = PyEval_SaveThread();
        Lock lock(mutex);
        ready++;
        changed.notify_all();
        while (!is_closing)
            if (Job *job = find(nullptr))
                perform(*job, lock);
            else
                changed.wait(lock);
        lock.unlock();
        PyEval_RestoreThread(state);
        PyGILState_Release(gil);
    }

  public:
    size_t most_workers = 0;

    void post(Job &job) {
        Lock lock(mutex);
        jobs.push_back(&job);
        changed.notify_all();
    }

    // Start one more thread if a task is waiting. Where none can start, fewer do the work.
    void hire() {
        Lock lock(mutex);
        if (workers.size() >= most_workers || !find(nullptr)) return;
        try {
            void *volatile room = std::malloc(size_t(1) << 28);
            if (!room) throw std::bad_alloc();
            std::free(room);
            workers.emplace_back([this] { serve(); });
            changed.wait(lock, [this] { return ready == workers.size(); });
        } catch (const std::exception &) {
            most_workers = workers.size();
        }
    }

    // Do one task, or wait a moment. Once this has returned true, the job is done and forgotten.
    bool advance(Job &own) {
        Lock lock(mutex);
        if (own.finished < own.count) {
            if (Job *job = find(&own)) {
                perform(*job, lock);
            } else if (changed.wait_for(lock, std::chrono::milliseconds(10)) == TIMEOUT) {
                lock.unlock();
                if (own.perform(own.context, -1) < 0) own.note_error(own.context);
            }
            return false;
        }
        jobs.remove(&own);
        if (jobs.empty() && !workers.empty()) {
            is_closing = true;
            changed.notify_all();
            lock.unlock();
            for (std::thread &worker : workers) worker.join();
            workers.clear();
            ready = is_closing = false;
        }
        return true;
    }
};
