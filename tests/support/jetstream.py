"""Real NATS servers on 127.0.0.1, and a plain nats-py client to look into them."""

import asyncio
import shutil
import socket
import subprocess
from contextlib import contextmanager

import nats
import pytest

from support.live import Running, started
from support.process import free_port, wait_until


class NatsServer:
    def __init__(self, folder, config=""):
        if not shutil.which("nats-server"):
            pytest.skip("nats-server is not on the path")
        self.port, self.folder = free_port(socket.SOCK_STREAM), folder
        self.address = f"127.0.0.1:{self.port}"
        folder.mkdir(exist_ok=True)
        (folder / "conf").write_text(f'listen: {self.address}\njetstream {{store_dir: "{folder}"}}\n{config}')

    def __enter__(self):
        log = self.folder / "log"
        with log.open("w") as output:
            self.process = subprocess.Popen(["nats-server", "-c", self.folder / "conf"], stderr=output)
        wait_until(lambda: "Server is ready" in log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def url(self, name):
        return f"nats://{self.address}/{name}"

    def do(self, action):
        """The result of `action`, a coroutine function of a JetStream context."""

        async def run():
            async with await nats.connect(f"nats://{self.address}", allow_reconnect=False) as client:
                return await action(client.jetstream())

        return asyncio.run(run())

    def info(self, name):
        return self.do(lambda streams: streams.stream_info(name))


def cluster(folder):
    """Three servers by name, not yet started."""
    routes = {name: f"127.0.0.1:{free_port(socket.SOCK_STREAM)}" for name in "abc"}
    listed = ", ".join(f'"nats://{route}"' for route in routes.values())
    return {
        name: NatsServer(
            folder / name, f"server_name: {name}\ncluster {{name: test, listen: {route}, routes: [{listed}]}}"
        )
        for name, route in routes.items()
    }


@contextmanager
def relay(origin, destination, *arguments):
    with started("relay", origin, destination, "--json", *arguments) as process:
        said = ""
        while "relaying" not in said:
            line = process.stderr.readline()
            assert line, said
            said += line
        yield Running(process)
