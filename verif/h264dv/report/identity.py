"""Which text a verdict is about, as plain data and in words."""

from typing import Any

from h264dv.flow.regress.revision import Identity


def identity_record(identity: Identity) -> dict[str, Any]:
    return {
        "inputs_hash": identity.hash,
        "commit": identity.commit and identity.commit.name,
        "date": identity.date,
        "repositories": [
            {"folder": str(each.folder), "commit": each.name, "modified": each.modified}
            for each in identity.commits
        ],
        "inputs": {str(file): digest for file, digest in identity.files.items()},
    }


def identity_text(identity: Identity) -> str:
    commits = [
        f"{each.folder.name} at commit {each.name}{' with edits' * each.modified}"
        for each in identity.commits
    ]
    if identity.commit is None:
        commits.insert(0, "the RTL is in no commit")
    return f"Inputs {identity.hash} of {identity.date}; {'; '.join(commits)}"
