from _fpgafeed.decoder import Decoder
from _fpgafeed.sequence import WaitingRoom

class Counting:
    def __init__(self, room: WaitingRoom, decoder: Decoder) -> None: ...

GAP_LEFT_TO_BACKUP: bytes
