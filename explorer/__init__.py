"""Walk every price path of an ascending auction with unit-demand bidders.

>>> from explorer import explore, read_market
>>> result = explore(read_market("example1"))
>>> result.status, result.states, result.arcs, result.paths, result.sinks
('verified', 24, 43, 78, ((79, 46, 66),))

The names in `__all__` are the public API. Every module below this one is private.
"""

from explorer.runtime.version import VERSION as _VERSION

__version__ = _VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from explorer.api.public import *  # noqa: F403
else:
    # The names are loaded on first use, so that the command heeds Ctrl-C while numpy is imported.

    def __getattr__(name: str) -> object:
        import explorer.api.public as public

        if name != "__all__" and name not in public.__all__:
            raise AttributeError(f"module 'explorer' has no attribute {name!r}")
        return getattr(public, name)

    def __dir__() -> list[str]:
        import explorer.api.public as public

        return [*globals(), "__all__", *public.__all__]
