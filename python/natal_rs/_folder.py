"""What the results of a run and of a sweep share: a folder, its manifest and its report."""

import html
import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any, ClassVar

from natal_rs import _native
from natal_rs._arguments import PathLike
from natal_rs._native import InputError

_FORMAT = 1


class Place:
    """The folder that the user named, or else a temporary one that lasts as long as this object."""

    def __init__(self, named: PathLike | None) -> None:
        self.is_temporary = named is None
        self.path = Path(tempfile.mkdtemp(prefix="natal-") if named is None else named)
        if self.is_temporary:
            weakref.finalize(self, _remove, self.path, os.getpid())

    def __reduce__(self) -> tuple[Any, ...]:
        # A temporary folder would be gone, or on another machine, by the time that a pickle is read.
        if not self.is_temporary:
            return Place, (self.path,)
        return _unpack, ({file.name: file.read_bytes() for file in self.path.iterdir() if file.is_file()},)


def _remove(path: Path, owner: int) -> None:
    # A process made by `fork` has a copy of the object, but the folder is still its parent's.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)


def _unpack(files: dict[str, bytes]) -> Place:
    place = Place(None)
    for name, content in files.items():
        (place.path / name).write_bytes(content)
    return place


class Folder:
    _MANIFEST: ClassVar[str]

    def __init__(self, place: Place) -> None:
        place.path = place.path.absolute()
        self._place = place
        self._manifest = (place.path / self._MANIFEST).read_bytes()
        try:
            self._info: dict[str, Any] = json.loads(self._manifest)
            is_too_new = self._info["format"] > _FORMAT
        except (ValueError, KeyError, TypeError) as why:
            raise InputError(f"{place.path / self._MANIFEST} is damaged ({why!r}); restore it, or run again") from None
        if is_too_new:
            raise InputError(f"{place.path} has format {self._info['format']}; read it with a later natal")

    @property
    def folder(self) -> Path:
        """Where the files are. Unless it was given as `out`, it is removed with this object."""
        return self._place.path

    @property
    def info(self) -> dict[str, Any]:
        """What `run.json` or `sweep.json` says, such as the scenario with its defaults."""
        return self._info

    @property
    def seed(self) -> int:
        """The seed, whether given or drawn."""
        return int(self._info["seed"])

    @property
    def report(self) -> str:
        """The report, as a page of HTML that needs no other file. A notebook shows it for this object."""
        file = self._file("report.html")
        if not file.exists():
            _native.write_report(self.folder, self._MANIFEST == "sweep.json")
        return file.read_text(encoding="utf-8")

    def _file(self, name: str) -> Path:
        # Tables are read when first asked for, by when a later run may have taken the folder.
        if (self.folder / self._MANIFEST).read_bytes() != self._manifest:
            raise InputError(f"{self.folder} holds other results now; read those with `natal_rs.load`")
        return self.folder / name

    def _repr_html_(self) -> str:
        # The frame keeps the report's styles and scripts apart from the notebook's.
        return (
            '<iframe title="natal report" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self.report)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<natal_rs.{type(self).__name__}: seed {self.seed}, in {self.folder}>"
