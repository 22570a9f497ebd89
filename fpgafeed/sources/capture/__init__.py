"""Reading the UDP datagrams of pcap and pcapng files."""

from fpgafeed.sources.capture.files import Paths
from fpgafeed.sources.capture.objects import Datagram, datagrams
from fpgafeed.sources.capture.reader import CaptureReader, open_capture
from fpgafeed.sources.capture.stream import is_capture

__all__ = ["CaptureReader", "Datagram", "Paths", "datagrams", "is_capture", "open_capture"]
