"""Reading the UDP datagrams of pcap and pcapng files."""

from fpgafeed.formats.capture.files import Paths
from fpgafeed.formats.capture.objects import Datagram, datagrams
from fpgafeed.formats.capture.reader import CaptureReader, open_capture
from fpgafeed.formats.capture.stream import is_capture

__all__ = ["CaptureReader", "Datagram", "Paths", "datagrams", "is_capture", "open_capture"]
