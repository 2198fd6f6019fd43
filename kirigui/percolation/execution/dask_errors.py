"""The check of a Dask scheduler's address, and one-line messages for Dask's failures."""

from collections.abc import Iterator

from distributed import KilledWorker
from distributed.comm import parse_address, parse_host_port
from distributed.comm.registry import get_backend

from kirigui.model.errors import InputError

HIGHEST_PORT = 65535
ENCRYPTED_SCHEMES = ("tls", "wss")
TLS_SETTINGS = "ca-file, client.cert and client.key under distributed.comm.tls in Dask's configuration"
SAME_PACKAGES_ADVICE = (
    "the scheduler and every worker need the same kirigui as here, and any module of your rules"
)


def check_address(address: str) -> None:
    """Raise InputError unless the text has the form of a scheduler's address. Nothing is contacted."""
    if not _is_well_formed(address):
        raise InputError(f"a scheduler's address is like tcp://HOST:8786 or tls://HOST:8786, not {address!r}")


def _is_well_formed(address: str) -> bool:
    """Return whether Dask knows the address's scheme, and a TCP or TLS address has a host and a port."""
    scheme, location = parse_address(address)
    try:
        get_backend(scheme)
        if scheme not in ("tcp", "tls"):
            return bool(location)
        host, port = parse_host_port(location)
    except (ImportError, ValueError):
        return False
    return len(host.split()) == 1 and 0 < port <= HIGHEST_PORT


def configuration_error(error: Exception) -> InputError:
    """Return the InputError to show when Dask's configuration or TLS files prevent making a client."""
    if isinstance(error, OSError):  # certificates are the only files that a client reads
        return InputError(f"the TLS files cannot be used ({_one_line_reason(error)}); check {TLS_SETTINGS}")
    return InputError(f"Dask's configuration cannot be used ({_one_line_reason(error)})")


def connection_error(address: str, error: Exception) -> InputError:
    """Return the InputError to show when connecting to the scheduler at `address` fails."""
    scheme, _ = parse_address(address)
    is_encrypted = scheme in ENCRYPTED_SCHEMES
    if is_encrypted and isinstance(error, TypeError):  # how Dask says that it has no certificate
        return InputError(f"{address} needs certificates: set {TLS_SETTINGS}")
    advice = f"; check the address, and {TLS_SETTINGS}" if is_encrypted else ""
    return InputError(f"no Dask scheduler answers at {address} ({_one_line_reason(error)}){advice}")


def execution_error(address: str, error: Exception) -> InputError:
    """Return the InputError to show when the scheduler or a worker fails after the connection is made."""
    if isinstance(error, InputError):
        return error
    *_, first_cause = _cause_chain(error)
    if "deserialization of the task graph" in str(error):
        reason = _one_line_reason(first_cause)
        return InputError(
            f"the scheduler at {address} cannot load the sweep ({reason}); {SAME_PACKAGES_ADVICE}"
        )
    if isinstance(error, ImportError):
        return InputError(
            f"a worker of {address} cannot load the sweep ({_one_line_reason(error)}); {SAME_PACKAGES_ADVICE}"
        )
    if isinstance(error, KilledWorker):
        return InputError(
            f"the workers of {address} die on this sweep, and their logs say why; {SAME_PACKAGES_ADVICE}"
        )
    return InputError(f"the cluster at {address} failed: {_one_line_reason(error)}")


def _cause_chain(error: BaseException) -> Iterator[BaseException]:
    """Yield the error, then its `__cause__`, and so on down the chain."""
    yield error
    if error.__cause__:
        yield from _cause_chain(error.__cause__)


def _one_line_reason(error: BaseException) -> str:
    """Return the first message in the error's chain of causes, as one line.

    Dask's errors may have several lines or no message. With no message, the error's type is named.
    """
    if isinstance(error, TimeoutError) and not str(error):
        return "timed out"
    words = next(filter(None, map(str, _cause_chain(error))), type(error).__name__)
    return " ".join(words.split())
