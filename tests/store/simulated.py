"""Storage that fails as disks and object stores do, shared by actors that a seed takes turns with.

Only one actor runs at a time, and any storage operation may hand the turn to another.
"""

import io
import threading
from contextlib import contextmanager

from thence._store.folder import ExclusiveFolder


class PowerCut(BaseException):
    """Ends an actor. Whatever it does on its way out has no effect."""


class World:
    def __init__(self, random):
        self.random = random
        self.files = {}
        self.unsynced = {}
        """What else a path may hold after a power cut. None is no file."""
        self.late = []
        self.switching = self.failing = 0
        self.cut_at = None
        self.operations = 0
        self.is_dark = False
        self.errors = []
        self._actors = []

    def spawn(self, function):
        turn = threading.Semaphore(0)

        def act():
            turn.acquire()
            try:
                function()
            except PowerCut:
                pass
            except BaseException as error:
                self.errors.append(error)
            self._actors.remove(turn)
            (self.random.choice(self._actors) if self._actors else self._ended).release()

        self._actors.append(turn)
        thread = threading.Thread(target=act, daemon=True)
        thread.turn = turn
        thread.start()

    def run(self):
        """Until every actor has ended. Requests that are still on their way stay so."""
        self._ended = threading.Semaphore(0)
        self.random.choice(self._actors).release()
        self._ended.acquire()
        if self.is_dark:
            for path, possible in self.unsynced.items():
                self._set(path, self.random.choice([self.files.get(path), *possible]))
            self.unsynced.clear()
        self.switching = self.failing = 0
        self.cut_at, self.is_dark = None, False

    def deliver(self):
        request = self.late.pop(self.random.randrange(len(self.late)))
        try:
            self.unsynced.pop(request(), None)
        except FileExistsError:
            return

    def perform(self, request, *, changes=False, is_commit=False):
        """A request that fails may have had no effect, or had it, or have it later."""
        random, own = self.random, getattr(threading.current_thread(), "turn", None)
        if own and random.random() < (self.switching and 0.5 if is_commit else self.switching):
            random.choice(self._actors).release()
            own.acquire()
        self.operations += 1
        self.is_dark |= self.operations == self.cut_at
        if self.is_dark:
            raise PowerCut
        if self.late and random.random() < 0.01:
            self.deliver()
        if random.random() >= (self.failing and 0.3 if is_commit else self.failing):
            return request()
        fate = random.choice(["lost", "done", "late", "late"]) if changes else "lost"
        if fate == "done":
            request()
        elif fate == "late":
            self.late.append(request)
        raise OSError("504 Gateway Timeout")

    def change(self, path, content, *, may_tear=False):
        possible = self.unsynced.setdefault(path, [])
        possible.append(self.files.get(path))
        if may_tear:
            possible += [b"", content[: len(content) // 2], bytes(len(content))]
        self._set(path, content)
        return path

    def _set(self, path, content):
        if content is None:
            self.files.pop(path, None)
        else:
            self.files[path] = content


class SimulatedFolder(ExclusiveFolder):
    location = "simulated"

    def __init__(self, world):
        self._world = world

    def read(self, path):
        return self._world.perform(lambda: self._world.files.get(path))

    def open(self, path):
        if (content := self.read(path)) is None:
            raise FileNotFoundError(path)
        return io.BytesIO(content)

    @contextmanager
    def create(self, path):
        yield (file := io.BytesIO())
        world = self._world
        world.perform(lambda: world.change(path, file.getvalue(), may_tear=True), changes=True)

    def write(self, path, content):
        self._world.perform(lambda: self._world.change(path, content), changes=True)
        self.sync([path])

    def write_new(self, path, content):
        def request():
            if path in self._world.files:
                raise FileExistsError(path)
            return self._world.change(path, content)

        self._world.perform(request, changes=True, is_commit=True)
        self.sync([path])

    def sync(self, paths):
        for path in paths:
            self._world.perform(lambda path=path: self._world.unsynced.pop(path, None))

    def names(self, path):
        start = len(path) + 1 if path else 0
        return sorted({name[start:].partition("/")[0] for name in self.sizes(path)})

    def sizes(self, path):
        files, prefix = self._world.files, f"{path}/" if path else ""
        return self._world.perform(
            lambda: {name: len(files[name]) for name in files if name.startswith(prefix)}
        )

    def remove(self, path):
        for name in sorted(self.sizes(path)) or [path]:
            self._world.perform(lambda name=name: self._world.change(name, None), changes=True)
