"""A stand-in for the CSO: a generated mirror, and a loopback server that serves it with faults on demand.

    write_mirror(folder)                       # then --config mirror=folder
    with serve(folder) as cso:                 # then write cso.config to a config file
        cso.fail("PEA11", 503, times=2)

Totals come from the figures in resources/; every share that they lack is made up.
"""

import json
import re
import threading
import zlib
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from standin_census import write_census
from standin_pxstat import write_pxstat

NOTICE = "Stand-in data for tests: the shares in these files are made up."


def write_mirror(folder, eds_per_authority=3, real_ids=False):
    """Write every source of the catalogue, at full national population, under the CSO's names.

    With `real_ids`, the EDs are in the bundled crosswalk, and so have a past.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_pxstat(folder, write_census(folder, eds_per_authority, real_ids))
    (folder / "NOTICE.txt").write_text(NOTICE + "\n")
    return folder


@contextmanager
def serve(folder):
    """Serve a mirror on the loopback interface, at the paths that `download.server` asks for."""
    server = Server(Path(folder))
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02})
    thread.start()
    try:
        yield server
    finally:
        server.closing.set()
        server.shutdown()
        server.server_close()
        thread.join()


class Server(ThreadingHTTPServer):
    """`config` points daonra here, archives included. Paths asked for are in `requests`, served in `sent`."""

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.requests, self.sent, self.faults = folder, [], [], []
        self.headers = {}  # added to every answer
        self.closing = threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"
        download = {"server": self.url, "attempts": 3, "wait_seconds": 0, "timeout_seconds": 10}
        self.config = {"source": "cso", "download": download | {"verify_checksums": False}}

    def fail(self, pattern, fault, times=None):
        """Spoil the answer to paths that match a regular expression, always or so many times.

        A fault is an HTTP status, bytes to send instead, a path to redirect to ("/..."), or one of:
        drop (no answer), stall, cut (half the promised bytes), cut_unannounced (half, and no length),
        drip (a byte at a time), endless, html (a page with status 200), short (fewer values than `size`).
        """
        self.faults.append({"pattern": pattern, "fault": fault, "times": times})

    def take_fault(self, path):
        for entry in self.faults:
            if entry["times"] != 0 and re.search(entry["pattern"], path):
                entry["times"] = entry["times"] and entry["times"] - 1
                return entry["fault"]
        return None

    def content(self, path):
        call = re.search(r"Read(Dataset|Metadata)/(\w+)/JSON-stat", path)
        name = f"{call[2]}.*" if call else "*.geojson" if "geojson" in path else path.rsplit("/", 1)[-1]
        file = next(self.folder.glob(name), None)
        if file is None or not call or call[1] == "Dataset":
            return file and file.read_bytes()
        if file.suffix != ".json":
            return None
        return json.dumps(json.loads(file.read_bytes()) | {"value": []}).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        with suppress(ConnectionError):
            self.answer(self.server.content(self.path), self.server.take_fault(self.path))

    def answer(self, body, fault):
        closing = self.server.closing
        if fault == "drop":
            return
        if isinstance(fault, str) and fault.startswith("/"):
            return self.begin(302, {"Location": fault, "Content-Length": 0})
        if isinstance(fault, bytes):
            body = fault
        elif fault == "html":
            body = b"<!DOCTYPE html>\n<html><body>We will be back soon</body></html>"
        elif isinstance(fault, int) or body is None:
            return self.begin(fault if isinstance(fault, int) else 404, {"Content-Length": 0})
        elif fault == "short":
            document = json.loads(body)
            body = json.dumps(document | {"value": document["value"][:-5]}).encode()
        headers = {} if fault in ("endless", "drip", "cut_unannounced") else {"Content-Length": len(body)}
        if "PxStat" not in self.path:  # only plain files have an ETag
            headers["ETag"] = f'"{zlib.crc32(body)}"'
            if self.headers["If-None-Match"] == headers["ETag"] and not fault:
                return self.begin(304, {})
        self.server.sent.append(self.path)
        self.begin(200, headers)
        if fault == "endless":
            while not closing.is_set():
                self.wfile.write(body)
        elif fault == "drip":
            while not closing.wait(0.01):
                self.wfile.write(b" ")
        else:
            self.wfile.write(body[: len(body) // 2] if fault in ("stall", "cut", "cut_unannounced") else body)
        if fault == "stall":
            closing.wait()

    def begin(self, status, headers):
        self.send_response(status)
        for name, value in (headers | self.server.headers).items():
            self.send_header(name, str(value))
        self.end_headers()

    def log_message(self, *arguments):
        pass
