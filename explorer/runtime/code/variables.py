"""Whether a user's function has changed any value that it can reach."""

from explorer.runtime.code.identity import CACHED, VARIABLE, Identity


class Variables:
    """The hashes of those values, as they were when this was made."""

    def __init__(self, function: object) -> None:
        self._function = function
        self.identity = Identity(function)

    def change(self) -> str | None:
        """What the function has changed since, or why that cannot be told. None if nothing."""
        before, after = self.identity, Identity(self._function)
        if opaque := before.opaque or after.opaque:
            return f"may keep state in {opaque}, which holds something that cannot be compared"
        keys = (key for key in after.parts | before.parts if not key.startswith(CACHED))
        changed = [key for key in keys if before.parts.get(key) != after.parts.get(key)]
        names = [key.removeprefix(VARIABLE) for key in changed if key.startswith(VARIABLE)]
        if names:
            return f"keeps state in {names[0]}, which changed as it ran"
        return "keeps state in a value that changed as it ran" if changed else None
