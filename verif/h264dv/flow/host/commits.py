"""Asks git which commits some files come from."""

import os
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Commit:
    folder: Path
    name: str
    modified: bool  # one of the files is not as the commit has it


def commits_of(files: Iterable[Path]) -> list[Commit]:
    """Of each repository that tracks one of the files."""
    by_root: dict[Path, set[str]] = defaultdict(set)
    for file in (each.parent.resolve() / each.name for each in files):  # git knows no `..`
        root = next((folder for folder in file.parents if (folder / ".git").exists()), None)
        if root and "site-packages" not in file.parts:  # a venv may lie in a user's repository
            by_root[root].add(str(file.relative_to(root)))
    commits = []
    for root, names in by_root.items():
        head = _git(root, "rev-parse", "--verify", "HEAD")[0].strip()
        tracked = names.intersection(_git(root, "ls-files", "-z"))
        edited = names.intersection(_git(root, "diff", "--name-only", "-z", "HEAD"))
        if head and tracked:
            commits.append(Commit(root, head, bool(edited) or tracked != names))
    return commits


def _git(root: Path, *words: str) -> list[str]:
    if not shutil.which("git"):
        return [""]
    # Under a hook of git, these would point at another repository.
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    command = ["git", "--no-optional-locks", *words]
    done = subprocess.run(command, cwd=root, env=env, capture_output=True)
    return os.fsdecode(done.stdout).split("\0")
