import json

import pytest

from chipsynthd.editor.banks import Checker
from chipsynthd.editor.session import Session
from tests.support.editor import STARTER


class Desk:
    """A session, asked as the page asks it."""

    def __init__(self, path, config=None):
        self.sounds = []
        self.session = Session(Checker(path, config), self.sounds.append)
        self.path, self.file = path, self.session.read()
        self.reply = self.session.show(self.file["text"], None)

    @property
    def text(self):
        return self.reply["text"]

    @property
    def preset(self):
        return self.reply["preset"]

    def show(self, name):
        self.reply = self.session.show(self.text, name)
        return self

    def change(self, kind, **fields):
        change = json.loads(json.dumps({"kind": kind, **fields}))
        self.reply = self.session.show(self.text, self.preset["name"], change)
        return self

    def put(self, *path, value):
        return self.change("put", values=[[path, value]])

    def save(self):
        self.file = self.session.save(self.text, self.file["stamp"])
        return self.path.read_bytes()


@pytest.fixture
def desk(tmp_path):
    def opened(content=STARTER, config=None):
        path = tmp_path / "mine.yaml"
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Desk(path, config)

    return opened
