"""SMTP connections on which a whole reply has a deadline. In smtplib the timeout begins anew with each byte."""

import io
import smtplib
import socket
import time
from typing import Any


class _Reader(io.RawIOBase):
    def __init__(self, connected: socket.socket) -> None:
        self._socket = connected
        self.deadline = 0.0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if time.monotonic() > self.deadline:
            raise TimeoutError("timed out")
        return self._socket.recv_into(buffer)


class SmtpConnection(smtplib.SMTP):
    def getreply(self) -> tuple[int, bytes]:
        assert self.sock
        if self.file is None:  # at the start, and again after STARTTLS
            self._reader = _Reader(self.sock)
            self.file = io.BufferedReader(self._reader)
        self._reader.deadline = time.monotonic() + self.timeout
        return super().getreply()


class SmtpsConnection(SmtpConnection, smtplib.SMTP_SSL):
    """An SMTP connection that is encrypted from the start."""
