from _fpgafeed.pipeline import Pipeline
from _fpgafeed.receiver import Receiver

class SocketReceiver(Receiver):
    def __init__(self, pipeline: Pipeline, line_of_fd: dict[int, int], spin: bool) -> None: ...
