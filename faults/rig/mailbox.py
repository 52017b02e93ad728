"""A mail server that keeps what it is sent."""

import email
import email.policy
import threading
from socketserver import StreamRequestHandler, ThreadingTCPServer

from rig.trial import Trial


class Mailbox:
    """Its port refuses connections until it is opened."""

    def __init__(self, trial: Trial) -> None:
        self.trial, self.port = trial, trial.port()
        # The Message-ID and subject of each letter.
        self.letters: list[tuple[str, str]] = []

    def open(self) -> None:
        letters = self.letters

        class Talk(StreamRequestHandler):
            def handle(self) -> None:
                self.wfile.write(b"220 mail.example\r\n")
                while (line := self.rfile.readline().upper()) and not line.startswith(b"QUIT"):
                    if line.startswith(b"DATA"):
                        self.wfile.write(b"354 go on\r\n")
                        self.take_letter()
                    self.wfile.write(b"250 ok\r\n")
                self.wfile.write(b"221 bye\r\n")

            def take_letter(self) -> None:
                text = b""
                while (line := self.rfile.readline()) not in (b".\r\n", b""):
                    text += line
                if line:
                    letter = email.message_from_bytes(text, policy=email.policy.default)
                    letters.append((str(letter["message-id"]), str(letter["subject"])))

        server = ThreadingTCPServer(("127.0.0.1", self.port), Talk)
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.trial.cleanup.callback(server.server_close)
        self.trial.cleanup.callback(server.shutdown)
