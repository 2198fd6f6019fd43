"""What can be wrong with a Dask cluster or its address, each in one plain line."""

from collections.abc import Iterator

from distributed import KilledWorker
from distributed.comm import parse_address, parse_host_port
from distributed.comm.registry import get_backend

from kirigui.model.errors import InputError

HIGHEST_PORT = 65535
ENCRYPTED_SCHEMES = ("tls", "wss")
TLS_SETTINGS = "ca-file, client.cert and client.key under distributed.comm.tls in Dask's configuration"
SAME_PACKAGES = "the scheduler and every worker need the same kirigui as here, and any module of your rules"


def check_address(address: str) -> None:
    if not _is_well_formed(address):
        raise InputError(f"a scheduler's address is like tcp://HOST:8786 or tls://HOST:8786, not {address!r}")


def _is_well_formed(address: str) -> bool:
    scheme, place = parse_address(address)
    try:
        get_backend(scheme)
        if scheme not in ("tcp", "tls"):
            return bool(place)
        host, port = parse_host_port(place)
    except (ImportError, ValueError):
        return False
    return len(host.split()) == 1 and 0 < port <= HIGHEST_PORT


def of_settings(error: Exception) -> InputError:
    if isinstance(error, OSError):  # certificates are the only files that a client reads
        return InputError(f"the TLS files cannot be used ({_reason(error)}); check {TLS_SETTINGS}")
    return InputError(f"Dask's configuration cannot be used ({_reason(error)})")


def of_connecting(address: str, error: Exception) -> InputError:
    scheme, _ = parse_address(address)
    is_encrypted = scheme in ENCRYPTED_SCHEMES
    if is_encrypted and isinstance(error, TypeError):  # how Dask says that it has no certificate
        return InputError(f"{address} needs certificates: set {TLS_SETTINGS}")
    advice = f"; check the address, and {TLS_SETTINGS}" if is_encrypted else ""
    return InputError(f"no Dask scheduler answers at {address} ({_reason(error)}){advice}")


def of_running(address: str, error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    *_, first_cause = _with_causes(error)
    if "deserialization of the task graph" in str(error):
        reason = _reason(first_cause)
        return InputError(f"the scheduler at {address} cannot load the sweep ({reason}); {SAME_PACKAGES}")
    if isinstance(error, ImportError):
        return InputError(f"a worker of {address} cannot load the sweep ({_reason(error)}); {SAME_PACKAGES}")
    if isinstance(error, KilledWorker):
        return InputError(
            f"the workers of {address} die on this sweep, and their logs say why; {SAME_PACKAGES}"
        )
    return InputError(f"the cluster at {address} failed: {_reason(error)}")


def _with_causes(error: BaseException) -> Iterator[BaseException]:
    yield error
    if error.__cause__:
        yield from _with_causes(error.__cause__)


def _reason(error: BaseException) -> str:
    """Dask's errors may have several lines, or no words at all."""
    if isinstance(error, TimeoutError) and not str(error):
        return "timed out"
    words = next(filter(None, map(str, _with_causes(error))), type(error).__name__)
    return " ".join(words.split())
