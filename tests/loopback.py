"""A stand-in for D-Wave's Solver API on 127.0.0.1, so that the real samplers can be tested.

    with LoopbackQPU("pegasus", 3) as server, DWaveSampler(**server.config) as qpu:
        ...

Jobs are answered by simulated annealing.
"""

import base64
import json
import threading
import zlib
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import dimod
import numpy as np
from dwave.cloud.testing import mocks
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system.testing import MockDWaveSampler

TIMING = {"qpu_access_time": 1.0}


@dataclass
class Job:
    """A problem as the server received it."""

    id: str
    bqm: dimod.BinaryQuadraticModel
    parameters: dict
    request: dict


class LoopbackQPU:
    """The server, as a context manager.

    Attributes:
        config: Keywords for ``DWaveSampler`` or ``DWaveCliqueSampler``.
        solver: The description that it serves, which a failover reads again.
        jobs: Every job received.
        answering: An event. Jobs stay pending while it is clear.
        failure: If set, jobs fail with this message.
    """

    def __init__(self, topology="pegasus", size=3):
        mock = MockDWaveSampler()
        limits = {
            name: value
            for name, value in mock.properties.items()
            if name.startswith("default_") or name.endswith("_range")
        }
        describe = getattr(mocks, f"qpu_{topology}_solver_data")
        self.solver = describe(size, parameters=dict.fromkeys(mock.parameters, ""), **limits)
        self.jobs = []
        self.answering = threading.Event()
        self.answering.set()
        self.failure = None
        self._lock = threading.Lock()

    def __enter__(self):
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.qpu = self
        threading.Thread(target=self._http.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{self._http.server_port}/"
        self.config = {
            "endpoint": url,
            "leap_api_endpoint": url,
            "metadata_api_endpoint": url,
            "token": "loopback",
            "config_file": False,
            "cache_enabled": False,
        }
        return self

    def __exit__(self, *_):
        self.answering.set()
        self._http.shutdown()
        self._http.server_close()

    def _accept(self, request):
        properties = self.solver["properties"]
        fields, couplings = (_decode(request["data"][part]) for part in ("lin", "quad"))
        # Unused qubits have a field of NaN, and only couplers between used qubits are sent.
        linear = {q: h for q, h in zip(properties["qubits"], fields, strict=True) if h == h}
        couplers = [(p, q) for p, q in properties["couplers"] if p in linear and q in linear]
        quadratic = dict(zip(couplers, couplings, strict=True))
        bqm = dimod.BQM(linear, quadratic, 0, "SPIN" if request["type"] == "ising" else "BINARY")
        with self._lock:
            job = Job(f"job-{len(self.jobs)}", bqm, request["params"], request)
            self.jobs.append(job)
        return job

    def _status(self, job):
        status = {name: job.request.get(name) for name in ("type", "solver", "label")}
        status |= {"id": job.id, "status": "PENDING", "submitted_on": "2025-01-01T00:00:00Z"}
        if not self.answering.is_set():
            return status
        status["solved_on"] = "2025-01-01T00:00:01Z"
        if self.failure:
            return status | {"status": "FAILED", "error_message": self.failure}
        return status | {"status": "COMPLETED", "answer": self._answer(job)}

    def _answer(self, job):
        reads = job.parameters.get("num_reads", 1)
        annealer = SimulatedAnnealingSampler()
        samples = annealer.sample(job.bqm, num_reads=reads, num_sweeps=100, seed=0).aggregate()
        return {
            "format": "qp",
            "num_variables": self.solver["properties"]["num_qubits"],
            "active_variables": _encode(list(samples.variables), "<i4"),
            "solutions": _encode(np.packbits(samples.record.sample > 0, axis=1), "u1"),
            "energies": _encode(samples.record.energy, "<f8"),
            "num_occurrences": _encode(samples.record.num_occurrences, "<i4"),
            "timing": TIMING,
        }


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        qpu, url = self.server.qpu, urlsplit(self.path)
        if "solvers" in url.path:
            self._send([qpu.solver])
        else:
            qpu.answering.wait(0.05)  # The client polls again at once.
            wanted = parse_qs(url.query)["id"][0].split(",")
            self._send([qpu._status(job) for job in qpu.jobs if job.id in wanted])

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.headers.get("Content-Encoding") == "deflate":
            body = zlib.decompress(body)
        qpu = self.server.qpu
        self._send([qpu._status(qpu._accept(request)) for request in json.loads(body)])

    def _send(self, content):
        body = json.dumps(content).encode()
        self.send_response(200)
        # The client insists on the media type and version that it asked for.
        self.send_header("Content-Type", self.headers["Accept"])
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """Keep requests out of the test output."""


def _decode(text):
    return np.frombuffer(base64.b64decode(text), "<f8")


def _encode(values, dtype):
    return base64.b64encode(np.asarray(values, dtype).tobytes()).decode()
