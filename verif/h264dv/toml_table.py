"""What the tables of users' TOML files are made of."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Identifier = Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")]
Text = Annotated[str, Field(pattern=r"\S")]


class Table(BaseModel):
    # A misspelt key must not switch a check off in silence.
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)
